package dev.gatehouse.parity;

import java.io.IOException;
import java.lang.reflect.Method;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;

import jakarta.servlet.AsyncContext;
import jakarta.servlet.AsyncEvent;
import jakarta.servlet.AsyncListener;
import jakarta.servlet.DispatcherType;
import jakarta.servlet.ServletOutputStream;
import jakarta.servlet.WriteListener;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

import static dev.gatehouse.parity.ResponseSteps.MUCH;
import static dev.gatehouse.parity.ResponseSteps.SOME;
import static dev.gatehouse.parity.ResponseSteps.bytes;
import static dev.gatehouse.parity.Step.args;
import static dev.gatehouse.parity.Step.samples;
import static org.assertj.core.api.Assertions.assertThatNoException;

/**
 * Asynchronous servlets: every method of the context in each of its states, listeners,
 * timeouts and non-blocking writes.
 */
class AsyncParityTests {

	private static final String CONTEXT = "context";

	private static final List<Step> CALLS = Stream
		.concat(Step
			.everyMethod(AsyncContext.class, (request, response) -> request.getAttribute(CONTEXT),
					AsyncParityTests::arguments)
			.stream()
			.filter((step) -> !step.is("dispatch[null")),
				Stream.of(Step.of("startAsync", (request, response, seen) -> request.startAsync()),
						Step.of("dispatch in its context",
								(request, response, seen) -> request.getAsyncContext()
									.dispatch(request.getServletContext(), "/all/servlet/inner")),
						new Step("isAsyncStarted", (request, response) -> request.isAsyncStarted()),
						new Step("getAsyncContext",
								(request, response) -> request.getAsyncContext() == request.getAttribute(CONTEXT))))
		.toList();

	private static List<Object[]> arguments(Method method) {
		int count = method.getParameterCount();
		return switch (method.getName()) {
			// The form with a context is a step of its own, which can name one.
			case "dispatch" ->
				(count == 1) ? samples("/all/servlet/inner?b=2") : samples((Object) args(null, "/all/servlet/inner"));
			case "addListener" -> samples((Object) Arrays.copyOf(args(new Listener()), count));
			case "createListener" -> samples(Listener.class);
			case "setTimeout" -> samples(20_000L);
			case "start" -> samples((Runnable) Thread::yield);
			default -> List.of();
		};
	}

	@ParameterizedTest
	@ValueSource(strings = { "started", "completed", "dispatched" })
	void everyMethodOfTheContext(String state) {
		Map<String, Parity> cases = new LinkedHashMap<>();
		for (Step step : CALLS) {
			cases.put(state + " " + step, Parity.of((request, response, seen) -> {
				if (request.getDispatcherType() != DispatcherType.REQUEST) {
					seen.note("dispatched to", request.getRequestURI() + Seen.describe(request.getParameterMap()));
					bytes(response, "dispatched");
					return;
				}
				AsyncContext context = begin(request, response, false, SOME);
				context.setTimeout(40_000);
				context.addListener(new Listener(seen, null));
				request.setAttribute(CONTEXT, context);
				switch (state) {
					case "completed" -> context.complete();
					case "dispatched" -> context.dispatch();
					default -> seen.note("state", state);
				}
				seen.note(step.name(), step.run(request, response));
				seen.call("write", () -> bytes(response, "more"));
				if (state.equals("started") && !step.is("dispatch")) {
					seen.call("complete", context::complete);
				}
			}).servletOnly().request((site) -> site.request("GET", "?a=1")));
		}
		cases.values().forEach((parity) -> parity.variants(Variant.PLAIN, Variant.GZIP, Variant.ALL));
		Parity.assertSame(cases);
	}

	private static AsyncContext begin(HttpServletRequest request, HttpServletResponse response, boolean wrappers,
			String text) throws IOException {
		response.setContentType("text/plain");
		bytes(response, text);
		return wrappers ? request.startAsync(request, response) : request.startAsync();
	}

	/**
	 * Compare a script for both ways to start, and for bodies that have and have not
	 * left.
	 */
	private static void assertSame(String name, AsyncScript script) {
		Map<String, Parity> cases = new LinkedHashMap<>();
		for (boolean wrappers : List.of(false, true)) {
			for (String text : List.of("", SOME, MUCH)) {
				cases.put(name + " after " + text.length() + " bytes" + (wrappers ? " with wrappers" : ""),
						parity(wrappers, text, script));
			}
		}
		Parity.assertSame(cases);
	}

