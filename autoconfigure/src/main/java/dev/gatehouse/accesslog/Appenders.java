package dev.gatehouse.accesslog;

import org.slf4j.LoggerFactory;

import org.springframework.util.ClassUtils;

/**
 * What the logging library lets this stage do to the appenders that its events reach. The
 * defaults do nothing.
 */
interface Appenders {

	static Appenders find(boolean fastJson) {
		boolean logback = ClassUtils.isPresent("ch.qos.logback.classic.LoggerContext",
				Appenders.class.getClassLoader());
		return logback ? new LogbackAppenders(LoggerFactory.getILoggerFactory(), fastJson) : new Appenders() {
		};
	}

	/**
	 * Write many events, and flush once at the end.
	 */
	default void together(Runnable events) {
		events.run();
	}

	/**
	 * Leave the appenders as they were found.
	 */
	default void restore() {
	}

}
