package dev.gatehouse.body;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

import jakarta.servlet.DispatcherType;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.jspecify.annotations.Nullable;

import org.springframework.http.HttpEntity;
import org.springframework.util.LinkedMultiValueMap;
import org.springframework.util.MultiValueMap;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.method.HandlerMethod;
import org.springframework.web.servlet.HandlerMapping;

import dev.gatehouse.ProblemException;
import dev.gatehouse.internal.body.BodyRefusals;
import dev.gatehouse.internal.body.ByteSource;
import dev.gatehouse.internal.body.MemoizedRead;
import dev.gatehouse.internal.body.ParameterView;
import dev.gatehouse.internal.server.ServerInput;

/**
 * A URL-encoded form, parsed when the server would parse it. Spring reads some forms from
 * the stream instead: those that Boot's form filter takes, and a POST's that has a query
 * string. Where need be, the stream then holds the form checked and in UTF-8.
 */
final class FormBody extends DecodedBody {

	private static final Set<String> FORM_FILTER_METHODS = Set.of("PUT", "PATCH", "DELETE");

	private final boolean forFormFilter = FORM_FILTER_METHODS.contains(this.request.getMethod());

	private final @Nullable String query = this.request.getQueryString();

	private final MemoizedRead<Map<String, List<String>>> parameters = new MemoizedRead<>(this::readParameters);

	private final MemoizedRead<Boolean> streamChecked = new MemoizedRead<>(this::checkStream);

	/** The names in a form that was checked for whoever reads the stream. */
	private Set<String> streamedNames = Set.of();

	/** The form in UTF-8, once it has been parsed. */
	private byte[] parsed = new byte[0];

	private boolean rewritten;

	private boolean givenToHandler;

	FormBody(HttpServletRequest request, HttpServletResponse response, BodyRefusals refusals, BodyRules rules,
			BodyHeaders headers) {
		super(request, response, refusals, rules, headers);
	}

	@Override
	protected Map<String, List<String>> fields() throws IOException {
		this.wire.withhold();
		return this.parameters.get();
	}

	private Map<String, List<String>> readParameters() throws IOException {
		Map<String, List<String>> fields = (mayParse() && this.wire.server().parsesForm(this.request)) ? parse()
				: Map.of();
		if (!fields.isEmpty() && areParametersAlready(fields)) {
			replay(this.parsed);
			return Map.of();
		}
		return fields;
	}

	/**
	 * MockMvc gives a form as parameters and as bytes at once, and so may a filter
	 * further out that keeps the body. In a later dispatch they may be that dispatch's
	 * own.
	 */
	private boolean areParametersAlready(Map<String, List<String>> fields) {
		Map<String, String[]> given = this.request.getParameterMap();
		return (this.request.getDispatcherType() == DispatcherType.REQUEST || this.wire.server() == ServerInput.GENERIC)
				&& given.keySet().containsAll(fields.keySet())
				&& given.values().stream().mapToInt((values) -> values.length).sum() > ParameterRules.count(this.query);
	}

	/**
	 * A form that has been parsed is there once more for a handler's body argument, which
	 * would otherwise be missing.
	 */
	@Override
	protected void beforeTaking() throws IOException {
		super.beforeTaking();
		this.streamChecked.get();
		if (this.parsed.length > 0 && !this.givenToHandler && isWantedAsArgument()) {
			this.givenToHandler = true;
			replay(this.parsed);
		}
	}

	private boolean isWantedAsArgument() {
		return this.request
			.getAttribute(HandlerMapping.BEST_MATCHING_HANDLER_ATTRIBUTE) instanceof HandlerMethod handler
				&& Stream.of(handler.getMethodParameters())
					.anyMatch((parameter) -> parameter.hasParameterAnnotation(RequestBody.class)
							|| HttpEntity.class.isAssignableFrom(parameter.getParameterType()));
	}

	@Override
	protected void restart() {
		super.restart();
		if (this.rewritten) {
			replay(this.parsed);
		}
	}

	private boolean checkStream() throws IOException {
		if (!this.parameters.isDone() && needsRewriting()) {
			this.streamedNames = parse().keySet();
			replay(this.parsed);
		}
		return true;
	}

	/**
	 * Tools such as curl send any bytes under this type, so a POST is left alone if it
	 * can be.
	 */
	private boolean needsRewriting() {
		if (this.forFormFilter || !charset().equals(StandardCharsets.UTF_8)) {
			return true;
		}
		if (this.query == null) {
			return false;
		}
		byte[] head = stream().peek();
		return reviewsParameters() || ByteOrderMark.of(head, head.length) != null;
	}

	@Override
	boolean isRewritten() {
		try {
			if (this.forFormFilter || this.query != null) {
				// Spring asks for the length before it asks for the stream.
				this.streamChecked.get();
			}
			return this.rewritten || !charset().equals(StandardCharsets.UTF_8);
		}
		catch (IOException | ProblemException ex) {
			// It is thrown again at whoever reads.
			return false;
		}
	}

	private Map<String, List<String>> parse() throws IOException {
		this.wire.withhold();
		byte[] sent = readAll(stream()::read, this.rules.formLimit());
		boolean marked = ByteOrderMark.of(sent, sent.length) != null;
		byte[] bytes = marked
				? readAll(new TextSource(ByteSource.of(sent), StandardCharsets.UTF_8, null, -1), this.rules.formLimit())
				: sent;
		Charset charset = (marked || this.rewritten) ? StandardCharsets.UTF_8 : charset();
		Map<String, List<String>> fields = new FormParser(this.rules.parameters().max(), this.rules.maxDepth(), charset)
			.parse(bytes, ParameterRules.count(this.query));
		if ((reviewsParameters() && dropDuplicates(fields)) || !charset.equals(StandardCharsets.UTF_8)) {
			bytes = FormParser.write(fields);
		}
		this.rewritten |= bytes != sent;
		this.parsed = (this.parsed.length > 0) ? this.parsed : bytes;
		return fields;
	}

	private boolean dropDuplicates(Map<String, List<String>> fields) {
		if (this.forFormFilter) {
			// That filter adds the fields to the query's parameters, unseen from here.
			MultiValueMap<String, String> all = new LinkedMultiValueMap<>();
			ParameterView.parametersOf(this.request).forEach(all::addAll);
			fields.forEach(all::addAll);
			this.rules.parameters().review(all);
		}
		Map<String, List<String>> before = new HashMap<>(fields);
		this.rules.parameters().review(fields);
		return !fields.equals(before);
	}

	@Override
	public void review(Map<String, List<String>> parameters) {
		if (this.forFormFilter && isTaken()) {
			// Boot's form filter will add a later value for these.
			parameters.keySet()
				.removeIf((name) -> this.streamedNames.contains(name) && !this.rules.parameters().mayRepeat(name));
		}
		super.review(parameters);
	}

}
