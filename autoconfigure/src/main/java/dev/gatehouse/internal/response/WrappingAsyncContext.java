package dev.gatehouse.internal.response;

import java.io.IOException;

import jakarta.servlet.AsyncContext;
import jakarta.servlet.AsyncEvent;
import jakarta.servlet.AsyncListener;
import jakarta.servlet.ServletContext;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import org.jspecify.annotations.Nullable;

/**
 * The context that an {@link AsyncRequest} gives the application. It passes every call
 * on, and a subclass steps in at {@link #complete}, {@link #dispatch(Runnable)},
 * {@link #relay} or {@link #serverTimedOut}.
 */
public class WrappingAsyncContext implements AsyncContext {

	private final AsyncContext delegate;

	private @Nullable ServletRequest request;

	private @Nullable ServletResponse response;

	private @Nullable ServletResponse original;

	protected WrappingAsyncContext(AsyncContext delegate) {
		this.delegate = delegate;
	}

	void giveOut(ServletRequest request, @Nullable ServletResponse response) {
		this.request = request;
		this.response = response;
		this.original = (response != null) ? this.delegate.getResponse() : null;
	}

	@Override
	public void complete() {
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
		dispatch.run();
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
				serverTimedOut(listener, own(event));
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

	protected void serverTimedOut(AsyncListener listener, AsyncEvent event) throws IOException {
		listener.onTimeout(event);
	}

	private AsyncEvent own(AsyncEvent event) {
		ServletResponse supplied = event.getSuppliedResponse();
		return new AsyncEvent(this, event.getSuppliedRequest(), (supplied == this.original) ? this.response : supplied,
				event.getThrowable());
	}

	@Override
	public ServletRequest getRequest() {
		// Asked first, because it throws once the cycle is over.
		ServletRequest actual = this.delegate.getRequest();
		return (this.request != null) ? this.request : actual;
	}

	@Override
	public ServletResponse getResponse() {
		ServletResponse actual = this.delegate.getResponse();
		return (this.response != null) ? this.response : actual;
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
