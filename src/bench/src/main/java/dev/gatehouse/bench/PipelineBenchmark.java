package dev.gatehouse.bench;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;

import jakarta.servlet.DispatcherType;
import jakarta.servlet.Filter;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletInputStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;
import org.slf4j.LoggerFactory;

import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.context.annotation.ImportCandidates;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.boot.web.servlet.FilterRegistrationBean;
import org.springframework.core.OrderComparator;
import org.springframework.core.env.SimpleCommandLinePropertySource;
import org.springframework.mock.web.DelegatingServletInputStream;
import org.springframework.mock.web.MockHttpServletRequest;
import org.springframework.mock.web.MockHttpServletResponse;
import org.springframework.mock.web.MockServletContext;
import org.springframework.util.Assert;
import org.springframework.util.ClassUtils;
import org.springframework.web.context.support.AnnotationConfigWebApplicationContext;

import dev.gatehouse.internal.stage.GatehouseRegistration;

/**
 * The filters alone, around a handler that does next to nothing, on Spring's mock request
 * and response. {@code none} is the cost of those mocks.
 */
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@State(Scope.Thread)
@Fork(1)
@Warmup(iterations = 12, time = 1)
@Measurement(iterations = 12, time = 1)
public class PipelineBenchmark {

	private static final byte[] BODY = ("{\"text\":\"" + "x".repeat(1013) + "\"}").getBytes(StandardCharsets.UTF_8);

	private static final byte[] ANSWER = "{\"id\":7}".getBytes(StandardCharsets.UTF_8);

	/**
	 * No filters, or a {@link Variant}. None has an access log, for whose writer a mock
	 * request would wait.
	 */
	@Param({ "none", "NO_LOG", "ROUTES" })
	public String stack = "";

	private final MockServletContext servletContext = new MockServletContext();

	private final byte[] buffer = new byte[2048];

	private FilterChain chain = (request, response) -> {
		if (request.getContentLength() > 0) {
			request.getInputStream().readNBytes(this.buffer, 0, this.buffer.length);
		}
		response.setContentType("application/json");
		response.getOutputStream().write(ANSWER);
	};

	@Setup
	public void buildChain() {
		((ch.qos.logback.classic.Logger) LoggerFactory.getLogger("ROOT")).detachAndStopAllAppenders();
		((ch.qos.logback.classic.Logger) LoggerFactory.getLogger("ROOT")).setLevel(ch.qos.logback.classic.Level.INFO);
		if (this.stack.equals("none")) {
			return;
		}
		AnnotationConfigWebApplicationContext context = new AnnotationConfigWebApplicationContext();
		context.setServletContext(this.servletContext);
		context.getEnvironment()
			.getPropertySources()
			.addFirst(new SimpleCommandLinePropertySource(Variant.valueOf(this.stack)
				.gatehouseProperties()
				.stream()
				.map("--"::concat)
				.toArray(String[]::new)));
		ConfigurationPropertySources.attach(context.getEnvironment());
		ImportCandidates.load(AutoConfiguration.class, null)
			.getCandidates()
			.stream()
			.filter((name) -> name.startsWith("dev.gatehouse."))
			.forEach((name) -> context.register(ClassUtils.resolveClassName(name, null)));
		context.refresh();
		List<FilterRegistrationBean<?>> innermostFirst = new ArrayList<>();
		context.getBeanProvider(FilterRegistrationBean.class).forEach(innermostFirst::add);
		// Only what a server runs in a request's first dispatch.
		innermostFirst.removeIf((registration) -> registration instanceof GatehouseRegistration own && !own.isActive());
		innermostFirst
			.removeIf((registration) -> !registration.determineDispatcherTypes().contains(DispatcherType.REQUEST));
		innermostFirst.sort(OrderComparator.INSTANCE.reversed());
		for (FilterRegistrationBean<?> registration : innermostFirst) {
			Filter filter = Objects.requireNonNull(registration.getFilter());
			FilterChain inner = this.chain;
			this.chain = (request, response) -> filter.doFilter(request, response, inner);
		}
	}

	@Benchmark
	public Object get() throws IOException, ServletException {
		return send(new MockHttpServletRequest(this.servletContext, "GET", "/api/notes/7"));
	}

	@Benchmark
	public Object post() throws IOException, ServletException {
		MockHttpServletRequest request = new MockHttpServletRequest(this.servletContext, "POST", "/api/notes") {

			@Override
			public ServletInputStream getInputStream() {
				// The mock's own stream reads a byte at a time, as no server does.
				return new DelegatingServletInputStream(new ByteArrayInputStream(BODY)) {

					@Override
					public int read(byte[] bytes, int offset, int length) throws IOException {
						return getSourceStream().read(bytes, offset, length);
					}

				};
			}

		};
		request.setContentType("application/json");
		request.setContent(BODY);
		return send(request);
	}

	private Object send(MockHttpServletRequest request) throws IOException, ServletException {
		request.addHeader("Origin", "https://app.example");
		request.addHeader("Accept-Encoding", "gzip");
		MockHttpServletResponse response = new MockHttpServletResponse();
		this.chain.doFilter(request, response);
		Assert.state(response.getStatus() == 200, "The request was refused");
		return response;
	}

}
