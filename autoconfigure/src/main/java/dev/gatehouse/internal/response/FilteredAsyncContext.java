package dev.gatehouse.internal.response;

import java.io.IOException;

import jakarta.servlet.AsyncContext;
import jakarta.servlet.AsyncEvent;
import jakarta.servlet.AsyncListener;
import jakarta.servlet.ServletContext;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;

/**
 * Finishes a {@link FilteredResponse} when the application completes the request without
 * a dispatch. By the time a server tells listeners, it may be too late to write.
 */
public class FilteredAsyncContext implements AsyncContext {

	private final AsyncContext delegate;

	private final FilteredResponse response;

	private volatile boolean answered;

	protected FilteredAsyncContext(AsyncContext delegate, FilteredResponse response) {
		this.delegate = delegate;
		this.response = response;
	}

	@Override
	public void complete() {
		this.answered = true;
		try {
			this.response.finish();
		}
		catch (IOException ex) {
			// The client has left, which the server has seen too.
			this.response.abandon();
		}
		this.delegate.complete();
	}

	@Override
	public void dispatch() {
		dispatch(this.delegate::dispatch);
	}

	@Override
	public void dispatch(String path) {
		dispatch(() -> this.delegate.dispatch(path));
	}

	@Override
	public void dispatch(ServletContext context, String path) {
		dispatch(() -> this.delegate.dispatch(context, path));
	}

	protected void dispatch(Runnable dispatch) {
		this.answered = true;
		dispatch.run();
	}

	/**
	 * Listen after the application's listeners. If none of them answers a timeout or an
	 * error, the server writes an error page past our wrapper.
	 */
	void abandonIfUnanswered() {
		if (this.answered) {
			return;
		}
		this.delegate.addListener(new AsyncListener() {

			@Override
			public void onTimeout(AsyncEvent event) throws IOException {
				onError(event);
			}

			@Override
			public void onError(AsyncEvent event) throws IOException {
				if (!FilteredAsyncContext.this.answered) {
					FilteredAsyncContext.this.response.abandon();
					// No dispatch will follow in which to do so.
					FilteredAsyncContext.this.response.finish();
				}
			}

			@Override
			public void onComplete(AsyncEvent event) {
			}

			@Override
			public void onStartAsync(AsyncEvent event) {
			}

		});
	}

	@Override
	public void addListener(AsyncListener listener) {
		this.delegate.addListener(relay(listener));
	}

	@Override
	public void addListener(AsyncListener listener, ServletRequest request, ServletResponse response) {
		this.delegate.addListener(relay(listener), request, response);
	}

	/**
	 * Give a listener events that lead back to this context and not to the server's.
	 */
	protected AsyncListener relay(AsyncListener listener) {
		return new AsyncListener() {

			@Override
			public void onTimeout(AsyncEvent event) throws IOException {
				listener.onTimeout(own(event));
			}

			@Override
			public void onError(AsyncEvent event) throws IOException {
				listener.onError(own(event));
			}

			@Override
			public void onComplete(AsyncEvent event) throws IOException {
				listener.onComplete(own(event));
			}

			@Override
			public void onStartAsync(AsyncEvent event) throws IOException {
				listener.onStartAsync(own(event));
			}

		};
	}

	private AsyncEvent own(AsyncEvent event) {
		return new AsyncEvent(this, event.getSuppliedRequest(), event.getSuppliedResponse(), event.getThrowable());
	}

	@Override
	public ServletRequest getRequest() {
		return this.delegate.getRequest();
	}

	@Override
	public ServletResponse getResponse() {
		return this.delegate.getResponse();
	}

	@Override
	public boolean hasOriginalRequestAndResponse() {
		return this.delegate.hasOriginalRequestAndResponse();
	}

	@Override
	public void start(Runnable task) {
		this.delegate.start(task);
	}

	@Override
	public <T extends AsyncListener> T createListener(Class<T> type) throws ServletException {
		return this.delegate.createListener(type);
	}

	@Override
	public void setTimeout(long timeout) {
		this.delegate.setTimeout(timeout);
	}

	@Override
	public long getTimeout() {
		return this.delegate.getTimeout();
	}

}
