package dev.gatehouse.body;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.Reader;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.Callable;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import tools.jackson.databind.JsonNode;

import org.springframework.http.HttpHeaders;
import org.springframework.util.FileCopyUtils;
import org.springframework.util.MultiValueMap;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestHeader;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;

import dev.gatehouse.ProblemException;

import static org.assertj.core.api.Assertions.assertThat;

/**
 * Handlers that answer with what they were given, at the root and under any one segment.
 */
@RestController
@RequestMapping({ "", "/{route}" })
class Echo {

	static final String FORM = "application/x-www-form-urlencoded";

	@RequestMapping("/count")
	long count(InputStream body) throws IOException {
		return body.transferTo(OutputStream.nullOutputStream());
	}

	@RequestMapping("/callable")
	Callable<Long> callable(HttpServletRequest request) {
		return () -> count(request.getInputStream());
	}

	@RequestMapping("/first-byte")
	void firstByte(InputStream body, HttpServletResponse response) throws IOException {
		String answer = Integer.toString(body.read());
		response.setContentLength(answer.length());
		response.getOutputStream().print(answer);
	}

	@RequestMapping("/stubborn")
	int stubborn(InputStream body) throws IOException {
		int total = 0;
		for (int attempt = 0; attempt < 100; attempt++) {
			try {
				total += Math.max(body.read(new byte[300]), 0);
			}
			catch (ProblemException ex) {
				assertThat(ex.getCode()).isEqualTo("BODY_TOO_LARGE");
			}
		}
		return total;
	}

	@RequestMapping("/bytes")
	byte[] bytes(@RequestBody byte[] body) {
		return body;
	}

	@RequestMapping("/text")
	String text(@RequestBody String body) {
		return body;
	}

	@RequestMapping("/reader")
	String reader(Reader body) throws IOException {
		return FileCopyUtils.copyToString(body);
	}

	@RequestMapping("/json")
	Named json(@RequestBody Named body) {
		return body;
	}

	@RequestMapping("/tree")
	JsonNode tree(@RequestBody JsonNode body) {
		return body;
	}

	@RequestMapping("/parameters")
	Map<String, List<String>> parameters(@RequestParam MultiValueMap<String, String> parameters) {
		return new LinkedHashMap<>(parameters);
	}

	@RequestMapping("/form")
	Map<String, List<String>> form(@RequestBody MultiValueMap<String, String> form) {
		return new LinkedHashMap<>(form);
	}

	@RequestMapping("/headers")
	Map<String, String> headers(@RequestHeader HttpHeaders headers) {
		Map<String, String> all = new TreeMap<>();
		headers.forEach((name, values) -> all.put(name.toLowerCase(Locale.ROOT), String.join(",", values)));
		return all;
	}

	record Named(String name) {
	}

}
