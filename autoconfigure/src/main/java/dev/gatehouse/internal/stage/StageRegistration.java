package dev.gatehouse.internal.stage;

import java.util.function.UnaryOperator;

import jakarta.servlet.DispatcherType;
import jakarta.servlet.Filter;

import org.springframework.util.ClassUtils;

import dev.gatehouse.Stage;

/**
 * Puts a stage's filter, ours or the application's replacement, at the stage's place in
 * the chain.
 */
public final class StageRegistration extends GatehouseRegistration {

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
		super(stage.getId(), filter, stage.getOrder(), DispatcherType.REQUEST, laterDispatches);
		this.stage = stage;
		this.info = (filter instanceof StageInfo described) ? described
				: StageInfo.summarized("replaced by " + ClassUtils.getUserClass(filter).getName());
	}

	@Override
	public boolean isActive() {
		return isEnabled() && this.info.isActive();
	}

	/**
	 * Wrap the filter that the server gets.
	 */
	void decorate(UnaryOperator<Filter> decorator) {
		this.decorator = decorator;
	}

	@Override
	Filter served() {
		return this.decorator.apply(super.served());
	}

	public Stage getStage() {
		return this.stage;
	}

	public StageInfo getInfo() {
		return this.info;
	}

}
