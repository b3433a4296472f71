package dev.gatehouse.internal.problem;

import java.util.function.Supplier;
import java.util.function.UnaryOperator;

import tools.jackson.databind.json.JsonMapper;

import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.util.ClassUtils;
import org.springframework.util.function.SingletonSupplier;

import dev.gatehouse.ProblemCustomizer;
import dev.gatehouse.ProblemWriter;

/**
 * Registers the means by which errors are answered.
 */
@Configuration(proxyBeanMethods = false)
public final class ProblemConfiguration {

	ProblemConfiguration() {
	}

	@Bean
	@ConditionalOnMissingBean
	ProblemWriter gatehouseProblemWriter(BeanFactory beanFactory) {
		boolean jackson = ClassUtils.isPresent("tools.jackson.databind.json.JsonMapper", getClass().getClassLoader());
		return new JsonProblemWriter(jackson ? new JacksonValues(beanFactory) : UnaryOperator.identity());
	}

	@Bean
	Problems gatehouseProblems(ObjectProvider<ProblemWriter> writer, ObjectProvider<ProblemCustomizer> customizers) {
		return new Problems(writer, customizers);
	}

	@Bean
	RefusalResolver gatehouseRefusalResolver(Problems problems) {
		return new RefusalResolver(problems);
	}

	/**
	 * Turns an object into maps, lists and scalars as the application's mapper sees it.
	 */
	private static final class JacksonValues implements UnaryOperator<Object> {

		private final Supplier<JsonMapper> mapper;

		JacksonValues(BeanFactory beanFactory) {
			this.mapper = SingletonSupplier
				.of(() -> beanFactory.getBeanProvider(JsonMapper.class).getIfUnique(JsonMapper::shared));
		}

		@Override
		public Object apply(Object value) {
			return this.mapper.get().convertValue(value, Object.class);
		}

	}

}
