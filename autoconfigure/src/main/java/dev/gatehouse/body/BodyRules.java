package dev.gatehouse.body;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;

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
import dev.gatehouse.internal.body.ContentType;
import dev.gatehouse.internal.body.ServerLimits;
import dev.gatehouse.internal.body.SizeLimit;
import dev.gatehouse.internal.problem.Problems;
import dev.gatehouse.internal.settings.Settings;

/**
 * The body stage's settings for a route, checked and compiled.
 */
record BodyRules(SizeLimit limit, SizeLimit formLimit, boolean inflate, boolean transcode, List<MediaType> contentTypes,
		int maxDepth, boolean strictJson, ParameterRules parameters, @Nullable String verifierName,
		@Nullable Supplier<BodyVerifier> verifier) {

	static BodyRules compile(BodyProperties properties, Settings settings, ServerLimits server,
			ListableBeanFactory beans) {
		Map.of("limit", properties.limit().toBytes(), "max-form-size", properties.maxFormSize().toBytes(),
				"max-parameters", (long) properties.maxParameters(), "max-depth", (long) properties.maxDepth())
			.forEach((key, value) -> {
				if (value < 0) {
					throw settings.invalid(key, "A limit cannot be negative.",
							"Set the most that you mean to accept; there is no value for unlimited.");
				}
			});
		long formSize = properties.maxFormSize().toBytes();
		int maxParameters = settings.isSet("max-parameters") ? properties.maxParameters()
				: server.parameters(properties.maxParameters());
		String name = StringUtils.hasText(properties.verifier()) ? properties.verifier() : null;
		return new BodyRules(
				new SizeLimit(properties.limit().toBytes(), Stage.BODY, "BODY_TOO_LARGE", "The request body"),
				new SizeLimit(settings.isSet("max-form-size") ? formSize : server.formSize(formSize), Stage.BODY,
						"BODY_TOO_LARGE", "The form"),
				properties.inflate(), properties.transcode(),
				properties.contentTypes().stream().map((type) -> mediaType(type, settings)).toList(),
				properties.maxDepth(), properties.strictJson(),
				new ParameterRules(maxParameters, properties.duplicateParameters(),
						Set.copyOf(properties.repeatableParameters())),
				name, (name != null) ? verifier(name, settings, beans) : null);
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
		return Problems
			.refusal(Stage.BODY, HttpStatus.UNSUPPORTED_MEDIA_TYPE, "UNSUPPORTED_CONTENT_TYPE",
					"The request body's Content-Type must be one of: " + accepted + ".")
			.withHeader(HttpHeaders.ACCEPT, accepted);
	}

	static ProblemException tooDeep(int maxDepth) {
		return Problems
			.refusal(Stage.BODY, HttpStatus.BAD_REQUEST, "NESTING_TOO_DEEP",
					"The request is nested deeper than the limit of " + maxDepth + " levels.")
			.with("limit", maxDepth);
	}

	Map<String, Object> describe(SizeLimit limit) {
		Map<String, Object> description = new TreeMap<>(Map.of("limit", limit.toString(), "inflate", this.inflate,
				"transcode", this.transcode, "contentTypes", this.contentTypes.stream().map(String::valueOf).toList(),
				"maxParameters", this.parameters.max(), "maxDepth", this.maxDepth, "strictJson", this.strictJson,
				"duplicateParameters", this.parameters.duplicates().name().toLowerCase(Locale.ROOT)));
		if (this.verifierName != null) {
			description.put("verifier", this.verifierName);
		}
		return description;
	}

}
