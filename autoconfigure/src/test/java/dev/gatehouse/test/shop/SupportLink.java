package dev.gatehouse.test.shop;

import jakarta.servlet.http.HttpServletRequest;

import org.springframework.http.ProblemDetail;
import org.springframework.stereotype.Component;

import dev.gatehouse.ProblemCustomizer;

@Component
class SupportLink implements ProblemCustomizer {

	@Override
	public void customize(ProblemDetail problem, Throwable failure, HttpServletRequest request) {
		problem.setProperty("support", "/help");
	}

}
