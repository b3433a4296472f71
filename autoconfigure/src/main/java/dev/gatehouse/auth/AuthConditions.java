package dev.gatehouse.auth;

import java.util.Objects;

import org.springframework.boot.autoconfigure.condition.AnyNestedCondition;
import org.springframework.boot.autoconfigure.condition.ConditionOutcome;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.SpringBootCondition;
import org.springframework.context.annotation.ConditionContext;
import org.springframework.context.annotation.Conditional;
import org.springframework.core.type.AnnotatedTypeMetadata;

import dev.gatehouse.internal.settings.Settings;

/**
 * The conditions of the auth stage's beans.
 */
final class AuthConditions {

	private AuthConditions() {
	}

	/**
	 * Matches when there is something to enforce.
	 */
	static final class Configured extends AnyNestedCondition {

		Configured() {
			super(ConfigurationPhase.REGISTER_BEAN);
		}

		@Conditional(HasSettings.class)
		static final class ByProperties {

		}

		@ConditionalOnBean(ApiKeyLookup.class)
		static final class ByLookup {

		}

	}

	static final class HasSettings extends SpringBootCondition {

		@Override
		public ConditionOutcome getMatchOutcome(ConditionContext context, AnnotatedTypeMetadata metadata) {
			String name = AuthSettings.firstName(context.getEnvironment());
			return new ConditionOutcome(name != null,
					Objects.toString(name, "nothing under gatehouse.auth") + " is set");
		}

	}

	static final class HasJwtKeys extends SpringBootCondition {

		@Override
		public ConditionOutcome getMatchOutcome(ConditionContext context, AnnotatedTypeMetadata metadata) {
			return new ConditionOutcome(AuthSettings.bind(context.getEnvironment()).jwt().hasKeys(),
					"needs gatehouse.auth.jwt.secrets or gatehouse.auth.jwt.jwk-set-uri");
		}

	}

	static final class HasJwtSecrets extends SpringBootCondition {

		@Override
		public ConditionOutcome getMatchOutcome(ConditionContext context, AnnotatedTypeMetadata metadata) {
			return new ConditionOutcome(!AuthSettings.bind(context.getEnvironment()).jwt().secrets().isEmpty(),
					"needs gatehouse.auth.jwt.secrets");
		}

	}

	/**
	 * Matches unless the application asks for Spring Boot's one user.
	 */
	static final class NoBootUser extends SpringBootCondition {

		@Override
		public ConditionOutcome getMatchOutcome(ConditionContext context, AnnotatedTypeMetadata metadata) {
			return new ConditionOutcome(!new Settings(context.getEnvironment(), "spring.security").isSet("user"),
					"needs spring.security.user to be unset");
		}

	}

}
