package dev.gatehouse.internal.body;

import java.io.IOException;
import java.util.List;
import java.util.Map;

import jakarta.servlet.DispatcherType;
import jakarta.servlet.Filter;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;

import org.springframework.web.util.WebUtils;

import dev.gatehouse.ProblemException;
import dev.gatehouse.Stage;
import dev.gatehouse.internal.StageInfo;
import dev.gatehouse.internal.StageRegistration;

/**
 * A stage that puts a {@link ContentRequest} around a request, and answers the refusals
 * that come of it in any dispatch.
 */
public abstract class ContentFilter implements Filter, StageInfo {

	protected final Refusals refusals;

	protected ContentFilter(Refusals refusals) {
		this.refusals = refusals;
	}

	/**
	 * Register a stage's filter. The application's own sees only the first dispatch.
	 */
	public static StageRegistration registration(Stage stage, Filter filter) {
		return (filter instanceof ContentFilter)
				? new StageRegistration(stage, filter, DispatcherType.ASYNC, DispatcherType.ERROR)
				: new StageRegistration(stage, filter);
	}

	/**
	 * Give the request that is to go on, or throw a {@link ProblemException}.
	 */
	protected abstract HttpServletRequest admit(HttpServletRequest request, HttpServletResponse response)
			throws IOException;

	@Override
	public final void doFilter(ServletRequest servletRequest, ServletResponse servletResponse, FilterChain chain)
			throws IOException, ServletException {
		HttpServletRequest request = (HttpServletRequest) servletRequest;
		HttpServletResponse response = (HttpServletResponse) servletResponse;
		HttpServletRequest admitted;
		try {
			admitted = (request.getDispatcherType() == DispatcherType.REQUEST) ? admit(request, response)
					: readmit(request, response);
		}
		catch (ProblemException refusal) {
			this.refusals.send(request, response, refusal);
			return;
		}
		try {
			chain.doFilter(admitted, response);
		}
		catch (IOException | ServletException | RuntimeException ex) {
			ProblemException refusal = Refusals.find(ex);
			if (refusal == null) {
				throw ex;
			}
			this.refusals.send(request, response, refusal);
		}
	}

	@SuppressWarnings("unchecked")
	private HttpServletRequest readmit(HttpServletRequest request, HttpServletResponse response) {
		if (request.getDispatcherType() == DispatcherType.ERROR
				&& request.getAttribute(ContentRequest.PARAMETERS_ATTRIBUTE) instanceof Map<?, ?> fields
				&& WebUtils.getNativeRequest(request, ContentRequest.class) == null) {
			return new ErrorPageRequest(request, response, this.refusals, (Map<String, List<String>>) fields);
		}
		return request;
	}

}
