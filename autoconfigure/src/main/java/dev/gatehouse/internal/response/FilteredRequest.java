package dev.gatehouse.internal.response;

import jakarta.servlet.AsyncContext;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletRequestWrapper;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a {@link FilteredResponse} in play when the request goes asynchronous.
 */
final class FilteredRequest extends HttpServletRequestWrapper {

	private final FilteredResponse response;

	private volatile @Nullable FilteredAsyncContext context;

	FilteredRequest(HttpServletRequest request, FilteredResponse response) {
		super(request);
		this.response = response;
	}

	@Override
	public AsyncContext startAsync() {
		// The server would hand out its own response, and the body would take two ways.
		return startAsync(this, this.response);
	}

	@Override
	public AsyncContext startAsync(ServletRequest request, ServletResponse response) {
		FilteredAsyncContext context = this.response.asyncStarted(super.startAsync(request, response));
		this.context = context;
		return context;
	}

	@Override
	public AsyncContext getAsyncContext() {
		AsyncContext actual = super.getAsyncContext();
		FilteredAsyncContext context = this.context;
		return (actual != null && context != null) ? context : actual;
	}

	void abandonIfUnanswered() {
		FilteredAsyncContext context = this.context;
		if (context != null) {
			context.abandonIfUnanswered();
		}
	}

}
