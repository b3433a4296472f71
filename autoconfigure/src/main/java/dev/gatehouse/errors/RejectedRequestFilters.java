package dev.gatehouse.errors;

import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;

import jakarta.servlet.DispatcherType;
import jakarta.servlet.Filter;
import jakarta.servlet.FilterChain;
import jakarta.servlet.RequestDispatcher;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletRequestWrapper;
import jakarta.servlet.http.HttpServletResponse;
import org.jspecify.annotations.Nullable;

import org.springframework.context.ApplicationContext;
import org.springframework.util.function.SingletonSupplier;
import org.springframework.web.context.WebApplicationContext;

import dev.gatehouse.Stage;
import dev.gatehouse.internal.exchange.Exchange;
import dev.gatehouse.internal.problem.StatusCodes;
import dev.gatehouse.internal.server.ErrorReports;
import dev.gatehouse.internal.stage.GatehouseRegistration;
import dev.gatehouse.internal.stage.StageRegistration;

/**
 * Runs the stages that lie outside this one for a request that the server kept from the
 * filters, so that it too has an ID, the security headers and an access line.
 */
final class RejectedRequestFilters implements ErrorReports {

	private static final String ATTRIBUTE = RejectedRequestFilters.class.getName();

	private static final Set<String> SHARED_FILTERS = Set.of("gatehouse-exchange", "gatehouse-response",
			"gatehouse-diagnostics");

	private final Supplier<List<Filter>> filters;

	private final ErrorResponder responder;

	private final Supplier<String> contextPath;

	RejectedRequestFilters(ErrorResponder responder, ApplicationContext context) {
		this.responder = responder;
		this.filters = SingletonSupplier.of(() -> find(context));
		this.contextPath = () -> (context instanceof WebApplicationContext web && web.getServletContext() != null)
				? web.getServletContext().getContextPath() : "";
	}

	private static List<Filter> find(ApplicationContext context) {
		return context.getBeanProvider(GatehouseRegistration.class)
			.orderedStream()
			.filter((own) -> own.isActive() && own.getOrder() < Stage.ERRORS.getOrder())
			.filter((own) -> own instanceof StageRegistration || SHARED_FILTERS.contains(own.getFilterName()))
			.map(GatehouseRegistration::getFilter)
			.toList();
	}

	static boolean ranFor(HttpServletRequest request) {
		return request.getAttribute(ATTRIBUTE) != null;
	}

	@Override
	public boolean answers(HttpServletRequest request, int status) {
		return StatusCodes.isError(status)
				&& this.responder.appliesTo(new OriginalRequest(request, this.contextPath.get()));
	}

	@Override
	public void answer(HttpServletRequest request, HttpServletResponse response, @Nullable String message,
			@Nullable Throwable failure) {
		int status = response.getStatus();
		try {
			run(request, response,
					(innerRequest, innerResponse) -> this.responder.answerStatus((HttpServletRequest) innerRequest,
							(HttpServletResponse) innerResponse, status, message, failure, false));
		}
		catch (IOException ex) {
			ServerErrorLog.debug("The client left before its error was sent", ex);
		}
		catch (ServletException | RuntimeException ex) {
			ServerErrorLog.report(request, ex, "while the server's refusal was being described");
		}
	}

	/**
	 * Run the stages around some work, unless they have seen the request already.
	 */
	void run(HttpServletRequest request, HttpServletResponse response, FilterChain work)
			throws IOException, ServletException {
		Exchange exchange = Exchange.find(request);
		if (exchange != null) {
			exchange.getHeaders().restore();
			work.doFilter(request, response);
			return;
		}
		request.setAttribute(ATTRIBUTE, Boolean.TRUE);
		FilterChain chain = work;
		List<Filter> filters = this.filters.get();
		for (int i = filters.size() - 1; i >= 0; i--) {
			Filter filter = filters.get(i);
			FilterChain next = chain;
			chain = (innerRequest, innerResponse) -> filter.doFilter(innerRequest, innerResponse, next);
		}
		chain.doFilter(new OriginalRequest(request, this.contextPath.get()), response);
	}

	/**
	 * The request as a first dispatch would have shown it.
	 */
	private static final class OriginalRequest extends HttpServletRequestWrapper {

		private final String contextPath;

		OriginalRequest(HttpServletRequest request, String contextPath) {
			super(request);
			this.contextPath = contextPath;
		}

		@Override
		public DispatcherType getDispatcherType() {
			return DispatcherType.REQUEST;
		}

		@Override
		public String getContextPath() {
			return this.contextPath;
		}

		@Override
		public String getMethod() {
			return original(RequestDispatcher.ERROR_METHOD, Objects.requireNonNullElse(super.getMethod(), "-"));
		}

		@Override
		public String getRequestURI() {
			boolean dispatched = super.getDispatcherType() == DispatcherType.ERROR;
			return original(RequestDispatcher.ERROR_REQUEST_URI,
					dispatched ? "" : Objects.requireNonNullElse(super.getRequestURI(), ""));
		}

		private String original(String attribute, String fallback) {
			return (getAttribute(attribute) instanceof String value) ? value : fallback;
		}

	}

}
