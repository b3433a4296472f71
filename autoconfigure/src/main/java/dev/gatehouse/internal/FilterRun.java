package dev.gatehouse.internal;

import java.io.IOException;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;

import jakarta.servlet.DispatcherType;
import jakarta.servlet.Filter;
import jakarta.servlet.FilterChain;
import jakarta.servlet.FilterRegistration;
import jakarta.servlet.ServletContext;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import org.jspecify.annotations.Nullable;

import org.springframework.web.filter.CompositeFilter;

/**
 * Filters that follow each other in the chain, which the server sees as one. It is put
 * together while filters are registered, which Spring Boot does in their order.
 */
final class FilterRun implements Filter {

	private static final String ATTRIBUTE = FilterRun.class.getName();

	private final List<Filter> filters = new ArrayList<>();

	/** Not registered itself, since it would start and stop the filters a second time. */
	private final CompositeFilter composite = new CompositeFilter();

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
		this.filters.add(filter);
		this.composite.setFilters(this.filters);
	}

	@Override
	public void doFilter(ServletRequest request, ServletResponse response, FilterChain chain)
			throws IOException, ServletException {
		this.composite.doFilter(request, response, chain);
	}

}
