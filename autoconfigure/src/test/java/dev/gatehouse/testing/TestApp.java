package dev.gatehouse.testing;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

import org.springframework.boot.SpringApplication;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.context.annotation.Configurations;
import org.springframework.context.ApplicationContextInitializer;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.FullyQualifiedAnnotationBeanNameGenerator;
import org.springframework.context.support.GenericApplicationContext;
import org.springframework.web.context.support.StandardServletEnvironment;

/**
 * An application with the starter, running in this JVM on a free loopback port.
 */
public final class TestApp extends Client implements AutoCloseable {

	private final Server server;

	private final ConfigurableApplicationContext context;

	private TestApp(Server server, ConfigurableApplicationContext context, String contextPath) {
		super(context.getEnvironment().getRequiredProperty("local.server.port", int.class), contextPath);
		this.server = server;
		this.context = context;
	}

	public static Builder on(Server server) {
		return new Builder(server);
	}

	public Server server() {
		return this.server;
	}

	public ConfigurableApplicationContext context() {
		return this.context;
	}

	public <T> T bean(Class<T> type) {
		return this.context.getBean(type);
	}

	@Override
	public void close() {
		this.context.close();
	}

	/**
	 * Describes an application.
	 */
	public static final class Builder {

		/** Sorting reads every class file again. */
		private static final Map<List<Class<?>>, List<Class<?>>> sorted = new ConcurrentHashMap<>();

		final Server server;

		final List<Class<?>> components = new ArrayList<>();

		final List<Class<?>> autoConfigurations = new ArrayList<>();

		final List<String> properties = new ArrayList<>();

		String yaml = "";

		String contextPath = "";

		private final List<ApplicationContextInitializer<?>> initializers = new ArrayList<>();

		private boolean starter = true;

		private Builder(Server server) {
			this.server = server;
		}

		/**
		 * Add controllers and configuration classes.
		 */
		public Builder with(Class<?>... components) {
			this.components.addAll(List.of(components));
			return this;
		}

		public <T> Builder bean(Class<T> type, T bean) {
			this.initializers.add((GenericApplicationContext context) -> context.registerBean(type, () -> bean));
			return this;
		}

		public Builder autoConfigure(Class<?>... autoConfigurations) {
			this.autoConfigurations.addAll(List.of(autoConfigurations));
			return this;
		}

		/**
		 * Add {@code key=value} pairs, which override the YAML.
		 */
		public Builder properties(String... properties) {
			this.properties.addAll(List.of(properties));
			return this;
		}

		public Builder yaml(String yaml) {
			this.yaml = yaml;
			return this;
		}

		public Builder contextPath(String contextPath) {
			this.contextPath = contextPath;
			return this;
		}

		/**
		 * Leave Gatehouse out, to see what Spring Boot does alone.
		 */
		public Builder withoutStarter() {
			this.starter = false;
			return this;
		}

		public TestApp start() {
			List<Class<?>> auto = new ArrayList<>(Stack.boot());
			auto.addAll(this.starter ? Stack.gatehouse() : List.of());
			auto.addAll(this.autoConfigurations);
			auto.add(this.server.autoConfiguration());
			List<Class<?>> sources = new ArrayList<>(this.components);
			sources.addAll(sorted.computeIfAbsent(auto, Builder::sort));
			SpringApplication application = new SpringApplication(sources.toArray(Class<?>[]::new));
			application.setWebApplicationType(WebApplicationType.SERVLET);
			application.setBeanNameGenerator(FullyQualifiedAnnotationBeanNameGenerator.INSTANCE);
			application.setDefaultProperties(Map.of("server.port", "0", "server.address", "127.0.0.1",
					"server.shutdown", "immediate", "server.servlet.context-path", this.contextPath,
					"spring.main.banner-mode", "off", "spring.main.register-shutdown-hook", "false"));
			StandardServletEnvironment environment = new StandardServletEnvironment();
			Stack.load(this.yaml).forEach(environment.getPropertySources()::addFirst);
			application.setEnvironment(environment);
			this.initializers.forEach(application::addInitializers);
			return new TestApp(this.server,
					application.run(this.properties.stream().map((pair) -> "--" + pair).toArray(String[]::new)),
					this.contextPath);
		}

		private static List<Class<?>> sort(List<Class<?>> autoConfigurations) {
			return List
				.of(Configurations.getClasses(AutoConfigurations.of(autoConfigurations.toArray(Class<?>[]::new))));
		}

		/**
		 * Start the application in a JVM of its own, with Boot's real logging.
		 */
		public ForkedApp fork(String... jvmOptions) {
			return ForkedApp.start(this, List.of(jvmOptions));
		}

	}

}
