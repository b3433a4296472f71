package dev.gatehouse.requestid;

import java.io.IOException;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.regex.Pattern;

import io.micrometer.common.KeyValue;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

import org.springframework.lang.Contract;
import org.springframework.util.Assert;
import org.springframework.web.filter.ServerHttpObservationFilter;
import org.springframework.web.servlet.DispatcherServlet;

import dev.gatehouse.internal.exchange.Exchange;
import dev.gatehouse.internal.exchange.RequestTarget;
import dev.gatehouse.internal.exchange.StageHeader;
import dev.gatehouse.internal.exchange.StageHeaders;
import dev.gatehouse.internal.route.PerRoute;
import dev.gatehouse.internal.stage.StageInfo;

final class DefaultRequestIdFilter implements RequestIdFilter, StageInfo {

	private static final Logger logger = LoggerFactory.getLogger(DefaultRequestIdFilter.class);

	private static final Pattern SAFE = Pattern.compile("[\\w.:=+/@-]{1,128}");

	/** Keeps instances apart: ThreadLocalRandom is seeded from the clock. */
	private final UUID seed = UUID.randomUUID();

	private final PerRoute<RequestIdProperties> settings;

	private final @Nullable RequestIdGenerator generator;

	private final AtomicBoolean warned = new AtomicBoolean();

	DefaultRequestIdFilter(PerRoute<RequestIdProperties> settings, @Nullable RequestIdGenerator generator) {
		this.settings = settings;
		this.generator = generator;
	}

	@Override
	public void doFilter(ServletRequest request, ServletResponse response, FilterChain chain)
			throws IOException, ServletException {
		Exchange exchange = Exchange.of(request);
		String previous = CurrentRequestId.get();
		if (exchange.getRequestId() == null) {
			assign((HttpServletRequest) request, (HttpServletResponse) response, exchange, previous);
		}
		CurrentRequestId.set((exchange.getRequestId() != null) ? exchange.getRequestId() : previous);
		try {
			chain.doFilter(request, response);
		}
		finally {
			CurrentRequestId.set(previous);
		}
	}

	private void assign(HttpServletRequest request, HttpServletResponse response, Exchange exchange,
			@Nullable String logged) {
		RequestIdProperties settings = this.settings.get(exchange.getTarget());
		if (settings == null) {
			return;
		}
		// An earlier filter of the application may have given the request an ID.
		String id = response.getHeader(settings.header());
		id = isSafe(id) ? id : logged;
		id = (isSafe(id) || !settings.trustIncoming()) ? id : request.getHeader(settings.header());
		id = isSafe(id) ? id : generate(request);
		use(id, request, exchange);
		exchange.getHeaders().add(StageHeader.of(settings.header(), id));
		exchange.getHeaders().setWatcher(new LaterFilter(settings.header(), request, exchange));
	}

	private static void use(String id, HttpServletRequest request, Exchange exchange) {
		exchange.setRequestId(id);
		if (exchange.getTraceId() != null) {
			ServerHttpObservationFilter.findObservationContext(request)
				.ifPresent((context) -> context.addHighCardinalityKeyValue(KeyValue.of("request.id", id)));
		}
	}

	private String generate(HttpServletRequest request) {
		if (this.generator != null) {
			try {
				String id = this.generator.generate(request);
				Assert.state(isSafe(id), "The ID is not 1 to 128 letters, digits or -_.:=+/@");
				return id;
			}
			catch (RuntimeException ex) {
				if (this.warned.compareAndSet(false, true)) {
					logger.warn("The RequestIdGenerator failed. Whenever it does, a random ID is used.", ex);
				}
			}
		}
		// IDs are not secrets, and UUID.randomUUID() makes all threads share one lock.
		ThreadLocalRandom random = ThreadLocalRandom.current();
		return new UUID((random.nextLong() ^ this.seed.getMostSignificantBits()) & ~0xF000L | 0x4000L,
				(random.nextLong() ^ this.seed.getLeastSignificantBits()) >>> 2 | Long.MIN_VALUE)
			.toString();
	}

	@Contract("null -> false")
	private static boolean isSafe(@Nullable String id) {
		return id != null && SAFE.matcher(id).matches();
	}

	@Override
	public @Nullable Map<String, Object> explain(RequestTarget target) {
		return this.settings.explain(target,
				(settings) -> Map.of("header", settings.header(), "trustIncoming", settings.trustIncoming()));
	}

	/**
	 * Takes over the ID that a later filter sets. A handler's may be copied from another
	 * service's response, and would part the access log from the lines already written.
	 */
	private record LaterFilter(String header, HttpServletRequest request,
			Exchange exchange) implements StageHeaders.Watcher {

		@Override
		public void headerSet(String name, @Nullable String id) {
			if (name.equalsIgnoreCase(this.header) && isSafe(id)
					&& this.request.getAttribute(DispatcherServlet.WEB_APPLICATION_CONTEXT_ATTRIBUTE) == null) {
				if (Objects.equals(CurrentRequestId.get(), this.exchange.getRequestId())) {
					CurrentRequestId.set(id);
				}
				use(id, this.request, this.exchange);
			}
		}

	}

}
