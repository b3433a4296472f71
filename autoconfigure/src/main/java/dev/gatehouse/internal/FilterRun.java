package dev.gatehouse.internal;

import java.io.IOException;
import java.util.EnumSet;

import jakarta.servlet.DispatcherType;
import jakarta.servlet.Filter;
import jakarta.servlet.FilterChain;
import jakarta.servlet.FilterRegistration;
import jakarta.servlet.ServletContext;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import org.jspecify.annotations.Nullable;

import org.springframework.util.ObjectUtils;

/**
 * Filters that follow each other in the chain, which the server sees as one. It is put
 * together while filters are registered, which Spring Boot does in their order.
 */
final class FilterRun implements Filter {

	private static final String ATTRIBUTE = FilterRun.class.getName();

	private Filter[] filters = {};

	private int registrations;

	private FilterRun() {
	}

	static FilterRun begin(ServletContext context, String firstName) {
		FilterRun run = new FilterRun();
		FilterRegistration.Dynamic registration = context.addFilter(firstName + "-and-following", run);
		registration.setAsyncSupported(true);
		registration.addMappingForUrlPatterns(EnumSet.of(DispatcherType.REQUEST), false, "/*");
		context.setAttribute(ATTRIBUTE, run);
		return run;
	}

	/**
	 * The run that the next filter may join, if no one else has registered a filter
	 * since.
	 */
	static @Nullable FilterRun latest(ServletContext context) {
		return (context.getAttribute(ATTRIBUTE) instanceof FilterRun run
				&& run.registrations == context.getFilterRegistrations().size()) ? run : null;
	}

	/**
	 * Note that the filters that were registered since are Gatehouse's own.
	 */
	void keepOpen(ServletContext context) {
		this.registrations = context.getFilterRegistrations().size();
	}

	void add(Filter filter) {
		this.filters = ObjectUtils.addObjectToArray(this.filters, filter);
	}

	@Override
	public void doFilter(ServletRequest request, ServletResponse response, FilterChain chain)
			throws IOException, ServletException {
		new Rest(this.filters, chain).doFilter(request, response);
	}

	private static final class Rest implements FilterChain {

		private final Filter[] filters;

		private final FilterChain after;

		private int next;

		Rest(Filter[] filters, FilterChain after) {
			this.filters = filters;
			this.after = after;
		}

		@Override
		public void doFilter(ServletRequest request, ServletResponse response) throws IOException, ServletException {
			if (this.next == this.filters.length) {
				this.after.doFilter(request, response);
			}
			else {
				this.filters[this.next++].doFilter(request, response, this);
			}
		}

	}

}
