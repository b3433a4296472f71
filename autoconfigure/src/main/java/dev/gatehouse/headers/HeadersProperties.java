package dev.gatehouse.headers;

import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;

import org.jspecify.annotations.Nullable;

import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.boot.convert.DurationUnit;

import dev.gatehouse.internal.settings.Section;

/**
 * Settings of the headers stage.
 *
 * @param enabled Whether to set security headers.
 * @param preset Which headers are sent unless their own key is set: those for a web site,
 * or the few that matter to a JSON API. The defaults of the other keys are those of
 * "web".
 * @param reports Whether browsers report what the policies block, so that Gatehouse can
 * suggest settings.
 * @param contentSecurityPolicy Content-Security-Policy.
 * @param hsts Strict-Transport-Security, which is sent only over HTTPS.
 * @param crossOriginOpenerPolicy Value of Cross-Origin-Opener-Policy, or false for none.
 * @param crossOriginResourcePolicy Value of Cross-Origin-Resource-Policy, or false for
 * none.
 * @param crossOriginEmbedderPolicy Value of Cross-Origin-Embedder-Policy, or false for
 * none.
 * @param originAgentCluster Value of Origin-Agent-Cluster, or false for none.
 * @param referrerPolicy Value of Referrer-Policy, or false for none.
 * @param xContentTypeOptions Value of X-Content-Type-Options, or false for none.
 * @param xDnsPrefetchControl Value of X-DNS-Prefetch-Control, or false for none.
 * @param xDownloadOptions Value of X-Download-Options, or false for none.
 * @param xFrameOptions Value of X-Frame-Options, or false for none.
 * @param xPermittedCrossDomainPolicies Value of X-Permitted-Cross-Domain-Policies, or
 * false for none.
 * @param xXssProtection Value of X-XSS-Protection, or false for none.
 * @param permissionsPolicy Value of Permissions-Policy, such as "camera=(),
 * geolocation=(self)".
 * @param cacheControl Value of Cache-Control for responses that set none, such as
 * "no-store".
 * @param custom Further headers, by name. An empty value removes one.
 */
@ConfigurationProperties("gatehouse.headers")
record HeadersProperties(@DefaultValue("true") boolean enabled, @DefaultValue("web") Preset preset,
		@DefaultValue("false") boolean reports, @DefaultValue Csp contentSecurityPolicy, @DefaultValue Hsts hsts,
		@DefaultValue("same-origin") String crossOriginOpenerPolicy,
		@DefaultValue("same-origin") String crossOriginResourcePolicy,
		@DefaultValue("false") String crossOriginEmbedderPolicy, @DefaultValue("?1") String originAgentCluster,
		@DefaultValue("same-origin") String referrerPolicy, @DefaultValue("nosniff") String xContentTypeOptions,
		@DefaultValue("off") String xDnsPrefetchControl, @DefaultValue("noopen") String xDownloadOptions,
		@DefaultValue("SAMEORIGIN") String xFrameOptions, @DefaultValue("none") String xPermittedCrossDomainPolicies,
		@DefaultValue("0") String xXssProtection, @Nullable String permissionsPolicy, @Nullable String cacheControl,
		@DefaultValue Map<String, String> custom) implements Section {

	enum Preset {

		WEB, API

	}

	/**
	 * Content-Security-Policy.
	 *
	 * @param enabled Whether to send Content-Security-Policy.
	 * @param directives Sources by directive, each replacing that directive's default.
	 * False removes a directive; true adds one that takes no value.
	 * @param reportOnly Whether browsers should report violations without blocking.
	 * @param nonce Whether to give each request a nonce for inline scripts.
	 */
	record Csp(@DefaultValue("true") boolean enabled, @DefaultValue Map<String, List<String>> directives,
			@DefaultValue("false") boolean reportOnly, @DefaultValue("false") boolean nonce) {

	}

	/**
	 * Strict-Transport-Security.
	 *
	 * @param enabled Whether to send Strict-Transport-Security over HTTPS.
	 * @param maxAge How long browsers insist on HTTPS. A bare number is seconds.
	 * @param includeSubdomains Whether subdomains are covered.
	 * @param preload Whether the host may be put on browsers' preload lists.
	 */
	record Hsts(@DefaultValue("true") boolean enabled,
			@DefaultValue("365d") @DurationUnit(ChronoUnit.SECONDS) Duration maxAge,
			@DefaultValue("true") boolean includeSubdomains, @DefaultValue("false") boolean preload) {

	}

}
