package dev.gatehouse.internal.body;

import java.util.Collection;
import java.util.List;
import java.util.Map;

import jakarta.servlet.ServletInputStream;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import jakarta.servlet.http.Part;
import org.jspecify.annotations.Nullable;

import dev.gatehouse.Stage;

/**
 * What an error page sees of a form or an upload: the fields read so far, and no files.
 */
final class ErrorPageRequest extends ContentRequest {

	private final Map<String, List<String>> fields;

	private final WireSource wire;

	ErrorPageRequest(HttpServletRequest request, HttpServletResponse response, Refusals refusals,
			Map<String, List<String>> fields) {
		super(request, response, refusals);
		this.fields = fields;
		this.wire = new WireSource(request, Stage.BODY);
	}

	@Override
	protected Map<String, List<String>> contentParameters() {
		withhold(this.wire);
		return this.fields;
	}

	@Override
	public ServletInputStream getInputStream() {
		return new GuardedInputStream(this, this.wire, ByteSource.of(new byte[0]));
	}

	@Override
	public Collection<Part> getParts() {
		return List.of();
	}

	@Override
	public @Nullable Part getPart(String name) {
		return null;
	}

}
