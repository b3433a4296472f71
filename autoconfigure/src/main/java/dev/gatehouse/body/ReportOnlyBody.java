package dev.gatehouse.body;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

import jakarta.servlet.http.HttpServletRequest;
import org.jspecify.annotations.Nullable;

import org.springframework.http.HttpHeaders;
import org.springframework.http.MediaType;
import org.springframework.util.StringUtils;

import dev.gatehouse.ProblemException;
import dev.gatehouse.internal.advice.Finding;
import dev.gatehouse.internal.body.ByteSource;
import dev.gatehouse.internal.body.Charsets;
import dev.gatehouse.internal.body.ContentType;
import dev.gatehouse.internal.body.InputLimit;
import dev.gatehouse.internal.body.ObservedContent;
import dev.gatehouse.internal.body.ParameterView;
import dev.gatehouse.internal.body.ServerBodySource;
import dev.gatehouse.internal.exchange.Exchange;

/**
 * Report-only mode. The application reads the body as it was sent, while a copy goes
 * through the steps that enforcing would take, and what they object to is recorded.
 */
final class ReportOnlyBody extends ObservedContent {

	/** Nothing refuses a bomb here, so the inflating must stop somewhere. */
	private static final long MAX_INFLATED = 64 * 1024 * 1024;

	private final BodyRules rules;

	private final InputLimit limit;

	private final Exchange exchange;

	private final ContentType type;

	private final JsonShape json;

	private final byte[] scratch = new byte[4096];

	private ByteBuffer pending = ByteBuffer.allocate(0);

	private @Nullable ByteSource bytes;

	private @Nullable TextSource text;

	private final long declaredLength;

	private long sent;

	private long size;

	private long formSize;

	private long parameters;

	private boolean parametersSeen;

	ReportOnlyBody(HttpServletRequest request, BodyRules rules) {
		super(request);
		this.rules = rules;
		this.limit = rules.limit().forHandler(request);
		this.exchange = Exchange.of(request);
		this.type = ContentType.of(request.getContentType());
		this.json = new JsonShape(rules.maxDepth().withMax(Long.MAX_VALUE), rules.strictJson());
		this.declaredLength = request.getContentLengthLong();
		this.parameters = ParameterRules.count(request.getQueryString());
		if (ServerBodySource.mayHaveBody(request)) {
			begin();
		}
		this.exchange.onComplete((outcome) -> end());
	}

	private void begin() {
		if (this.rules.refusesUnread(this.type, this.declaredLength)) {
			String sent = MediaType.APPLICATION_OCTET_STREAM_VALUE;
			advise("A body's type was not listed.", "content-types",
					Stream.concat(this.rules.contentTypes().stream().map(String::valueOf), Stream
						.of(this.type.essence().matches("[\\w.+-]{1,60}/[\\w.+-]{1,120}") ? this.type.essence() : sent))
						.toList());
		}
		try {
			BodyHeaders headers = BodyHeaders.of(this.request, this.type, this.rules);
			ByteSource source = this::take;
			if (headers.coding() != null) {
				source = headers.coding().inflate(source, this.exchange);
				note("A body was compressed, and enforcing would inflate it for the handler.");
			}
			ByteSource inflated = source;
			this.bytes = (buffer, offset, length) -> count(inflated.read(buffer, offset, length));
			if (this.rules.isText(this.type)) {
				this.text = new TextSource(this.bytes, headers.charset(this.request),
						this.type.isJson() ? this.json : null, -1);
			}
		}
		catch (ProblemException refusal) {
			advise(refusal);
		}
	}

	private int take(byte[] buffer, int offset, int length) {
		int count = Math.min(length, this.pending.remaining());
		this.pending.get(buffer, offset, count);
		return (count == 0 && this.sent == this.declaredLength) ? -1 : count;
	}

	private int count(int read) {
		this.size += Math.max(read, 0);
		return read;
	}

