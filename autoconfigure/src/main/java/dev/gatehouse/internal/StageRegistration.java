package dev.gatehouse.internal;

import jakarta.servlet.DispatcherType;
import jakarta.servlet.Filter;

import org.springframework.boot.web.servlet.FilterRegistrationBean;

import dev.gatehouse.Stage;

/**
 * Puts a stage's filter, ours or the application's replacement, at the stage's place in
 * the chain.
 */
public final class StageRegistration extends FilterRegistrationBean<Filter> {

	private final Stage stage;

	private final StageInfo info;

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
		setEnabled(this.info.isActive());
	}

	public Stage getStage() {
		return this.stage;
	}

	public StageInfo getInfo() {
		return this.info;
	}

}
