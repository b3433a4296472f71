package dev.gatehouse.cors;

import java.util.List;
import java.util.function.Supplier;

import org.jspecify.annotations.Nullable;

import org.springframework.http.HttpMethod;
import org.springframework.http.HttpStatus;
import org.springframework.http.server.ServerHttpResponse;
import org.springframework.web.cors.CorsConfiguration;
import org.springframework.web.cors.DefaultCorsProcessor;

import dev.gatehouse.ProblemException;
import dev.gatehouse.internal.exchange.StageHeader;

/**
 * Spring's processor for one preflight, refusing with a problem that names the cause.
 */
final class PreflightProcessor extends DefaultCorsProcessor {

	private final Supplier<String> allowedOrigin;

	PreflightProcessor(Supplier<String> allowedOrigin) {
		this.allowedOrigin = allowedOrigin;
	}

	@Override
	protected String checkOrigin(CorsConfiguration config, @Nullable String origin) {
		return this.allowedOrigin.get();
	}

	@Override
	protected List<HttpMethod> checkMethods(CorsConfiguration config, @Nullable HttpMethod method) {
		List<HttpMethod> allowed = super.checkMethods(config, method);
		if (allowed == null || method == null || !StageHeader.isToken(method.name())) {
			throw methodRefused();
		}
		return allowed;
	}

	@Override
	protected List<String> checkHeaders(CorsConfiguration config, List<String> names) {
		List<String> asked = names.stream().filter((name) -> !name.isBlank()).toList();
		List<String> allowed = super.checkHeaders(config, asked);
		// The names are sent back, and must fit in the server's response headers.
		if (allowed == null || allowed.size() < asked.size() || !allowed.stream().allMatch(StageHeader::isToken)
				|| String.join(", ", allowed).length() > 2048) {
			throw new ProblemException(HttpStatus.FORBIDDEN, "CORS_HEADER_NOT_ALLOWED",
					"Pages on other origins may not send one of these headers.");
		}
		return allowed;
	}

	/**
	 * Only an origin that cannot be parsed gets this far.
	 */
	@Override
	protected void rejectRequest(ServerHttpResponse response) {
		throw originRefused();
	}

	static ProblemException originRefused() {
		return new ProblemException(HttpStatus.FORBIDDEN, "CORS_ORIGIN_NOT_ALLOWED",
				"Pages on this origin may not call this resource.");
	}

	static ProblemException methodRefused() {
		return new ProblemException(HttpStatus.FORBIDDEN, "CORS_METHOD_NOT_ALLOWED",
				"Pages on other origins may not use this method.");
	}

}
