package dev.gatehouse.internal.stage;

import java.util.List;

import jakarta.servlet.DispatcherType;
import jakarta.servlet.Filter;

import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBooleanProperty;
import org.springframework.boot.servlet.filter.OrderedHiddenHttpMethodFilter;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.web.filter.CompositeFilter;

import dev.gatehouse.Stage;

/**
 * A form's {@code _method} can bring a request under another route, so the stages that
 * protect ahead of the body check it again once that has been read.
 */
@Configuration(proxyBeanMethods = false)
@ConditionalOnBooleanProperty("spring.mvc.hiddenmethod.filter.enabled")
public final class HiddenMethodConfiguration {

	HiddenMethodConfiguration() {
	}

	@Bean
	GatehouseRegistration gatehouseHiddenMethodRegistration(ObjectProvider<StageRegistration> stages) {
		List<Filter> checks = stages.orderedStream()
			.filter((stage) -> stage.getStage() == Stage.ADDRESSES || stage.getStage() == Stage.CSRF)
			.map(StageRegistration::getFilter)
			// The application's replacement does not expect to see a request twice.
			.filter((filter) -> filter instanceof StageInfo own && own.isActive())
			.toList();
		CompositeFilter filter = new CompositeFilter();
		filter.setFilters(checks);
		return new GatehouseRegistration("hidden-method", filter, OrderedHiddenHttpMethodFilter.DEFAULT_ORDER + 1,
				DispatcherType.REQUEST)
			.onlyIf(!checks.isEmpty());
	}

}
