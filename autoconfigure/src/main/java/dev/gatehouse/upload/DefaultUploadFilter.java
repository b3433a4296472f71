package dev.gatehouse.upload;

import java.io.IOException;
import java.util.List;
import java.util.Map;

import jakarta.servlet.DispatcherType;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.jspecify.annotations.Nullable;

import dev.gatehouse.internal.StageInfo;
import dev.gatehouse.internal.body.ContentType;
import dev.gatehouse.internal.body.MultipartHandover;
import dev.gatehouse.internal.body.Refusals;
import dev.gatehouse.internal.body.WireSource;
import dev.gatehouse.internal.exchange.RequestTarget;
import dev.gatehouse.internal.route.PerRoute;

final class DefaultUploadFilter implements UploadFilter, StageInfo {

	private final PerRoute<UploadRules> rules;

	private final Refusals refusals;

	DefaultUploadFilter(PerRoute<UploadRules> rules, Refusals refusals) {
		this.rules = rules;
		this.refusals = refusals;
	}

	@Override
	public void doFilter(ServletRequest servletRequest, ServletResponse servletResponse, FilterChain chain)
			throws IOException, ServletException {
		HttpServletRequest request = (HttpServletRequest) servletRequest;
		HttpServletResponse response = (HttpServletResponse) servletResponse;
		if (request.getDispatcherType() != DispatcherType.REQUEST) {
			this.refusals.resume(request, response, chain);
			return;
		}
		String header = request.getContentType();
		ContentType type = (header != null) ? ContentType.of(header) : null;
		UploadRules rules = (type != null && type.isMultipart()) ? this.rules.get(request) : null;
		long length = (rules != null) ? request.getContentLengthLong() : 0;
		// MockMvc's uploads are parts without a body.
		if (type == null || rules == null || (length < 0 && !WireSource.mayHaveBody(request, length))) {
			chain.doFilter(request, response);
			return;
		}
		MultipartHandover handover = MultipartHandover.of(request);
		rules = rules.within(handover.getHandlerLimit());
		if (length > rules.request().bytes()) {
			this.refusals.send(request, response, rules.request().refusal());
			return;
		}
		handover.accept(rules.request());
		this.refusals.proceed(new UploadRequest(request, response, this.refusals, type, rules, handover), response,
				chain);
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
