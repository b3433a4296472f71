package dev.gatehouse.internal;

import java.util.EnumSet;
import java.util.Objects;

import jakarta.servlet.DispatcherType;
import jakarta.servlet.Filter;
import jakarta.servlet.FilterRegistration;
import jakarta.servlet.ServletContext;

import org.springframework.boot.web.servlet.FilterRegistrationBean;

/**
 * Registers one of Gatehouse's filters. For a request's first dispatch, those with no
 * other filter between them run as one {@link FilterRun}, because Tomcat matches and
 * looks up every filter anew for each request.
 */
public class OwnRegistration extends FilterRegistrationBean<Filter> {

	public OwnRegistration(String name, Filter filter, int order, DispatcherType dispatch, DispatcherType... others) {
		super(filter);
		setName("gatehouse-" + name);
		setOrder(order);
		setDispatcherTypes(dispatch, others);
	}

	/**
	 * Whether the filter is in the chain.
	 */
	public boolean isActive() {
		return isEnabled();
	}

	/**
	 * The filter that the server gets. {@code getFilter()} must go on returning the bean,
	 * or Spring Boot registers that a second time.
	 */
	Filter served() {
		return Objects.requireNonNull(getFilter());
	}

	@Override
	protected final FilterRegistration.Dynamic addRegistration(String description, ServletContext context) {
		Filter filter = served();
		FilterRun run = FilterRun.latest(context);
		// Even one that is never mapped is added, so that the server starts and stops it.
		FilterRegistration.Dynamic registration = context.addFilter(getFilterName(), filter);
		if (isActive() && isFor(DispatcherType.REQUEST) && getServletNames().isEmpty()) {
			run = (run != null) ? run : FilterRun.begin(context, getFilterName());
			run.add(filter);
		}
		if (run != null) {
			run.keepOpen(context);
		}
		return registration;
	}

	@Override
	protected final void configure(FilterRegistration.Dynamic registration) {
		// Unmapped rather than disabled, which Spring Boot would log at every start.
		if (!isActive()) {
			return;
		}
		if (!getServletNames().isEmpty()) {
			super.configure(registration);
			return;
		}
		EnumSet<DispatcherType> later = determineDispatcherTypes();
		later.remove(DispatcherType.REQUEST);
		if (!later.isEmpty()) {
			registration.setAsyncSupported(true);
			registration.addMappingForUrlPatterns(later, false, "/*");
		}
	}

	private boolean isFor(DispatcherType dispatch) {
		return determineDispatcherTypes().contains(dispatch);
	}

}
