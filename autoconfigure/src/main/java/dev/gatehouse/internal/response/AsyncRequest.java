package dev.gatehouse.internal.response;

import jakarta.servlet.AsyncContext;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletRequestWrapper;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletRequestWrapper;
import org.jspecify.annotations.Nullable;

import dev.gatehouse.internal.exchange.Exchange;

/**
 * A request wrapper that stays in play when the request goes asynchronous.
 * <p>
 * After {@code startAsync()} a server hands out its own request and response. Passing it
 * the wrappers instead would change where a dispatch goes, and double its query on Jetty.
 * So the context gives out the wrappers, and a filter wraps again in the dispatch.
 */
public class AsyncRequest extends HttpServletRequestWrapper {

	private final @Nullable ServletResponse response;

	private volatile @Nullable WrappingAsyncContext cycle;

	public AsyncRequest(HttpServletRequest request) {
		this(request, null);
	}

	/**
	 * Wrap a request, and keep a response wrapper in play with it.
	 */
	public AsyncRequest(HttpServletRequest request, @Nullable ServletResponse response) {
		super(request);
		this.response = response;
	}

	@Override
	public AsyncContext startAsync() {
		WrappingAsyncContext cycle = begin(super.startAsync());
		cycle.giveOut(this, responseInPlaceOfOriginal());
		return cycle;
	}

	@Override
	public AsyncContext startAsync(ServletRequest request, ServletResponse response) {
		ServletRequest original = request;
		while (original instanceof AsyncRequest wrapper) {
			original = wrapper.getRequest();
		}
		Exchange exchange = Exchange.find(this);
		if (original == request || original instanceof ServletRequestWrapper || exchange == null
				|| !exchange.getServer().repeatsQueryForWrappers()) {
			return begin(super.startAsync(request, response));
		}
		// All wrappers are ours, so the application alone would have passed the original.
		WrappingAsyncContext cycle = begin(super.startAsync(original, response));
		cycle.giveOut(request, null);
		return cycle;
	}

	private WrappingAsyncContext begin(AsyncContext context) {
		WrappingAsyncContext cycle = cycle(context);
		this.cycle = cycle;
		return cycle;
	}

	@Nullable ServletResponse responseInPlaceOfOriginal() {
		return this.response;
	}

	/**
	 * Decorate the context of an asynchronous cycle that has just begun.
	 */
	protected WrappingAsyncContext cycle(AsyncContext context) {
		return new WrappingAsyncContext(context);
	}

	@Override
	public AsyncContext getAsyncContext() {
		AsyncContext actual = super.getAsyncContext();
		WrappingAsyncContext cycle = this.cycle;
		return (actual != null && cycle != null) ? cycle : actual;
	}

}
