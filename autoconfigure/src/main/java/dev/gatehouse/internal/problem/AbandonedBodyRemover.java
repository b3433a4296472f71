package dev.gatehouse.internal.problem;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;

import jakarta.servlet.http.HttpServletResponse;

import org.springframework.http.HttpHeaders;

/**
 * Takes the body that a handler had begun, and the headers about it, out of a response.
 * All other headers stay: cookies, challenges and those of the stages.
 */
public final class AbandonedBodyRemover {

	private static final Set<String> HEADERS = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);

	private static final Pattern ALLOWS_CACHING = Pattern.compile("(?i)(?!.*no-store).*(public|age=\"?0*+[1-9]).*");

	static {
		HEADERS.addAll(List.of("Accept-Ranges", "Age", "Cache-Control", "CDN-Cache-Control", "Content-Digest",
				"Content-Disposition", "Content-Encoding", "Content-Language", "Content-Length", "Content-Location",
				"Content-Range", "Content-Type", "ETag", "Expires", "Last-Modified", "Location", "Repr-Digest",
				"Surrogate-Control", "Trailer", "Transfer-Encoding"));
	}

	private AbandonedBodyRemover() {
	}

	/**
	 * Only {@code reset()} undoes a {@code getWriter()} and reaches into every wrapper,
	 * so the headers that stay are carried over it.
	 */
	public static void discard(HttpServletResponse response, int newStatus) {
		Map<String, List<String>> kept = new LinkedHashMap<>();
		for (String name : response.getHeaderNames()) {
			List<String> values = new ArrayList<>(response.getHeaders(name));
			if (!values.isEmpty() && stays(name, values.get(0), newStatus)) {
				kept.put(name, values);
			}
		}
		response.reset();
		kept.forEach((name, values) -> {
			if (!values.equals(new ArrayList<>(response.getHeaders(name)))) {
				replace(response, name, values);
			}
		});
	}

	/**
	 * Take out what was said of the body, and leave the rest to the application's own
	 * answer, which may be a redirect or about a range.
	 */
	public static void removeHeaders(HttpServletResponse response) {
		for (String name : List.copyOf(response.getHeaderNames())) {
			String value = response.getHeader(name);
			if (value != null && !stays(name, value, 416) && !name.equalsIgnoreCase(HttpHeaders.LOCATION)) {
				response.setHeader(name, null);
			}
		}
		// Tomcat does not list it.
		response.setHeader(HttpHeaders.CONTENT_LENGTH, null);
	}

	static void replace(HttpServletResponse response, String name, List<String> values) {
		for (int i = 0; i < values.size(); i++) {
			if (i == 0) {
				response.setHeader(name, values.get(i));
			}
			else if (!response.getHeaders(name).contains(values.get(i))) {
				response.addHeader(name, values.get(i));
			}
		}
	}

	private static boolean stays(String name, String value, int status) {
		return !HEADERS.contains(name)
				|| (name.equalsIgnoreCase(HttpHeaders.CACHE_CONTROL) && !ALLOWS_CACHING.matcher(value).matches())
				|| (name.equalsIgnoreCase(HttpHeaders.EXPIRES) && (value.equals("0") || value.contains(" 1970 ")))
				|| (name.equalsIgnoreCase(HttpHeaders.CONTENT_RANGE) && status == 416);
	}

}
