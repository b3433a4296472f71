package dev.gatehouse.body;

import java.nio.charset.Charset;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;

import jakarta.servlet.http.HttpServletRequest;
import org.jspecify.annotations.Nullable;

import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;
import org.springframework.http.InvalidMediaTypeException;
import org.springframework.http.MediaType;
import org.springframework.util.StringUtils;
import org.springframework.util.function.SingletonSupplier;

import dev.gatehouse.ProblemException;
import dev.gatehouse.Stage;
import dev.gatehouse.internal.body.Charsets;
import dev.gatehouse.internal.body.ContentType;
import dev.gatehouse.internal.body.InputLimit;
import dev.gatehouse.internal.body.InputSettings;
import dev.gatehouse.internal.body.MinimumRate;
import dev.gatehouse.internal.body.ServerLimits;
import dev.gatehouse.internal.problem.StageRefusal;
import dev.gatehouse.internal.settings.Settings;

/**
 * The body stage's settings for a route, checked and compiled.
 */
record BodyRules(InputLimit limit, InputLimit formLimit, @Nullable MinimumRate minRate, boolean inflate,
		boolean transcode, @Nullable Charset defaultCharset, List<MediaType> contentTypes, InputLimit maxDepth,
		boolean strictJson, ParameterRules parameters, @Nullable String verifierName,
		@Nullable Supplier<BodyVerifier> verifier) {

	static BodyRules compile(BodyProperties properties, InputSettings limits, ServerLimits server,
			ListableBeanFactory beans) {
		Settings settings = limits.source();
		InputLimit maxParameters = limits.count("max-parameters", properties.maxParameters(), server.parameters(),
				HttpStatus.CONTENT_TOO_LARGE, "TOO_MANY_PARAMETERS",
				"The request has more parameters than the limit of %s.");
		long minRate = (properties.minRate() != null) ? properties.minRate().toBytes() : 0;
		if (minRate < 0) {
			throw settings.invalid("min-rate", "A rate cannot be negative.",
					"Set the bytes a second, such as 1KB, or 0 to allow any.");
		}
		if (properties.minRateGrace().toMillis() < 1) {
			throw settings.invalid("min-rate-grace", "No first byte could arrive in time.",
					"Set a duration such as 5s.");
		}
		String name = StringUtils.hasText(properties.verifier()) ? properties.verifier() : null;
		return new BodyRules(
				limits.size("limit", properties.limit().toBytes(), null, "BODY_TOO_LARGE", "The request body"),
				limits.size("max-form-size", properties.maxFormSize().toBytes(), server.formSize(), "BODY_TOO_LARGE",
						"The form"),
				(minRate > 0) ? new MinimumRate(minRate, properties.minRateGrace()) : null, properties.inflate(),
				properties.transcode(), charset(properties.defaultCharset(), settings),
				properties.contentTypes().stream().map((type) -> mediaType(type, settings)).toList(),
				limits.count("max-depth", properties.maxDepth(), null, HttpStatus.BAD_REQUEST, "NESTING_TOO_DEEP",
						"The request is nested deeper than the limit of %s levels."),
				properties.strictJson(),
				new ParameterRules(maxParameters, properties.duplicateParameters(),
						Set.copyOf(properties.repeatableParameters())),
				name, (name != null) ? verifier(name, settings, beans) : null);
	}

	private static @Nullable Charset charset(@Nullable String label, Settings settings) {
		Charset charset = (label != null) ? Charsets.find(label) : null;
		if (charset == null && StringUtils.hasText(label)) {
			throw settings.invalid("default-charset", "It is not a charset.",
					"Name one such as UTF-8, windows-1252 or Shift_JIS.");
		}
		return charset;
	}

	private static MediaType mediaType(String type, Settings settings) {
		try {
			return MediaType.parseMediaType(type);
		}
		catch (InvalidMediaTypeException ex) {
			throw settings.invalid("content-types", type, "It is not a media type.",
					"Write a type and a subtype, such as application/json, application/*+json or text/*.");
		}
	}

	private static Supplier<BodyVerifier> verifier(String name, Settings settings, ListableBeanFactory beans) {
		if (!beans.containsBean(name) || !beans.isTypeMatch(name, BodyVerifier.class)) {
			String[] known = beans.getBeanNamesForType(BodyVerifier.class, true, false);
			throw settings.invalid("verifier", "No BodyVerifier bean has this name.",
					"Declare one" + ((known.length > 0) ? ", or name one of " + String.join(", ", known) : "") + ".");
		}
		return SingletonSupplier.of(() -> beans.getBean(name, BodyVerifier.class));
	}

	/**
	 * The least that a verifier needs, for report-only mode. The body is held in memory,
	 * so it has the bound of a form where the limit is lower.
	 */
	BodyRules forVerifierAlone(HttpServletRequest request) {
		long max = Math.max(this.limit.forHandler(request).max(), this.formLimit.max());
		InputLimit.setByHandler(request, null);
		return new BodyRules(this.limit.withMax(max), this.formLimit.withMax(max), null, true, false,
				this.defaultCharset, List.of(), this.maxDepth.withMax(max), false,
				new ParameterRules(this.parameters.max().withMax(max), BodyProperties.Duplicates.ALLOW, Set.of()), null,
				null);
	}

	InputSettings settings() {
		return this.limit.settings();
	}

	boolean isReportOnly() {
		return settings().advice().isReportOnly();
	}

	/**
	 * Whether a body is handed on as checked UTF-8.
	 */
	boolean isText(ContentType type) {
		return this.transcode && type.isText();
	}

	/**
	 * With neither a type nor a length, there may well be no body to object to.
	 */
	boolean refusesUnread(ContentType type, long declaredLength) {
		return !accepts(type) && (declaredLength > 0 || !type.header().isEmpty());
	}

	boolean accepts(ContentType type) {
		if (this.contentTypes.isEmpty()) {
			return true;
		}
		try {
			MediaType sent = type.essence().isEmpty() ? MediaType.APPLICATION_OCTET_STREAM
					: MediaType.parseMediaType(type.essence());
			return sent.isConcrete() && this.contentTypes.stream().anyMatch((allowed) -> allowed.includes(sent));
		}
		catch (InvalidMediaTypeException ex) {
			return false;
		}
	}

	ProblemException unsupportedType() {
		String accepted = MediaType.toString(this.contentTypes);
		return new StageRefusal(Stage.BODY, HttpStatus.UNSUPPORTED_MEDIA_TYPE, "UNSUPPORTED_CONTENT_TYPE",
				"The request body's Content-Type must be one of: " + accepted + ".")
			.withHeader(HttpHeaders.ACCEPT, accepted);
	}

	Map<String, Object> describe(InputLimit limit) {
		Map<String, Object> description = new TreeMap<>(Map.of("limit", limit.toString(), "inflate", this.inflate,
				"transcode", this.transcode, "contentTypes", this.contentTypes.stream().map(String::valueOf).toList(),
				"maxParameters", this.parameters.max().max(), "maxDepth", this.maxDepth.max(), "strictJson",
				this.strictJson, "duplicateParameters", this.parameters.duplicates().name().toLowerCase(Locale.ROOT)));
		if (this.minRate != null) {
			description.put("minRate", this.minRate.toString());
		}
		if (this.defaultCharset != null) {
			description.put("defaultCharset", this.defaultCharset.name());
		}
		return description;
	}

}
