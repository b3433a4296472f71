package dev.gatehouse.upload;

import java.util.List;
import java.util.Map;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.jspecify.annotations.Nullable;

import dev.gatehouse.internal.body.BodyRefusals;
import dev.gatehouse.internal.body.ContentFilter;
import dev.gatehouse.internal.body.ContentType;
import dev.gatehouse.internal.body.GuardedContent;
import dev.gatehouse.internal.body.ServerBodySource;
import dev.gatehouse.internal.exchange.RequestTarget;
import dev.gatehouse.internal.route.PerRoute;
import dev.gatehouse.internal.server.ServerInput;

final class DefaultUploadFilter extends ContentFilter implements UploadFilter {

	private final PerRoute<UploadRules> rules;

	private final boolean reportOnly;

	DefaultUploadFilter(PerRoute<UploadRules> rules, BodyRefusals refusals, boolean reportOnly) {
		super(refusals);
		this.rules = rules;
		this.reportOnly = reportOnly;
	}

	@Override
	protected HttpServletRequest admit(HttpServletRequest request, HttpServletResponse response) {
		UploadRules rules = ContentType.of(request.getContentType()).isMultipart() ? this.rules.get(request) : null;
		// MockMvc's uploads are parts without a body.
		if (rules == null || !ServerBodySource.mayHaveBody(request)) {
			return request;
		}
		GuardedContent content = GuardedContent.find(request);
		if (this.reportOnly) {
			if (content != null) {
				// A verifier has taken the body, so the server cannot parse it.
				content.setParser(new DefaultUploadParser(content, rules.lifted()));
			}
			return new ReportOnlyUpload(request, rules.forServlet(ServerInput.of(request).multipartParser(request)))
				.wrap(request);
		}
		HttpServletRequest admitted = request;
		if (content == null) {
			content = new GuardedContent(request, response, this.refusals, rules.request());
			admitted = content.wrap(request);
		}
		content.setParser(new DefaultUploadParser(content, rules));
		content.checkSize();
		return admitted;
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
			.filter((rules) -> !rules.file().isDefault() && rules.file().max() > rules.request().max()
					&& rules.file().max() != Long.MAX_VALUE)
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
