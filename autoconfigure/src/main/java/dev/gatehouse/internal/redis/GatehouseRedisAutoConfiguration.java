package dev.gatehouse.internal.redis;

import io.micrometer.core.instrument.binder.MeterBinder;

import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

import dev.gatehouse.internal.stage.ConditionalOnGatehouse;
import dev.gatehouse.internal.stage.GatehouseAutoConfiguration;

/**
 * {@link EnableAutoConfiguration Auto-configuration} for the stages' use of Redis.
 */
@AutoConfiguration(after = GatehouseAutoConfiguration.class)
@ConditionalOnGatehouse
@EnableConfigurationProperties(RedisProperties.class)
public final class GatehouseRedisAutoConfiguration {

	GatehouseRedisAutoConfiguration() {
	}

	@Bean
	RedisSource gatehouseRedisSource(RedisProperties properties, ConfigurableApplicationContext context) {
		return new RedisSource(properties, context);
	}

	@Configuration(proxyBeanMethods = false)
	@ConditionalOnClass(value = MeterBinder.class,
			name = "org.springframework.data.redis.connection.RedisConnectionFactory")
	static class Metrics {

		@Bean
		RedisMetrics gatehouseRedisMetrics(RedisSource source) {
			return new RedisMetrics(source);
		}

	}

}
