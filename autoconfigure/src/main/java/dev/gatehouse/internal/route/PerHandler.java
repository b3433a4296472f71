package dev.gatehouse.internal.route;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.Stream;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.jspecify.annotations.Nullable;

import org.springframework.core.MethodClassKey;
import org.springframework.web.method.HandlerMethod;
import org.springframework.web.servlet.mvc.method.RequestMappingInfo;

import dev.gatehouse.internal.exchange.Exchange;
import dev.gatehouse.internal.exchange.RequestTarget;

/**
 * What was compiled from the annotations of the handler that a request will reach. A
 * filter can only guess at that handler, so each user also says what happens
 * {@link #onWrongGuess on a wrong guess}.
 *
 * @param <T> the compiled form
 */
public final class PerHandler<T> {

	private static final AtomicInteger COUNT = new AtomicInteger();

	private final Function<HandlerMethod, @Nullable T> compiler;

	private final Map<MethodClassKey, Optional<T>> compiled = new ConcurrentHashMap<>();

	/** The request attribute with the value that is in force. */
	private final String attribute = PerHandler.class.getName() + "." + COUNT.incrementAndGet();

	/** Null while no handler has a value. */
	private volatile @Nullable Annotated<T> annotated;

	private volatile @Nullable Correction<T> correction;

	private volatile @Nullable BiConsumer<HttpServletRequest, T> check;

	PerHandler(Function<HandlerMethod, @Nullable T> compiler) {
		this.compiler = compiler;
	}

	void load(List<HandlerMappingEntry> handlers) {
		List<HandlerMappingEntry> found = handlers.stream().filter((entry) -> of(entry.handler()) != null).toList();
		if (!found.isEmpty()) {
			this.annotated = new Annotated<>(new SelectorIndex<>(found, (entry) -> entry.selector().get()),
					new SelectorIndex<>(handlers, (entry) -> entry.selector().get()),
					found.stream().flatMap((entry) -> Stream.ofNullable(of(entry.handler()))).toList());
		}
	}

	/**
	 * Say what to do when Spring MVC has chosen a handler whose value is not the one that
	 * {@link #get(HttpServletRequest)} gave, or that nobody asked for.
	 */
	public PerHandler<T> onWrongGuess(Correction<T> correction) {
		this.correction = correction;
		return this;
	}

	/**
	 * Check ahead of every handler that has a value, whatever was guessed and even if no
	 * filter ran. The check throws to stop the request.
	 */
	public PerHandler<T> beforeHandler(BiConsumer<HttpServletRequest, T> check) {
		this.check = check;
		return this;
	}

	/**
	 * The value of a handler that Spring MVC has chosen. Each is compiled once.
	 */
	public @Nullable T of(Object handler) {
		return (handler instanceof HandlerMethod method) ? this.compiled
			.computeIfAbsent(keyOf(method), (key) -> Optional.ofNullable(this.compiler.apply(method)))
			.orElse(null) : null;
	}

	static MethodClassKey keyOf(HandlerMethod handler) {
		return new MethodClassKey(handler.getMethod(), handler.getBeanType());
	}

	/**
	 * Whether a request for this handler can have a value, guessed or real. A handler
	 * that was mapped after start-up may be the only one with a value.
	 */
	boolean concerns(HandlerMethod handler) {
		return this.annotated != null || of(handler) != null;
	}

	/**
	 * Set the guess against the handler that is about to run.
	 * @param first whether it is the request's first handler, the one that was guessed at
	 * @return whether the handler may run
	 */
	@SuppressWarnings("unchecked")
	boolean confirm(HttpServletRequest request, HttpServletResponse response, Object handler, boolean first)
			throws IOException {
		T actual = of(handler);
		BiConsumer<HttpServletRequest, T> check = this.check;
		if (actual != null && check != null) {
			check.accept(request, actual);
		}
		Correction<T> correction = this.correction;
		if (correction == null || (actual == null && (!first || this.annotated == null))) {
			return true;
		}
		T guessed = (T) request.getAttribute(this.attribute);
		if (Objects.equals(guessed, actual) || Exchange.find(request) == null) {
			return true;
		}
		request.setAttribute(this.attribute, actual);
		return correction.apply(request, response, guessed, actual);
	}

