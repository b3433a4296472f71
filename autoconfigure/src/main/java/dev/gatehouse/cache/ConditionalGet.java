package dev.gatehouse.cache;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;

import org.springframework.http.HttpHeaders;
import org.springframework.web.context.request.ServletWebRequest;

/**
 * Gives a body its ETag, and spares it to a client that has it already.
 */
final class ConditionalGet {

	private static final byte[] NO_BODY = {};

	private ConditionalGet() {
	}

	static void tag(byte[] body, HandlerHeaders headers) {
		if (!headers.response().containsHeader(HttpHeaders.ETAG)) {
			String tag = '"' + Digests.of(body).substring(0, 27) + '"';
			headers.response().setHeader(HttpHeaders.ETAG, tag);
			headers.record(HttpHeaders.ETAG, tag, true);
		}
	}

	/**
	 * The body to send, which is empty if the response has become a 304.
	 */
	static byte[] unlessUnchanged(byte[] body, HttpServletRequest request, HttpServletResponse response) {
		Long lastModified = HttpDates.parse(response.getHeaders(HttpHeaders.LAST_MODIFIED));
		if (new ServletWebRequest(request, response).checkNotModified(response.getHeader(HttpHeaders.ETAG),
				(lastModified != null) ? lastModified : -1)) {
			response.setContentLengthLong(-1);
			response.setContentType(null);
			return NO_BODY;
		}
		// Otherwise the length is left open, since a filter may add to the body.
		if ("HEAD".equals(request.getMethod())) {
			response.setContentLength(body.length);
		}
		return body;
	}

}
