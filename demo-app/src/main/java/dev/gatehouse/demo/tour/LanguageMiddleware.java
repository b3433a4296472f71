package dev.gatehouse.demo.tour;

import org.springframework.http.HttpHeaders;
import org.springframework.stereotype.Component;

import dev.gatehouse.middleware.Pipeline;
import dev.gatehouse.middleware.PipelineCustomizer;
import dev.gatehouse.middleware.RequestValue;

/**
 * Picks a language for the handlers that ask for it with {@code @Use("language")}.
 */
@Component
class LanguageMiddleware implements PipelineCustomizer {

	private static final RequestValue<Language> LANGUAGE = RequestValue.of("language", Language.class);

	@Override
	public void customize(Pipeline pipeline) {
		pipeline.define("language", (request, response, chain) -> {
			Language language = request.getLocale().getLanguage().equals("fr") ? new Language("fr", "Bonjour.")
					: new Language("en", "Hello.");
			LANGUAGE.set(request, language);
			response.setHeader(HttpHeaders.CONTENT_LANGUAGE, language.tag());
			response.addHeader(HttpHeaders.VARY, HttpHeaders.ACCEPT_LANGUAGE);
			chain.doFilter(request, response);
		});
	}

	record Language(String tag, String greeting) {
	}

}
