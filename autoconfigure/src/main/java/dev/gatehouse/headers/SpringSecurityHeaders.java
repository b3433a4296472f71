package dev.gatehouse.headers;

import jakarta.servlet.Filter;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;

import org.springframework.security.config.Customizer;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.config.annotation.web.configurers.AbstractHttpConfigurer;
import org.springframework.security.config.annotation.web.configurers.HeadersConfigurer;
import org.springframework.security.web.header.HeaderWriterFilter;

import dev.gatehouse.Stage;

/**
 * Lets each of the application's security filter chains decide the headers that Spring
 * Security has defaults for.
 */
final class SpringSecurityHeaders implements Customizer<HttpSecurity> {

	@Override
	public void customize(HttpSecurity http) {
		http.with(new Configurer());
	}

	private static void settle(HttpServletRequest request, HttpServletResponse response) {
		ResponseSecurityHeaders headers = ResponseSecurityHeaders.find(request);
		if (headers != null) {
			headers.afterSpringSecurity(response);
		}
	}

	/**
	 * Runs after the application has configured the chain.
	 */
	private static final class Configurer extends AbstractHttpConfigurer<Configurer, HttpSecurity> {

		@Override
		@SuppressWarnings("unchecked")
		public void init(HttpSecurity http) {
			HeadersConfigurer<HttpSecurity> headers = http.getConfigurer(HeadersConfigurer.class);
			if (headers != null) {
				headers.addHeaderWriter(SpringSecurityHeaders::settle);
			}
			// The chain that the auth stage supplies leaves headers to this stage.
			else if (http.getSharedObject(Stage.class) != Stage.AUTH) {
				Filter filter = (request, response, chain) -> {
					settle((HttpServletRequest) request, (HttpServletResponse) response);
					chain.doFilter(request, response);
				};
				http.addFilterAt(filter, HeaderWriterFilter.class);
			}
		}

	}

}
