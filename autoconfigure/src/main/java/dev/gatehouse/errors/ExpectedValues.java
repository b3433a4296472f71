package dev.gatehouse.errors;

import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.ZonedDateTime;
import java.util.Collection;
import java.util.Map;
import java.util.Set;
import java.util.UUID;

import org.jspecify.annotations.Nullable;

import org.springframework.util.ClassUtils;

/**
 * Says what a value must be in a client's terms, without naming a Java class.
 */
final class ExpectedValues {

	private static final Set<Class<?>> INTEGERS = Set.of(Byte.class, Short.class, Integer.class, Long.class,
			BigInteger.class);

	private static final Map<Class<?>, String> NAMES = Map.of(String.class, "a string", Boolean.class, "true or false",
			UUID.class, "a UUID", LocalDate.class, "a date", LocalTime.class, "a time", LocalDateTime.class,
			"a date and time", Instant.class, "a date and time with an offset", OffsetDateTime.class,
			"a date and time with an offset", ZonedDateTime.class, "a date and time with an offset", Duration.class,
			"a duration");

	private ExpectedValues() {
	}

	static String describe(@Nullable Class<?> expected) {
		String name = (expected != null) ? nameOf(ClassUtils.resolvePrimitiveIfNecessary(expected)) : null;
		return (name != null) ? "must be " + name : "has the wrong type or format";
	}

	private static @Nullable String nameOf(Class<?> type) {
		if (Number.class.isAssignableFrom(type)) {
			return INTEGERS.contains(type) ? "an integer in range" : "a number";
		}
		if (type.isEnum()) {
			return "one of the allowed values";
		}
		if (type.isArray() || Collection.class.isAssignableFrom(type)) {
			return "a list of valid values";
		}
		return NAMES.get(type);
	}

}
