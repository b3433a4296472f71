package dev.gatehouse.ratelimit;

import java.security.Principal;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

import jakarta.servlet.Filter;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletRequestWrapper;
import jakarta.servlet.http.HttpServletResponse;

import org.springframework.boot.web.servlet.FilterRegistrationBean;
import org.springframework.context.annotation.Bean;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.context.request.async.DeferredResult;
import org.springframework.web.servlet.mvc.method.annotation.StreamingResponseBody;

import dev.gatehouse.ProblemException;
import dev.gatehouse.Stage;
import dev.gatehouse.testing.Call;
import dev.gatehouse.testing.Reply;

import static org.assertj.core.api.Assertions.assertThat;

/**
 * Answers any path, with the status that a request asks for.
 */
@RestController
class Handlers {

	final BlockingQueue<DeferredResult<ResponseEntity<String>>> parked = new LinkedBlockingQueue<>();

	@RequestMapping("/**")
	ResponseEntity<String> any(@RequestParam(defaultValue = "200") int status) {
		return ResponseEntity.status(status).build();
	}

	@RequestMapping("/*/throw")
	void fail() {
		throw ProblemException.unauthorized("Wrong password.");
	}

	@RequestMapping("/*/async")
	CompletableFuture<ResponseEntity<String>> async(@RequestParam int status) {
		return CompletableFuture.completedFuture(any(status));
	}

	@RequestMapping("/*/park")
	DeferredResult<ResponseEntity<String>> park() {
		DeferredResult<ResponseEntity<String>> result = new DeferredResult<>(120_000L);
		this.parked.add(result);
		return result;
	}

	@RequestMapping("/*/broken")
	StreamingResponseBody broken() {
		return (body) -> {
			// More than any buffer, so that the response has begun.
			body.write(new byte[200_000]);
			throw new IllegalStateException("Broken on purpose");
		};
	}

	@GetMapping("/*/quota")
	String quota(Quota quota) {
		return quota.getPolicy() + " " + quota.getRemaining() + "/" + quota.getLimit() + " "
				+ quota.getResetAfter().toMinutes() + "m, default " + quota.under("default").getRemaining();
	}

	/**
	 * Stands where Spring Security would, and takes the user's name from a header.
	 */
	@Bean
	static FilterRegistrationBean<Filter> logIn() {
		FilterRegistrationBean<Filter> registration = new FilterRegistrationBean<>((request, response, chain) -> {
			String user = ((HttpServletRequest) request).getHeader("X-User");
			if ("wrong".equals(user)) {
				((HttpServletResponse) response).sendError(401);
				return;
			}
			chain.doFilter(new HttpServletRequestWrapper((HttpServletRequest) request) {

				@Override
				public Principal getUserPrincipal() {
					return (user != null) ? () -> user : null;
				}

			}, response);
		});
		registration.setOrder(Stage.AUTH.getOrder());
		return registration;
	}

	/**
	 * What a response says is left under a policy.
	 */
	static long left(Reply reply, String policy) {
		Matcher member = Pattern.compile(Pattern.quote("\"" + policy + "\";r=") + "(\\d+)")
			.matcher(String.valueOf(reply.header("RateLimit")));
		assertThat(member.find()).as("%s in %s", policy, reply).isTrue();
		return Long.parseLong(member.group(1));
	}

	static List<Integer> statuses(int times, Call call) {
		return Stream.generate(() -> call.send().status()).limit(times).toList();
	}

}
