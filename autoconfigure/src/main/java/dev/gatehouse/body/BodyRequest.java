package dev.gatehouse.body;

import java.io.IOException;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;

import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import jakarta.servlet.http.Part;
import org.jspecify.annotations.Nullable;

import dev.gatehouse.internal.body.ByteSource;
import dev.gatehouse.internal.body.ContentType;
import dev.gatehouse.internal.body.GuardedInputStream;
import dev.gatehouse.internal.body.Refusals;

/**
 * A request with any body but a URL-encoded form, which it streams.
 */
final class BodyRequest extends DecodedRequest {

	private @Nullable GuardedInputStream stream;

	private @Nullable TextSource text;

	BodyRequest(HttpServletRequest request, HttpServletResponse response, Refusals refusals, Body body) {
		super(request, response, refusals, body);
	}

	@Override
	public GuardedInputStream getInputStream() {
		if (this.stream == null) {
			ByteSource source = this.body.open();
			if (this.body.isText()) {
				BodyRules rules = this.body.rules();
				TextCheck check = this.body.type().isJson() ? TextCheck.json(rules.maxDepth(), rules.strictJson())
						: TextCheck.plain();
				this.text = new TextSource(source, this.body.charset(), check,
						this.body.isCompressed() ? -1 : this.body.declaredLength());
				source = this.text;
			}
			this.stream = new GuardedInputStream(this, this.body.wire(), source);
		}
		return this.stream;
	}

	@Override
	boolean isRewritten() {
		if (!this.body.isText()) {
			return false;
		}
		if (this.body.declaresOtherCharsetThanUtf8()) {
			return true;
		}
		GuardedInputStream stream = getInputStream();
		TextSource text = Objects.requireNonNull(this.text);
		if (!text.hasBegun()) {
			// Only the first bytes can tell.
			stream.lookAhead();
		}
		return text.isRewritten();
	}

	@Override
	protected @Nullable Map<String, List<String>> contentParameters() {
		ContentType type = this.body.type();
		if (type.isMultipart() ? this.body.isLeftToUploadStage() : type.essence().contains("form")) {
			// A server may see a form in a malformed type, and read it past the limit.
			withhold(this.body.wire());
		}
		return (this.body.rules().parameters().allowsDuplicates() || this.body.isLeftToUploadStage()) ? null : Map.of();
	}

	@Override
	public Collection<Part> getParts() throws IOException, ServletException {
		if (this.body.isCompressed() && this.body.type().isMultipart()) {
			// The upload stage is off, and the server cannot inflate.
			throw ContentCoding.unsupported(false);
		}
		return super.getParts();
	}

}
