package dev.gatehouse.internal.response;

import java.io.IOException;

import jakarta.servlet.DispatcherType;
import jakarta.servlet.Filter;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;

import org.springframework.web.context.request.async.WebAsyncManager;
import org.springframework.web.context.request.async.WebAsyncUtils;

import dev.gatehouse.internal.exchange.AsyncErrorListener;
import dev.gatehouse.internal.exchange.Exchange;
import dev.gatehouse.internal.response.ResponseProgress.End;

/**
 * Puts the {@link ResponseGate} in place, and tells it of each dispatch.
 */
public final class ResponseGateFilter implements Filter {

	private final Timers timers = new Timers("gatehouse-response");

	@Override
	public void doFilter(ServletRequest request, ServletResponse response, FilterChain chain)
			throws IOException, ServletException {
		DispatcherType type = request.getDispatcherType();
		ResponseGate gate = (type == DispatcherType.REQUEST || type == DispatcherType.ERROR)
				? new ResponseGate((HttpServletRequest) request, (HttpServletResponse) response, Exchange.of(request),
						this.timers)
				: ResponseGate.find(request);
		if (gate == null) {
			chain.doFilter(request, response);
		}
		else if (type == DispatcherType.INCLUDE) {
			include(gate, request, response, chain);
		}
		else if (type == DispatcherType.FORWARD) {
			chain.doFilter(request, response);
			// The server is about to close the response, and nothing has failed.
			if (!request.isAsyncStarted() && gate.progress().getEnd() == End.NONE) {
				gate.progress().ended(End.CLOSED);
			}
		}
		else {
			dispatch(gate, request, (type == DispatcherType.ASYNC) ? gate.rewrap(response) : gate, chain);
		}
	}

	private static void include(ResponseGate gate, ServletRequest request, ServletResponse response, FilterChain chain)
			throws IOException, ServletException {
		gate.including(1);
		try {
			chain.doFilter(request, response);
		}
		finally {
			gate.including(-1);
		}
	}

	private static void dispatch(ResponseGate gate, ServletRequest request, ServletResponse response, FilterChain chain)
			throws IOException, ServletException {
		ResponseProgress progress = gate.progress();
		progress.holdCloseIf(() -> gate.takesErrors() && (!request.isAsyncStarted() || comesBack(request)));
		try {
			chain.doFilter(request, response);
		}
		finally {
			// Jetty calls a request async once its connection has been broken.
			boolean async = request.isAsyncStarted() && !Exchange.of(request).isAborted();
			if (!async) {
				gate.lock().run(progress::begin);
			}
			if (async && comesBack(request)) {
				request.getAsyncContext().addListener((AsyncErrorListener) (event) -> progress.lost());
				progress.holdCloseIf(gate::takesErrors);
			}
			else {
				progress.holdCloseIf(null);
				progress.releaseClose();
			}
			gate.lock().handBack();
		}
	}

	/**
	 * Spring MVC ends its async work with a dispatch. A servlet may complete the request
	 * unseen.
	 */
	private static boolean comesBack(ServletRequest request) {
		return request.getAttribute(WebAsyncUtils.WEB_ASYNC_MANAGER_ATTRIBUTE) instanceof WebAsyncManager manager
				&& manager.isConcurrentHandlingStarted();
	}

	@Override
	public void destroy() {
		this.timers.stop();
	}

}
