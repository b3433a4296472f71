package dev.gatehouse.internal;

import java.util.Objects;
import java.util.function.UnaryOperator;

import jakarta.servlet.DispatcherType;
import jakarta.servlet.Filter;
import jakarta.servlet.FilterRegistration;
import jakarta.servlet.ServletContext;

import org.springframework.boot.web.servlet.FilterRegistrationBean;

import dev.gatehouse.Stage;

/**
 * Puts a stage's filter, ours or the application's replacement, at the stage's place in
 * the chain.
 */
public final class StageRegistration extends FilterRegistrationBean<Filter> {

	private final Stage stage;

	private final StageInfo info;

	private UnaryOperator<Filter> decorator = UnaryOperator.identity();

	/**
	 * Register a filter.
	 * @param stage the stage that the filter implements
	 * @param filter the filter, which sees each request's first dispatch
	 * @param laterDispatches the other dispatches that it must see
	 */
	public StageRegistration(Stage stage, Filter filter, DispatcherType... laterDispatches) {
		super(filter);
		this.stage = stage;
		this.info = (filter instanceof StageInfo described) ? described : StageInfo.replacedBy(filter);
		setName("gatehouse-" + stage.getId());
		setOrder(stage.getOrder());
		setDispatcherTypes(DispatcherType.REQUEST, laterDispatches);
	}

	/**
	 * Whether the filter is in the chain.
	 */
	public boolean isActive() {
		return isEnabled() && this.info.isActive();
	}

	@Override
	protected void configure(FilterRegistration.Dynamic registration) {
		// Unmapped rather than disabled, which Spring Boot would log at every start.
		if (isActive()) {
			super.configure(registration);
		}
	}

	/**
	 * Wrap the filter that the server gets. {@code getFilter()} must go on returning the
	 * bean, or Spring Boot registers that a second time.
	 */
	public void decorate(UnaryOperator<Filter> decorator) {
		this.decorator = decorator;
	}

	@Override
	protected FilterRegistration.Dynamic addRegistration(String description, ServletContext servletContext) {
		return servletContext.addFilter(getFilterName(), this.decorator.apply(Objects.requireNonNull(getFilter())));
	}

	public Stage getStage() {
		return this.stage;
	}

	public StageInfo getInfo() {
		return this.info;
	}

}