	@Override
	protected synchronized void onRead(byte[] bytes, int offset, int length) {
		this.sent += length;
		this.pending = ByteBuffer.wrap(bytes, offset, length);
		boolean more = true;
		while (more && this.bytes != null && this.size < Math.max(MAX_INFLATED, this.sent)) {
			try {
				more = ((this.text != null) ? this.text : this.bytes).read(this.scratch, 0, this.scratch.length) > 0;
			}
			catch (ProblemException refusal) {
				advise(refusal);
				// The size can still be told, unless it was the inflating that failed.
				this.bytes = refusal.getCode().equals("INVALID_COMPRESSED_BODY") ? null : this.bytes;
				this.text = null;
			}
			catch (IOException ex) {
				this.bytes = null;
			}
		}
		if (this.type.isForm() && !"POST".equals(this.exchange.getTarget().getMethod())) {
			// Boot's form filter is reading it.
			this.formSize = this.sent;
			this.parameters += IntStream.range(offset, offset + length).filter((i) -> bytes[i] == '=').count();
		}
	}

	@Override
	protected @Nullable Map<String, List<String>> fields() {
		if (!this.parametersSeen && !this.type.isMultipart()) {
			this.parametersSeen = true;
			// This may wait for the client, so it takes no lock.
			see(ParameterView.parametersOf(this.request));
		}
		return null;
	}

	private synchronized void see(Map<String, List<String>> all) {
		this.parameters = Math.max(this.parameters, all.values().stream().mapToLong(List::size).sum());
		if (this.type.isForm() && !isTaken()) {
			// The server has read it from its own stream.
			this.formSize = (this.declaredLength >= 0) ? this.declaredLength : FormParser.write(all).length;
		}
		this.rules.maxDepth()
			.record(this.exchange,
					all.keySet()
						.stream()
						.mapToInt((name) -> StringUtils.countOccurrencesOf(name, "["))
						.max()
						.orElse(0));
		if (all.entrySet()
			.stream()
			.anyMatch((one) -> one.getValue().size() > 1 && !this.rules.parameters().mayRepeat(one.getKey()))) {
			advise("A parameter was repeated.", "duplicate-parameters", "allow");
		}
	}

	private synchronized void end() {
		if (!this.type.isMultipart()) {
			this.limit.record(this.exchange,
					LongStream.of(this.declaredLength, this.sent, this.size, this.formSize).max().orElseThrow());
		}
		if (this.text != null && this.text.isRewritten()) {
			note("Text was not plain UTF-8, and enforcing would convert it for the handler.");
		}
		this.rules.formLimit().record(this.exchange, this.formSize);
		this.rules.parameters().max().record(this.exchange, this.parameters);
		this.rules.maxDepth().record(this.exchange, this.json.deepest());
	}

	private void advise(ProblemException refusal) {
		String code = refusal.getCode();
		if (code.equals("JSON_NOT_STRICT")) {
			advise("JSON was not an object or an array.", "strict-json", false);
		}
		else if (code.contains("CHAR") && !this.type.isForm()) {
			advise("Text was not valid in its charset.", "transcode", false);
		}
		else if (code.equals("UNSUPPORTED_CONTENT_ENCODING") && this.rules.defaultCharset() == null
				&& codingNamesCharset()) {
			advise("A Content-Encoding named a charset.", "default-charset", "UTF-8");
		}
		else {
			advise("A body's Content-Encoding or charset could not be decoded.", "enabled", false);
		}
	}

	private boolean codingNamesCharset() {
		String codings = this.request.getHeader(HttpHeaders.CONTENT_ENCODING);
		return Stream.of(StringUtils.tokenizeToStringArray(codings, ","))
			.anyMatch((token) -> Charsets.find(token) != null);
	}

	private void advise(String reason, String key, Object value) {
		this.rules.settings().recordForReview(this.exchange, reason, key, value);
	}

	private void note(String text) {
		this.rules.settings().advice().record(this.exchange, Finding.note(text));
	}

}
