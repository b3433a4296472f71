package dev.gatehouse.internal.response;

import java.io.IOException;
import java.util.concurrent.atomic.AtomicBoolean;

import jakarta.servlet.AsyncContext;
import jakarta.servlet.AsyncEvent;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.HttpServletRequest;
import org.jspecify.annotations.Nullable;

import dev.gatehouse.internal.exchange.AsyncErrorListener;
import dev.gatehouse.internal.response.BodyHooks.Event;

/**
 * The request beside a {@link BufferedResponse}. It finishes the body when async work
 * ends without a dispatch: by the time a server tells listeners, it may be too late to
 * write.
 */
final class BufferedRequest extends AsyncRequest {

	private final HeldBody body;

	private volatile @Nullable Cycle cycle;

	BufferedRequest(HttpServletRequest request, ServletResponse response, HeldBody body) {
		super(request, response);
		this.body = body;
	}

	@Override
	protected WrappingAsyncContext cycle(AsyncContext context) {
		consider(Event.ASYNC);
		Cycle cycle = new Cycle(context);
		this.cycle = cycle;
		return cycle;
	}

	@Override
	@Nullable ServletResponse responseInPlaceOfOriginal() {
		consider(Event.ASYNC_UNWRAPPED);
		return this.body.passes() ? null : super.responseInPlaceOfOriginal();
	}

	private void consider(Event event) {
		try {
			this.body.consider(event, 0);
		}
		catch (IOException ex) {
			// The client has left, which the next write will say.
		}
	}

	/**
	 * A dispatch has returned and left the request to async work.
	 */
	void leftAsync() throws IOException {
		Cycle cycle = this.cycle;
		this.cycle = null;
		if (cycle == null) {
			// It began past this wrapper, so we will not hear of its end.
			this.body.release(Event.ASYNC_UNWRAPPED, 0);
		}
		else {
			cycle.dispatchReturned();
		}
	}

	private final class Cycle extends WrappingAsyncContext implements AsyncErrorListener {

		private final AtomicBoolean halfway = new AtomicBoolean();

		private volatile boolean answered;

		Cycle(AsyncContext context) {
			super(context);
		}

		void dispatchReturned() {
			if (!this.answered && !BufferedRequest.this.body.passes()) {
				// After the application's listeners, which may answer.
				addListener(this);
			}
			finishIfLast();
		}

		@Override
		public void complete() {
			if (!this.answered) {
				this.answered = true;
				finishIfLast();
			}
			super.complete();
		}

		/**
		 * A call of {@code complete()} takes effect only when the dispatch has returned.
		 */
		private void finishIfLast() {
			try {
				if (this.halfway.getAndSet(true)) {
					BufferedRequest.this.body.finish();
				}
			}
			catch (IOException ex) {
				// The client has left, which the server has seen too.
			}
		}

		@Override
		protected void dispatch(Runnable dispatch) {
			this.answered = true;
			dispatch.run();
		}

		@Override
		public void onTimeout(AsyncEvent event) throws IOException {
			onError(event);
		}

		/**
		 * Unanswered, the server writes an error page past our wrapper.
		 */
		@Override
		public void onError(AsyncEvent event) throws IOException {
			if (!this.answered) {
				BufferedRequest.this.body.abandon();
				BufferedRequest.this.body.finish();
			}
		}

	}

}
