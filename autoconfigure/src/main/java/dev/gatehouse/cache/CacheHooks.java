package dev.gatehouse.cache;

import java.io.OutputStream;
import java.io.Writer;
import java.util.stream.Stream;

import com.aayushatharva.brotli4j.encoder.Encoder;
import jakarta.servlet.FilterChain;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.jspecify.annotations.Nullable;

import org.springframework.http.HttpHeaders;
import org.springframework.http.MediaType;
import org.springframework.util.StringUtils;
import org.springframework.web.method.HandlerMethod;
import org.springframework.web.servlet.function.HandlerFunction;
import org.springframework.web.servlet.mvc.ParameterizableViewController;
import org.springframework.web.servlet.resource.ResourceHttpRequestHandler;

import dev.gatehouse.internal.exchange.Exchange;
import dev.gatehouse.internal.response.BodyHooks;

/**
 * Has a small body held back until it is whole, so that it can be stored, tagged or
 * spared. One that turns out to be large or a stream passes through from then on.
 */
final class CacheHooks implements BodyHooks {

	private static final ThreadLocal<CacheHooks> CURRENT = new ThreadLocal<>();

	private final HttpServletRequest request;

	private final HandlerHeaders headers;

	private final CachePolicies policies;

	private final CacheDecision decision;

	private CachePolicy policy;

	private boolean hasHandler;

	private boolean handlerFlushes = true;

	private long declaredLength = -1;

	private volatile boolean begun;

	/** Between the dispatches of an asynchronous request. */
	private volatile boolean waiting;

	CacheHooks(HttpServletRequest request, HttpServletResponse response, CachePolicy route, CachePolicies policies,
			SharedCacheState storage) {
		this.request = request;
		this.headers = new HandlerHeaders(response, Exchange.of(request).getHeaders());
		this.policy = route;
		this.policies = policies;
		this.decision = new CacheDecision(request, this.headers, route.etag(), storage);
	}

	/**
	 * The hooks of the dispatch that this thread is in.
	 */
	static @Nullable CacheHooks current() {
		return CURRENT.get();
	}

	/**
	 * The rest of a dispatch, during which these are the current hooks.
	 */
	FilterChain around(FilterChain chain) {
		return (request, response) -> {
			this.waiting = false;
			CURRENT.set(this);
			try {
				chain.doFilter(request, response);
			}
			finally {
				CURRENT.remove();
			}
		};
	}

	CacheDecision decision() {
		return this.decision;
	}

	boolean hasHandler() {
		return this.hasHandler;
	}

	/**
	 * The handler is next.
	 * @return whether a stored response will be sent instead
	 */
	boolean answerInPlaceOf(Object handler, HttpServletRequest request) throws InterruptedException {
		this.hasHandler = true;
		if (this.begun) {
			this.decision.refuse("stream");
		}
		this.policy = this.policies.ofHandler(handler, this.policy);
		boolean hit = this.decision.lookUp(this.policy, request);
		this.handlerFlushes = !hit && !returnsItsBody(handler);
		return hit;
	}

	/**
	 * Spring MVC flushes after a body that it has written, which makes it no stream.
	 */
	private static boolean returnsItsBody(Object handler) {
		if (handler instanceof HandlerMethod method) {
			return !method.isVoid() && Stream.of(method.getMethod().getParameterTypes())
				.noneMatch((type) -> OutputStream.class.isAssignableFrom(type) || Writer.class.isAssignableFrom(type));
		}
		return handler instanceof ResourceHttpRequestHandler || handler instanceof HandlerFunction
				|| handler instanceof ParameterizableViewController;
	}

	@Override
	public boolean holds(Event event, long written, long declaredLength) {
		this.begun |= written > 0;
		this.declaredLength = declaredLength;
		if (event == Event.ASYNC) {
			this.waiting = true;
			this.decision.wentAsync();
		}
		return this.policy.hasWork() && switch (event) {
			case WRITE, OVERFLOW -> !this.waiting && Math.max(written, declaredLength) <= this.policy.maxEntrySize();
			case FLUSH -> !this.waiting && (!this.handlerFlushes || written == declaredLength) && !StringUtils
				.startsWithIgnoreCase(this.headers.response().getContentType(), MediaType.TEXT_EVENT_STREAM_VALUE);
			case CLOSE, ASYNC -> true;
			default -> false;
		};
	}

	@Override
	public byte[] whole(byte[] body) {
		if (this.declaredLength == body.length) {
			this.headers.record(HttpHeaders.CONTENT_LENGTH, Integer.toString(body.length), true);
		}
		if (this.headers.response().getStatus() == HttpServletResponse.SC_OK) {
			return this.decision.conclude(this.request, body);
		}
		this.decision.giveUp(PendingEntry.STATUS);
		return body;
	}

	@Override
	public @Nullable Encoder release(Event event, long size) {
		this.begun = true;
		String reason = switch (event) {
			case WRITE, OVERFLOW -> this.waiting ? "stream" : "size";
			case WRONG_LENGTH -> "length";
			default -> "stream";
		};
		boolean failed = event == Event.REPLACED || this.headers.response().getStatus() != HttpServletResponse.SC_OK;
		this.decision.giveUp(failed ? PendingEntry.STATUS : reason);
		return null;
	}

	@Override
	public void discarded() {
		this.decision.refuse("reset");
	}

	@Override
	public void headerChanged(String name, @Nullable String value, boolean replaces) {
		// These two can be set in other ways, so their last values are taken at the end.
		if (!HttpHeaders.CONTENT_TYPE.equalsIgnoreCase(name) && !HttpHeaders.CONTENT_LENGTH.equalsIgnoreCase(name)) {
			this.headers.record(name, value, replaces);
		}
	}

}
