package dev.gatehouse.upload;

import java.util.List;
import java.util.Map;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.jspecify.annotations.Nullable;

import dev.gatehouse.internal.body.ContentFilter;
import dev.gatehouse.internal.body.ContentType;
import dev.gatehouse.internal.body.MultipartHandover;
import dev.gatehouse.internal.body.Refusals;
import dev.gatehouse.internal.body.WireSource;
import dev.gatehouse.internal.exchange.RequestTarget;
import dev.gatehouse.internal.route.PerRoute;

final class DefaultUploadFilter extends ContentFilter implements UploadFilter {

	private final PerRoute<UploadRules> rules;

	DefaultUploadFilter(PerRoute<UploadRules> rules, Refusals refusals) {
		super(refusals);
		this.rules = rules;

	}

	@Override
	protected HttpServletRequest admit(HttpServletRequest request, HttpServletResponse response) {
		ContentType type = ContentType.of(request.getContentType());
		UploadRules rules = type.isMultipart() ? this.rules.get(request) : null;
		if (rules == null) {
			return request;
		}
		long length = request.getContentLengthLong();
		if (length < 0 && !WireSource.mayHaveBody(request, length)) {
			// MockMvc's uploads are parts without a body.
			return request;
		}
		MultipartHandover handover = MultipartHandover.of(request);
		rules = rules.within(handover.getHandlerLimit());
		if (length > rules.request().bytes()) {
			throw rules.request().refusal();
		}
		handover.accept(rules.request());
		return new UploadRequest(request, response, this.refusals, type, rules, handover);
	}

	@Override
	public String summary() {
		UploadRules global = this.rules.getGlobal();
		return (global != null) ? "files up to " + global.file() + ", requests up to " + global.request()
				: "on some routes";
	}

	@Override
	public List<String> warnings() {
		return this.rules.values()
			.stream()
			.filter((rules) -> rules.fileSizeChosen() && rules.file().bytes() > rules.request().bytes()
					&& rules.file().bytes() != Long.MAX_VALUE)
			.map((rules) -> "No file can reach the gatehouse.upload.max-file-size of " + rules.file()
					+ " where max-request-size is " + rules.request() + ".")
			.distinct()
			.toList();
	}

	@Override
	public @Nullable Map<String, Object> explain(RequestTarget target) {
		return this.rules.explain(target, UploadRules::describe);
	}

}
