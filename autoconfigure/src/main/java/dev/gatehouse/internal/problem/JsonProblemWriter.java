package dev.gatehouse.internal.problem;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.jspecify.annotations.Nullable;

import org.springframework.boot.json.JsonWriter;
import org.springframework.http.MediaType;
import org.springframework.http.ProblemDetail;

import dev.gatehouse.ProblemWriter;

/**
 * Writes a problem as {@code application/problem+json}, whatever the client accepts.
 */
final class JsonProblemWriter implements ProblemWriter {

	@Override
	public void write(ProblemDetail problem, HttpServletRequest request, HttpServletResponse response)
			throws IOException {
		Map<String, @Nullable Object> members = new LinkedHashMap<>();
		members.put("type", Objects.toString(problem.getType(), "about:blank"));
		members.put("title", problem.getTitle());
		members.put("status", problem.getStatus());
		members.put("detail", problem.getDetail());
		members.put("instance", Objects.toString(problem.getInstance(), null));
		if (problem.getProperties() != null) {
			members.putAll(problem.getProperties());
		}
		byte[] body = JsonWriter.standard().writeToString(members).getBytes(StandardCharsets.UTF_8);
		response.setContentType(MediaType.APPLICATION_PROBLEM_JSON_VALUE);
		response.setContentLength(body.length);
		response.getOutputStream().write(body);
	}

}
