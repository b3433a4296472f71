package dev.gatehouse.testing;

import org.springframework.util.ClassUtils;

/**
 * The servers that the wire tests run on.
 */
public enum Server {

	TOMCAT("org.springframework.boot.tomcat.autoconfigure.servlet.TomcatServletWebServerAutoConfiguration"),

	JETTY("org.springframework.boot.jetty.autoconfigure.servlet.JettyServletWebServerAutoConfiguration");

	private final String autoConfiguration;

	Server(String autoConfiguration) {
		this.autoConfiguration = autoConfiguration;
	}

	Class<?> autoConfiguration() {
		return ClassUtils.resolveClassName(this.autoConfiguration, null);
	}

}
