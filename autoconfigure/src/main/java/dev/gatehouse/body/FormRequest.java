package dev.gatehouse.body;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

import jakarta.servlet.DispatcherType;
import jakarta.servlet.ServletInputStream;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.jspecify.annotations.Nullable;

import org.springframework.web.servlet.DispatcherServlet;

import dev.gatehouse.Stage;
import dev.gatehouse.internal.body.ByteSource;
import dev.gatehouse.internal.body.Charsets;
import dev.gatehouse.internal.body.GuardedInputStream;
import dev.gatehouse.internal.body.Refusals;

/**
 * A request with a URL-encoded form. The server would parse it from its own stream, past
 * every limit, so it is parsed here, when first needed. As with a server, only a POST's
 * form gives parameters; Boot's form filter reads the others from the stream.
 */
final class FormRequest extends DecodedRequest {

	private final boolean post;

	private final ParameterRules rules;

	private final @Nullable String query;

	private @Nullable Form form;

	private @Nullable RuntimeException failure;

	private @Nullable GuardedInputStream stream;

	private boolean streamIsHandlers;

	private boolean unparsed;

	FormRequest(HttpServletRequest request, HttpServletResponse response, Refusals refusals, Body body) {
		super(request, response, refusals, body);
		this.post = "POST".equals(request.getMethod());
		this.rules = body.rules().parameters();
		this.query = request.getQueryString();
		if (body.declaresOtherCharsetThanUtf8() && !FormParser.supports(body.charset())) {
			throw Charsets.unsupported(Stage.BODY);
		}
		remember(Map.of());
	}

	@Override
	protected Map<String, List<String>> contentParameters() {
		withhold(this.body.wire());
		return (this.post && !this.unparsed) ? form().parameters() : Map.of();
	}

	@Override
	protected void review(Map<String, List<String>> parameters) {
		Form form = this.form;
		if (!this.post && form != null) {
			// Boot's form filter will put the form's value after these.
			parameters.keySet().removeIf((name) -> form.fields().containsKey(name) && !this.rules.mayRepeat(name));
		}
		super.review(parameters);
	}

	@Override
	public ServletInputStream getInputStream() {
		boolean handler = getAttribute(DispatcherServlet.WEB_APPLICATION_CONTEXT_ATTRIBUTE) != null;
		if (this.stream == null || (handler && !this.streamIsHandlers && !this.unparsed)) {
			this.stream = new GuardedInputStream(this, this.body.wire(), open(handler));
			this.streamIsHandlers = handler;
		}
		return this.stream;
	}

	private ByteSource open(boolean handler) {
		if (this.form == null && this.failure == null && this.post && this.query == null && !isRewritten()) {
			// Spring would have asked for the parameters, so this reader wants bytes.
			this.unparsed = true;
			return this.body.open();
		}
		// A filter finds the stream spent once the parameters are out of it. Otherwise,
		// Boot's would add them again after a hidden method has made this a PUT.
		boolean spent = this.post && this.form != null && !handler;
		return ByteSource.of(spent ? new byte[0] : form().bytes());
	}

	@Override
	boolean isRewritten() {
		if (!this.post || this.query != null) {
			// Spring reads such a form from the stream, and asks for its length first.
			parse();
		}
		return (this.form != null) ? this.form.rewritten() : !this.body.charset().equals(StandardCharsets.UTF_8);
	}

	private Form form() {
		parse();
		if (this.failure != null) {
			throw this.failure;
		}
		return Objects.requireNonNull(this.form);
	}

	private void parse() {
		try {
			if (this.form == null && this.failure == null) {
				this.form = read();
				remember(this.form.parameters());
			}
		}
		catch (IOException ex) {
			this.failure = new UncheckedIOException(ex);
		}
		catch (RuntimeException ex) {
			this.failure = ex;
		}
	}

	private Form read() throws IOException {
		withhold(this.body.wire());
		byte[] sent = this.body.keep();
		ByteOrderMark mark = ByteOrderMark.of(sent, sent.length);
		byte[] bytes = (mark != null) ? mark.toUtf8(sent) : sent;
		Charset charset = (mark != null) ? StandardCharsets.UTF_8 : this.body.charset();
		Map<String, List<String>> fields = new FormParser(this.rules, this.body.rules().maxDepth(), charset)
			.parse(bytes, ParameterRules.count(this.query));
		boolean dropped = !this.rules.allowsDuplicates() && dropDuplicates(fields);
		if (dropped || !charset.equals(StandardCharsets.UTF_8)) {
			bytes = FormParser.write(fields);
		}
		return new Form(fields, (this.post && !isKnownToServer(fields)) ? fields : Map.of(), bytes, bytes != sent);
	}

	private boolean dropDuplicates(Map<String, List<String>> fields) {
		Map<String, List<String>> all = new LinkedHashMap<>(fields);
		if (!this.post) {
			getRequest().getParameterMap()
				.forEach((name, values) -> all.merge(name, List.of(values),
						(own, given) -> Stream.concat(given.stream(), own.stream()).toList()));
		}
		this.rules.review(all);
		Map<String, List<String>> before = Map.copyOf(fields);
		this.rules.review(fields);
		return !fields.equals(before);
	}

	/**
	 * MockMvc gives a form as parameters and as bytes at once.
	 */
	private boolean isKnownToServer(Map<String, List<String>> fields) {
		Map<String, String[]> given = getRequest().getParameterMap();
		return getDispatcherType() == DispatcherType.REQUEST && given.keySet().containsAll(fields.keySet())
				&& given.values().stream().mapToInt((values) -> values.length).sum() > ParameterRules.count(this.query);
	}

	/**
	 * A parsed form.
	 *
	 * @param fields all that it holds
	 * @param parameters those of the fields that this request adds to its parameters
	 * @param bytes the form in UTF-8
	 * @param rewritten whether those are other bytes than were sent
	 */

	private record Form(Map<String, List<String>> fields, Map<String, List<String>> parameters, byte[] bytes,
			boolean rewritten) {
	}

}
