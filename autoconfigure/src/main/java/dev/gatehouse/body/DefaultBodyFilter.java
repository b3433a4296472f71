package dev.gatehouse.body;

import java.io.IOException;
import java.util.List;
import java.util.Map;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.jspecify.annotations.Nullable;

import org.springframework.http.HttpStatus;
import org.springframework.util.unit.DataSize;

import dev.gatehouse.Stage;
import dev.gatehouse.internal.body.ContentFilter;
import dev.gatehouse.internal.body.Refusals;
import dev.gatehouse.internal.body.WireSource;
import dev.gatehouse.internal.exchange.RequestTarget;
import dev.gatehouse.internal.problem.Problems;
import dev.gatehouse.internal.route.PerHandler;
import dev.gatehouse.internal.route.PerRoute;

final class DefaultBodyFilter extends ContentFilter implements BodyFilter {

	private static final long RISKY_GLOBAL_LIMIT = DataSize.ofMegabytes(100).toBytes();

	private final PerRoute<BodyRules> rules;

	private final PerHandler<Long> handlerLimits;

	DefaultBodyFilter(PerRoute<BodyRules> rules, PerHandler<Long> handlerLimits, Refusals refusals) {
		super(refusals);
		this.rules = rules;
		this.handlerLimits = handlerLimits;

	}

	@Override
	protected HttpServletRequest admit(HttpServletRequest request, HttpServletResponse response) throws IOException {
		BodyRules rules = this.rules.get(request);
		if (rules == null) {
			return request;
		}
		int queryParameters = ParameterRules.count(request.getQueryString());
		if (queryParameters > rules.parameters().max()) {
			throw rules.parameters().tooMany();
		}
		long length = request.getContentLengthLong();
		if (!WireSource.mayHaveBody(request, length)) {
			verify(request, rules, new byte[0]);
			return (queryParameters < 2 || rules.parameters().allowsDuplicates()) ? request
					: new QueryRequest(request, response, this.refusals, rules.parameters()).reviewed();
		}
		Body body = new Body(request, rules, length, this.handlerLimits.get(request));
		if (rules.verifier() != null) {
			verify(request, rules, body.keep());
		}
		if (body.type().isForm()) {
			return new FormRequest(request, response, this.refusals, body);
		}
		BodyRequest admitted = new BodyRequest(request, response, this.refusals, body);
		if (queryParameters > 1 && !rules.parameters().allowsDuplicates() && !body.type().isMultipart()) {
			admitted.getParameterMap();
		}
		return admitted;
	}

	private static void verify(HttpServletRequest request, BodyRules rules, byte[] body) {
		if (rules.verifier() != null && !rules.verifier().get().verify(request, body)) {
			throw Problems.refusal(Stage.BODY, HttpStatus.FORBIDDEN, "BODY_NOT_VERIFIED",
					"The request body could not be verified.");
		}
	}

	@Nullable BodyRules rulesFor(HttpServletRequest request) {
		return this.rules.get(request);
	}

	@Override
	public String summary() {
		BodyRules global = this.rules.getGlobal();
		return (global != null) ? "limit " + global.limit() : "on some routes";
	}

	@Override
	public List<String> warnings() {
		BodyRules global = this.rules.getGlobal();
		return (global == null || global.limit().bytes() < RISKY_GLOBAL_LIMIT) ? List.of()
				: List.of("gatehouse.body.limit lets any handler be sent " + global.limit()
						+ ", which it may hold in memory. Raise the limit only on the routes that need it.");
	}

	@Override
	public @Nullable Map<String, Object> explain(RequestTarget target) {
		Long own = this.handlerLimits.get(target);
		return this.rules.explain(target,
				(rules) -> rules.describe((own != null) ? rules.limit().withBytes(own) : rules.limit()));
	}

}
