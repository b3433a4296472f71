package dev.gatehouse.body;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;

import jakarta.servlet.http.HttpServletRequest;
import org.jspecify.annotations.Nullable;

import dev.gatehouse.Stage;
import dev.gatehouse.internal.body.ByteSource;
import dev.gatehouse.internal.body.Charsets;
import dev.gatehouse.internal.body.ContentType;
import dev.gatehouse.internal.body.MultipartHandover;
import dev.gatehouse.internal.body.SizeLimit;
import dev.gatehouse.internal.body.WireSource;
import dev.gatehouse.internal.exchange.Exchange;

/**
 * One request's body: what its headers declare, checked on construction, and its bytes,
 * inflated and counted.
 */
final class Body {

	/** No array can be much larger. */
	private static final long MAX_IN_MEMORY = 1L << 30;

	private final HttpServletRequest request;

	private final BodyRules rules;

	private final long declaredLength;

	private final ContentType type;

	private final @Nullable ContentCoding coding;

	private final @Nullable Charset charset;

	private final SizeLimit limit;

	private final WireSource wire;

	private final boolean typeAccepted;

	private final @Nullable MultipartHandover handover;

	private byte @Nullable [] kept;

	Body(HttpServletRequest request, BodyRules rules, long declaredLength, @Nullable Long handlerLimit) {
		this.request = request;
		this.rules = rules;
		this.declaredLength = declaredLength;
		this.type = ContentType.of(request.getContentType());
		this.typeAccepted = rules.accepts(this.type);
		// With neither a type nor a length, there may well be no body to object to.
		if (!this.typeAccepted && (declaredLength > 0 || !this.type.header().isEmpty())) {
			throw rules.unsupportedType();
		}
		this.coding = ContentCoding.of(request, rules.inflate());
		this.charset = (isText() || this.type.isForm()) ? declaredCharset(this.type) : null;
		this.limit = (handlerLimit != null) ? rules.limit().withBytes(handlerLimit) : rules.limit();
		this.wire = new WireSource(request, Stage.BODY);
		if (this.type.isMultipart()) {
			this.handover = new MultipartHandover(handlerLimit, rules.parameters()::review);
			this.handover.offer(request);
		}
		else {
			this.handover = null;
			checkDeclaredLength(this.limit);
		}
	}

	private static @Nullable Charset declaredCharset(ContentType type) {
		String name = type.parameter("charset");
		return (name != null) ? Charsets.named(name, StandardCharsets.UTF_8, Stage.BODY) : null;
	}

	private void checkDeclaredLength(SizeLimit limit) {
		if (this.declaredLength > wireAllowance(limit)) {
			throw limit.refusal();
		}
	}

	/**
	 * Compression makes random bytes a little larger. Past that, a body is padding that
	 * could go on for ever without inflating to anything.
	 */
	private long wireAllowance(SizeLimit limit) {
		long bytes = limit.bytes();
		return (this.coding != null) ? Math.max(bytes, bytes + bytes / 64 + 1024) : bytes;
	}

	/**
	 * Open the inflated bytes, under the upload stage's limit if it has taken over.
	 */
	ByteSource open() {
		SizeLimit uploadLimit = (this.handover != null) ? this.handover.getUploadLimit() : null;
		return open((uploadLimit != null) ? uploadLimit : this.limit);
	}

	private ByteSource open(SizeLimit limit) {
		if (this.kept != null) {
			return limit.guard(ByteSource.of(this.kept));
		}
		if (this.declaredLength > wireAllowance(limit)) {
			return (buffer, offset, length) -> {
				throw limit.refusal();
			};
		}
		ByteSource source = this.typeAccepted ? this.wire : this::readUntyped;
		if (this.coding != null) {
			source = this.coding.inflate(limit.guard(source, wireAllowance(limit)), Exchange.of(this.request));
		}
		return limit.guard(source);
	}

	private int readUntyped(byte[] buffer, int offset, int length) throws IOException {
		int count = this.wire.read(buffer, offset, length);
		if (count > 0) {
			throw this.rules.unsupportedType();
		}
		return count;
	}

	/**
	 * Read all the inflated bytes, and keep them for whoever opens the body next.
	 */
	byte[] keep() throws IOException {
		SizeLimit limit = (this.type.isForm() && this.rules.formLimit().bytes() < this.limit.bytes())
				? this.rules.formLimit() : this.limit;
		if (this.kept == null) {
			ByteSource source = open(limit.withBytes(Math.min(limit.bytes(), MAX_IN_MEMORY)));
			// It grows with what arrives, not with what is promised.
			ByteArrayOutputStream all = new ByteArrayOutputStream();
			byte[] buffer = new byte[4096];
			for (int count = 0; count >= 0; count = source.read(buffer, 0, buffer.length)) {
				all.write(buffer, 0, count);
			}
			this.kept = all.toByteArray();
		}
		return this.kept;
	}

	/**
	 * Whether the body is handed on as checked UTF-8.
	 */
	boolean isText() {
		return this.rules.transcode() && this.type.isText();
	}

	boolean isCompressed() {
		return this.coding != null;
	}

	boolean isLeftToUploadStage() {
		return this.handover != null && this.handover.getUploadLimit() != null;
	}

	/**
	 * The charset that the client declared or, failing that, the one to assume.
	 */
	Charset charset() {
		if (this.charset != null) {
			return this.charset;
		}
		return this.type.isJson() ? StandardCharsets.UTF_8
				: Charsets.named(this.request.getCharacterEncoding(), StandardCharsets.UTF_8, Stage.BODY);
	}

	boolean declaresOtherCharsetThanUtf8() {
		return this.charset != null && !this.charset.equals(StandardCharsets.UTF_8);
	}

	long declaredLength() {
		return this.declaredLength;
	}

	ContentType type() {
		return this.type;
	}

	BodyRules rules() {
		return this.rules;
	}

	WireSource wire() {
		return this.wire;
	}

}
