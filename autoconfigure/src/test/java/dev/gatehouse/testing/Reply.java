package dev.gatehouse.testing;

import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;

import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

import org.springframework.util.StringUtils;

import static org.assertj.core.api.Assertions.assertThat;

/**
 * A response as it came off the wire.
 *
 * @param status the status
 * @param headers every line of every header
 * @param bytes the body, without chunk framing
 * @param whole whether the body ended as its framing promised
 */
public record Reply(int status, Map<String, List<String>> headers, byte[] bytes, boolean whole) {

	/**
	 * The value of a header that must not be repeated, or null.
	 */
	public String header(String name) {
		List<String> values = lines(name);
		assertThat(values).as("lines of %s", name).hasSizeLessThan(2);
		return values.isEmpty() ? null : values.get(0);
	}

	public List<String> lines(String name) {
		return this.headers.getOrDefault(name, List.of());
	}

	/**
	 * The members of a comma-separated header, over all its lines.
	 */
	public List<String> members(String name) {
		return List.of(StringUtils.tokenizeToStringArray(String.join(",", lines(name)), ","));
	}

	public String requestId() {
		return header("X-Request-Id");
	}

	public String body() {
		return new String(this.bytes, StandardCharsets.UTF_8);
	}

	public JsonNode json() {
		return JsonMapper.shared().readTree(this.bytes);
	}

	/**
	 * Assert that this is a whole problem in the one shape.
	 * @return the problem
	 */
	public JsonNode assertProblem(int status, String code) {
		assertThat(this.status).as("status of %s", this).isEqualTo(status);
		assertThat(header("Content-Type")).as("type of %s", this).isEqualTo("application/problem+json");
		assertThat(this.whole).isTrue();
		JsonNode problem = json();
		assertThat(problem.propertyNames()).contains("type", "title", "status", "detail", "code");
		assertThat(problem.path("status").asInt()).isEqualTo(status);
		assertThat(problem.path("code").asString()).as("code of %s", this).isEqualTo(code);
		assertThat(problem.path("requestId").asString(null)).isEqualTo(requestId());
		return problem;
	}

	@Override
	public String toString() {
		return this.status + " " + this.headers + " " + StringUtils.truncate(body(), 600);
	}

}