	/**
	 * Guess at the request's handler. The caller is taken to apply the value.
	 */
	public @Nullable T get(HttpServletRequest request) {
		T guess = (this.annotated != null) ? guess(request, RequestTarget.of(request)) : null;
		if (guess != null && this.correction != null) {
			request.setAttribute(this.attribute, guess);
		}
		return guess;
	}

	/**
	 * Guess by the path as it is after a forward or a rewrite, not as the client sent it.
	 */
	public @Nullable T getByCurrentPath(HttpServletRequest request) {
		RequestTarget sent = RequestTarget.of(request);
		String uri = request.getRequestURI();
		String contextPath = request.getContextPath();
		return guess(request, (uri.equals(sent.getUri()) || !uri.startsWith(contextPath)) ? sent
				: RequestTarget.of(request.getMethod(), uri.substring(contextPath.length())));
	}

	private @Nullable T guess(HttpServletRequest request, RequestTarget target) {
		if (!mayApply(target)) {
			return null;
		}
		List<HandlerMappingEntry> rivals = Objects.requireNonNull(this.annotated).withRivals().all(target);
		HandlerMappingEntry chosen = (rivals.size() == 1) ? rivals.get(0) : choose(rivals, request, target);
		return (chosen != null) ? of(chosen.handler()) : get(target);
	}

	/**
	 * Go by method and path alone.
	 */
	public @Nullable T get(RequestTarget target) {
		Annotated<T> annotated = this.annotated;
		HandlerMappingEntry entry = (annotated != null) ? annotated.withRivals().mostSpecific(target) : null;
		return (entry != null) ? of(entry.handler()) : null;
	}

	/**
	 * Whether any handler with the annotation is mapped to this method and path.
	 */
	public boolean mayApply(RequestTarget target) {
		Annotated<T> annotated = this.annotated;
		return annotated != null && annotated.index().mostSpecific(target) != null;
	}

	/**
	 * Every compiled form, once start-up has found them.
	 */
	public List<T> values() {
		Annotated<T> annotated = this.annotated;
		return (annotated != null) ? annotated.values() : List.of();
	}

	private @Nullable HandlerMappingEntry choose(List<HandlerMappingEntry> rivals, HttpServletRequest request,
			RequestTarget target) {
		MappingPreview preview = new MappingPreview(request, target, rivals.get(0).servletPath());
		HandlerMappingEntry best = null;
		RequestMappingInfo bestMatch = null;
		for (HandlerMappingEntry rival : rivals) {
			try {
				preview.resolveVersion(rival.versions());
				RequestMappingInfo match = rival.info().getMatchingCondition(preview);
				int rank = (match == null) ? 1 : (bestMatch == null) ? -1 : match.compareTo(bestMatch, preview);
				if (rank < 0 || (rank == 0 && of(rival.handler()) != null)) {
					best = rival;
					bestMatch = match;
				}
			}
			catch (RuntimeException | LinkageError ex) {
				// The version is invalid, or a custom condition needs more than a filter
				// can give it.
				return null;
			}
		}
		return best;
	}

	/**
	 * Puts right a filter's wrong guess, before the handler runs.
	 *
	 * @param <T> the compiled form
	 */
	@FunctionalInterface
	public interface Correction<T> {

		/**
		 * Apply the handler's rule late, or throw. This is also called where the stage is
		 * off, and for the handler of a forward or include if that has a value.
		 * @param guessed what is in force so far
		 * @param actual what the handler asks for
		 * @return true to go on, or false if the request has been answered
		 */
		boolean apply(HttpServletRequest request, HttpServletResponse response, @Nullable T guessed, @Nullable T actual)
				throws IOException;

	}

	/**
	 * The handlers that have a value.
	 */
	private record Annotated<T>(SelectorIndex<HandlerMappingEntry> index, SelectorIndex<HandlerMappingEntry> withRivals,
			List<T> values) {
	}

}
