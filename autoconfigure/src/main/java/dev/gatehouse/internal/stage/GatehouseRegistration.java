package dev.gatehouse.internal.stage;

import java.util.Objects;

import jakarta.servlet.DispatcherType;
import jakarta.servlet.Filter;
import jakarta.servlet.FilterRegistration;
import jakarta.servlet.ServletContext;

import org.springframework.boot.web.servlet.FilterRegistrationBean;

/**
 * Registers one of Gatehouse's filters.
 */
public class GatehouseRegistration extends FilterRegistrationBean<Filter> {

	private boolean needed = true;

	public GatehouseRegistration(String name, Filter filter, int order, DispatcherType dispatch,
			DispatcherType... others) {
		super(filter);
		setName("gatehouse-" + name);
		setOrder(order);
		setDispatcherTypes(dispatch, others);
	}

	/**
	 * Keep the filter out of the chain if it has nothing to do.
	 */
	public GatehouseRegistration onlyIf(boolean needed) {
		this.needed = needed;
		return this;
	}

	/**
	 * Whether the filter is in the chain.
	 */
	public boolean isActive() {
		return this.needed && isEnabled();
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
		return context.addFilter(getFilterName(), served());
	}

	@Override
	protected final void configure(FilterRegistration.Dynamic registration) {
		// Unmapped rather than disabled, which Spring Boot would log at every start.
		if (isActive()) {
			super.configure(registration);
		}
	}

}
