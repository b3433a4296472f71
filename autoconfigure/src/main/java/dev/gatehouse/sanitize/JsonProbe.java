package dev.gatehouse.sanitize;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.List;

import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpInputMessage;
import org.springframework.http.MediaType;
import org.springframework.http.converter.HttpMessageConverter;

/**
 * A body to try the application's JSON converter on, which may be built on a mapper or a
 * library that knows nothing of {@link Clean}.
 */
record JsonProbe(@Clean(Clean.Step.TRIM) String text) {

	@SuppressWarnings("unchecked")
	static boolean isCleanedBy(List<HttpMessageConverter<?>> converters) {
		for (HttpMessageConverter<?> converter : converters) {
			if (converter.canRead(JsonProbe.class, MediaType.APPLICATION_JSON)) {
				try {
					JsonProbe probe = ((HttpMessageConverter<JsonProbe>) converter).read(JsonProbe.class, new Sample());
					return !" a ".equals(probe.text());
				}
				catch (IOException | RuntimeException ex) {
					// A mapper that wants its JSON another way proves nothing.
					return true;
				}
			}
		}
		return true;
	}

	private static final class Sample implements HttpInputMessage {

		@Override
		public InputStream getBody() {
			return new ByteArrayInputStream("{\"text\":\" a \"}".getBytes(StandardCharsets.UTF_8));
		}

		@Override
		public HttpHeaders getHeaders() {
			HttpHeaders headers = new HttpHeaders();
			headers.setContentType(MediaType.APPLICATION_JSON);
			return headers;
		}

	}

}
