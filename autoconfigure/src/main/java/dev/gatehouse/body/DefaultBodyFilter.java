package dev.gatehouse.body;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.jspecify.annotations.Nullable;

import org.springframework.http.HttpStatus;
import org.springframework.util.unit.DataSize;

import dev.gatehouse.Stage;
import dev.gatehouse.internal.body.BodyRefusals;
import dev.gatehouse.internal.body.ContentFilter;
import dev.gatehouse.internal.body.ContentType;
import dev.gatehouse.internal.body.GuardedContent;
import dev.gatehouse.internal.body.InputLimit;
import dev.gatehouse.internal.body.ServerBodySource;
import dev.gatehouse.internal.exchange.RequestTarget;
import dev.gatehouse.internal.problem.StageRefusal;
import dev.gatehouse.internal.route.PerHandler;
import dev.gatehouse.internal.route.PerRoute;
import dev.gatehouse.internal.route.ProtectingRules;

final class DefaultBodyFilter extends ContentFilter implements BodyFilter {

	private static final long RISKY_GLOBAL_LIMIT = DataSize.ofMegabytes(100).toBytes();

	private final PerRoute<BodyRules> rules;

	private final ProtectingRules<BodyRules> verifying;

	private final PerHandler<Long> handlerLimits;

	private final boolean reportOnly;

	DefaultBodyFilter(PerRoute<BodyRules> rules, PerHandler<Long> handlerLimits, BodyRefusals refusals,
			boolean reportOnly) {
		super(refusals);
		this.rules = rules;
		this.verifying = rules.protecting("verifier");
		this.reportOnly = reportOnly;
		this.handlerLimits = handlerLimits.onWrongGuess((request, response, guessed, actual) -> {
			GuardedContent content = GuardedContent.find(request);
			if (content instanceof DecodedBody && !reportOnly) {
				content.correctHandlerLimit(actual);
			}
			return true;
		});
	}

	@Override
	protected HttpServletRequest admit(HttpServletRequest request, HttpServletResponse response) throws IOException {
		List<BodyRules> verifiers = verifiers(this.verifying.all(request));
		BodyRules rules = this.rules.get(request);
		if (rules == null && verifiers.isEmpty()) {
			return request;
		}
		// A route that switches the stage off does not lift a verifier that it overlaps.
		rules = (rules != null) ? rules : verifiers.get(0);
		boolean hasBody = ServerBodySource.mayHaveBody(request);
		if (hasBody) {
			InputLimit.setByHandler(request, this.handlerLimits.get(request));
		}
		if (this.reportOnly) {
			HttpServletRequest watched = (hasBody || request.getQueryString() != null)
					? new ReportOnlyBody(request, rules).wrap(request) : request;
			return verifiers.isEmpty() ? watched
					: enforce(watched, response, rules.forVerifierAlone(request), verifiers, hasBody);
		}
		return enforce(request, response, rules, verifiers, hasBody);
	}

	private HttpServletRequest enforce(HttpServletRequest request, HttpServletResponse response, BodyRules rules,
			List<BodyRules> verifiers, boolean hasBody) throws IOException {
		int queryParameters = ParameterRules.count(request.getQueryString());
		rules.parameters().max().check(queryParameters);
		boolean review = queryParameters > 1 && !rules.parameters().allowsDuplicates();
		if (!hasBody && !review) {
			verify(request, verifiers, new byte[0]);
			return request;
		}
		ContentType type = ContentType.of(hasBody ? request.getContentType() : null);
		if (rules.refusesUnread(type, request.getContentLengthLong())) {
			throw rules.unsupportedType();
		}
		BodyHeaders headers = hasBody ? BodyHeaders.of(request, type, rules) : BodyHeaders.NONE;
		DecodedBody body = type.isForm() ? new FormBody(request, response, this.refusals, rules, headers)
				: new DecodedBody(request, response, this.refusals, rules, headers);
		// For parts, the upload stage or the server has other limits.
		if (!type.isMultipart()) {
			body.checkSize();
		}
		if (!verifiers.isEmpty()) {
			verify(request, verifiers, body.keep());
		}
		HttpServletRequest admitted = body.wrap(request);
		if (review && !type.isForm() && !type.isMultipart()) {
			// Whether or not anyone will ask for a parameter.
			admitted.getParameterMap();
		}
		return admitted;
	}

	/**
	 * Each verifier once, however many routes name it: one may remember what it has seen.
	 */
	private static List<BodyRules> verifiers(List<BodyRules> holding) {
		List<BodyRules> verifiers = new ArrayList<>(0);
		for (BodyRules rules : holding) {
			if (rules.verifier() != null && verifiers.stream()
				.noneMatch((other) -> Objects.equals(other.verifierName(), rules.verifierName()))) {
				verifiers.add(rules);
			}
		}
		return verifiers;
	}

	private static void verify(HttpServletRequest request, List<BodyRules> verifiers, byte[] body) {
		for (BodyRules rules : verifiers) {
			if (!Objects.requireNonNull(rules.verifier()).get().verify(request, body)) {
				throw new StageRefusal(Stage.BODY, HttpStatus.FORBIDDEN, "BODY_NOT_VERIFIED",
						"The request body could not be verified.");
			}
		}
	}

	@Nullable BodyRules rulesFor(HttpServletRequest request) {
		return this.rules.get(request);
	}

	boolean hasMinRate() {
		return this.rules.values().stream().anyMatch((rules) -> rules.minRate() != null);
	}

	@Override
	public String summary() {
		BodyRules global = this.rules.getGlobal();
		return (global != null) ? "limit " + global.limit() : "on some routes";
	}

	@Override
	public List<String> warnings() {
		BodyRules global = this.rules.getGlobal();
		if (global == null || global.limit().max() < RISKY_GLOBAL_LIMIT) {
			return List.of();
		}
		return List.of("gatehouse.body.limit lets any handler be sent " + global.limit()
				+ ", which it may hold in memory. Raise the limit only on the routes that need it.");
	}

	@Override
	public @Nullable Map<String, Object> explain(RequestTarget target) {
		Long own = this.handlerLimits.get(target);
		Map<String, Object> description = this.rules.explain(target,
				(rules) -> rules.describe((own != null) ? rules.limit().withMax(own) : rules.limit()));
		List<BodyRules> verifiers = verifiers(this.verifying.all(target));
		if (!verifiers.isEmpty()) {
			description = (description != null) ? description : verifiers.get(0).describe(verifiers.get(0).limit());
			description.put("verifier",
					verifiers.stream().map(BodyRules::verifierName).collect(Collectors.joining(", ")));
		}
		return description;
	}

}