	private static Parity parity(boolean wrappers, String text, AsyncScript script) {
		return Parity.of((request, response, seen) -> {
			if (request.getDispatcherType() == DispatcherType.REQUEST) {
				script.run(begin(request, response, wrappers, text), response, seen);
			}
			else if (request.getAttribute(CONTEXT) == null) {
				request.setAttribute(CONTEXT, "again");
				AsyncContext second = request.startAsync();
				bytes(second.getResponse(), SOME);
				second.dispatch();
			}
			else {
				bytes(response, "dispatched");
			}
		}).servletOnly().variants(Variant.PLAIN, Variant.GZIP, Variant.ALL);
	}

	@ParameterizedTest
	@ValueSource(strings = { "complete", "dispatch", "close" })
	void anotherThreadWritesThroughBothResponses(String end) {
		assertSame(end, (context, response, seen) -> {
			context.addListener(new Listener(seen, null));
			context.start(() -> assertThatNoException().isThrownBy(() -> {
				bytes(context.getResponse(), "one");
				bytes(response, SOME);
				bytes(context.getResponse(), "three");
				if (end.equals("close")) {
					context.getResponse().getOutputStream().close();
				}
				if (end.equals("dispatch")) {
					context.dispatch();
				}
				else {
					context.complete();
				}
			}));
		});
	}

	/**
	 * Few cases, because Tomcat looks for timeouts only once a second.
	 */
	@ParameterizedTest
	@ValueSource(strings = { "complete", "dispatch" })
	void listenerAnswersATimeout(String end) {
		parity(false, SOME, (context, response, seen) -> {
			context.setTimeout(200);
			context.addListener(new Listener(seen, (event) -> {
				bytes(event.getAsyncContext().getResponse(), "late");
				bytes(event.getSuppliedResponse(), "later");
				if (end.equals("dispatch")) {
					event.getAsyncContext().dispatch();
				}
				else {
					event.getAsyncContext().complete();
				}
			}), context.getRequest(), context.getResponse());
		}).variants(Variant.ALL).assertSame();
	}

	@Test
	void nobodyAnswersATimeout() {
		parity(true, MUCH, (context, response, seen) -> {
			context.setTimeout(200);
			context.addListener(new Listener(seen, null));
		}).variants(Variant.ALL).expecting(Difference.FAILURES).assertSame();
	}

	@Test
	void nonBlockingWrites() {
		assertSame("non-blocking", (context, response, seen) -> {
			ServletOutputStream out = context.getResponse().getOutputStream();
			AtomicInteger left = new AtomicInteger(10);
			out.setWriteListener(new WriteListener() {

				@Override
				public void onWritePossible() throws IOException {
					while (out.isReady()) {
						if (left.getAndDecrement() == 0) {
							seen.call("second listener", () -> out.setWriteListener(this));
							context.complete();
							return;
						}
						out.write(MUCH.getBytes(StandardCharsets.ISO_8859_1));
					}
				}

				@Override
				public void onError(Throwable failure) {
					seen.note("onError", failure);
					context.complete();
				}

			});
		});
	}

	private interface AsyncScript {

		void run(AsyncContext context, HttpServletResponse response, Seen seen) throws IOException;

	}

	private interface Answer {

		void give(AsyncEvent event) throws IOException;

	}

	/**
	 * Notes each event, and may answer a timeout.
	 */
	public record Listener(Seen seen, Answer answer) implements AsyncListener {

		public Listener() {
			this(new Seen(null), null);
		}

		@Override
		public void onTimeout(AsyncEvent event) throws IOException {
			this.seen.note("event", "timeout");
			if (this.answer != null) {
				this.answer.give(event);
			}
		}

		@Override
		public void onError(AsyncEvent event) {
			this.seen.note("event", event.getThrowable());
		}

		@Override
		public void onComplete(AsyncEvent event) {
			this.seen.note("event", "complete");
		}

		@Override
		public void onStartAsync(AsyncEvent event) {
			this.seen.note("event", "start");
		}

		@Override
		public String toString() {
			return "listener";
		}

	}

}
