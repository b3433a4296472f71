package dev.gatehouse.internal.body;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Enumeration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

import jakarta.servlet.AsyncContext;
import jakarta.servlet.DispatcherType;
import jakarta.servlet.RequestDispatcher;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletRequestWrapper;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletRequestWrapper;
import jakarta.servlet.http.HttpServletResponse;
import org.jspecify.annotations.Nullable;

import org.springframework.util.ObjectUtils;
import org.springframework.util.StringUtils;

import dev.gatehouse.ProblemException;
import dev.gatehouse.internal.exchange.Exchange;
import dev.gatehouse.internal.problem.Problems;

/**
 * A request whose content a stage reads in the server's place.
 */
public abstract class ContentRequest extends HttpServletRequestWrapper {

	/** Holds the parameters read from the content, for an error page. */
	static final String PARAMETERS_ATTRIBUTE = ContentRequest.class.getName() + ".parameters";

	private final HttpServletResponse response;

	private final Refusals refusals;

	private @Nullable BufferedReader reader;

	private @Nullable Merged merged;

	private boolean withheld;

	protected ContentRequest(HttpServletRequest request, HttpServletResponse response, Refusals refusals) {
		super(request);
		this.response = response;
		this.refusals = refusals;
	}

	/**
	 * The parameters in the content, or {@code null} to leave parameters to the server.
	 */
	protected abstract @Nullable Map<String, List<String>> contentParameters();

	/**
	 * Check or change all the parameters that the client sent.
	 */
	protected void review(Map<String, List<String>> parameters) {
	}

	/**
	 * Record what has been read of a form. The server gives an error page its own
	 * request, and would otherwise try to read the content for it.
	 */
	protected final void remember(Map<String, List<String>> contentParameters) {
		setAttribute(PARAMETERS_ATTRIBUTE, contentParameters);
		this.merged = null;
	}

	/**
	 * Keep the server from reading parameters out of the content, past every limit.
	 */
	protected final void withhold(WireSource wire) {
		if (!this.withheld) {
			wire.claim();
			this.refusals.server().keepFromParsing(this);
			this.withheld = true;
		}
	}

	final void refuse(ProblemException refusal) throws IOException {
		this.refusals.send(this, this.response, refusal);
		this.response.flushBuffer();
	}

	/**
	 * Keep a request whose listener does not answer its error from ending as a success.
	 */
	final void presumeFailure(Exception failure) {
		if (!this.response.isCommitted()) {
			this.response.setStatus((failure instanceof IOException) ? HttpServletResponse.SC_BAD_REQUEST
					: HttpServletResponse.SC_INTERNAL_SERVER_ERROR);
		}
		else if (!Problems.isAnswered(this, this.response)) {
			Exchange.of(this).abort(failure);
		}
	}

	@Override
	public BufferedReader getReader() throws IOException {
		if (this.reader == null) {
			this.reader = new BufferedReader(new InputStreamReader(getInputStream(),
					Objects.requireNonNullElse(getCharacterEncoding(), "ISO-8859-1")));
		}
		return this.reader;
	}

	@Override
	public AsyncContext startAsync() {
		// The server would go on with its own request, which has no limits.
		return startAsync(this, this.response);
	}

	@Override
	public @Nullable String getParameter(String name) {
		String[] values = getParameterValues(name);
		return ObjectUtils.isEmpty(values) ? null : values[0];
	}

	@Override
	public String @Nullable [] getParameterValues(String name) {
		Map<String, String[]> parameters = parameters();
		return (parameters != null) ? parameters.get(name) : super.getParameterValues(name);
	}

	@Override
	public Enumeration<String> getParameterNames() {
		Map<String, String[]> parameters = parameters();
		return (parameters != null) ? Collections.enumeration(parameters.keySet()) : super.getParameterNames();
	}

	@Override
	public Map<String, String[]> getParameterMap() {
		Map<String, String[]> parameters = parameters();
		return (parameters != null) ? parameters : super.getParameterMap();
	}

	private @Nullable Map<String, String[]> parameters() {
		Map<String, List<String>> content = contentParameters();
		if (content == null) {
			return null;
		}
		// Tomcat slides a dispatch's query string in beneath this wrapper.
		List<@Nullable Object> dispatch = Arrays.asList(getDispatcherType(), getQueryString(),
				getAttribute(RequestDispatcher.INCLUDE_QUERY_STRING));
		Merged merged = this.merged;
		if (merged == null || !merged.dispatch().equals(dispatch)) {
			merged = new Merged(dispatch, merge(content));
			this.merged = merged;
		}
		return merged.parameters();
	}

	private Map<String, String[]> merge(Map<String, List<String>> content) {
		Map<String, String[]> given = super.getParameterMap();
		Map<String, String[]> original = (getDispatcherType() == DispatcherType.REQUEST) ? given
				: serversRequest().getParameterMap();
		Map<String, String[]> all = new LinkedHashMap<>();
		Map<String, List<String>> sent = new LinkedHashMap<>();
		given.forEach((name, values) -> {
			// What a dispatch adds comes first, and is not the client's doing.
			int added = Math.max(0, values.length - original.getOrDefault(name, new String[0]).length);
			if (added > 0) {
				all.put(name, Arrays.copyOf(values, added));
			}
			if (added < values.length) {
				sent.put(name, new ArrayList<>(Arrays.asList(values).subList(added, values.length)));
			}
		});
		content.forEach((name, values) -> sent.computeIfAbsent(name, (key) -> new ArrayList<>()).addAll(values));
		review(sent);
		sent.forEach(
				(name, values) -> all.merge(name, values.toArray(String[]::new), StringUtils::concatenateStringArrays));
		return Collections.unmodifiableMap(all);
	}

	private ServletRequest serversRequest() {
		ServletRequest request = getRequest();
		while (request instanceof ServletRequestWrapper wrapper) {
			request = wrapper.getRequest();
		}
		return request;
	}

	private record Merged(List<@Nullable Object> dispatch, Map<String, String[]> parameters) {
	}

}
