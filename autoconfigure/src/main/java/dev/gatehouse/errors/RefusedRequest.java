package dev.gatehouse.errors;

import java.util.Collections;
import java.util.Enumeration;
import java.util.Map;

import jakarta.servlet.ServletRequest;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletRequestWrapper;
import org.jspecify.annotations.Nullable;

import dev.gatehouse.internal.exchange.Exchange;
import dev.gatehouse.internal.problem.ErrorProgress;

/**
 * A refused request as its error page sees it: without the form, which Spring MVC or the
 * server would otherwise read and parse after all.
 */
final class RefusedRequest extends HttpServletRequestWrapper {

	private RefusedRequest(HttpServletRequest request) {
		super(request);
	}

	static ServletRequest hideForm(ServletRequest request) {
		Exchange exchange = Exchange.find(request);
		return (exchange != null && exchange.getRefusedBy() != null && request.getContentType() != null
				&& ErrorProgress.isLeftToPage(request)) ? new RefusedRequest((HttpServletRequest) request) : request;
	}

	@Override
	public @Nullable String getContentType() {
		return null;
	}

	@Override
	public @Nullable String getParameter(String name) {
		return null;
	}

	@Override
	public String @Nullable [] getParameterValues(String name) {
		return null;
	}

	@Override
	public Map<String, String[]> getParameterMap() {
		return Map.of();
	}

	@Override
	public Enumeration<String> getParameterNames() {
		return Collections.emptyEnumeration();
	}

}
