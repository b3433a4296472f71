package dev.gatehouse.auth;

import java.util.List;
import java.util.stream.Stream;

import jakarta.servlet.DispatcherType;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;

import org.springframework.context.ApplicationContext;
import org.springframework.core.ResolvableType;
import org.springframework.core.env.Environment;
import org.springframework.http.HttpHeaders;
import org.springframework.security.config.Customizer;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.config.annotation.web.configurers.AbstractHttpConfigurer;
import org.springframework.security.config.annotation.web.configurers.HeadersConfigurer;
import org.springframework.security.config.annotation.web.configurers.RequestCacheConfigurer;
import org.springframework.security.core.Authentication;
import org.springframework.security.web.DefaultSecurityFilterChain;
import org.springframework.security.web.SecurityFilterChain;
import org.springframework.security.web.context.RequestAttributeSecurityContextRepository;
import org.springframework.security.web.header.HeaderWriterFilter;
import org.springframework.security.web.header.writers.CacheControlHeadersWriter;
import org.springframework.security.web.header.writers.HstsHeaderWriter;
import org.springframework.security.web.header.writers.XContentTypeOptionsHeaderWriter;
import org.springframework.security.web.header.writers.XXssProtectionHeaderWriter;
import org.springframework.security.web.header.writers.frameoptions.XFrameOptionsHeaderWriter;
import org.springframework.security.web.util.matcher.AnyRequestMatcher;
import org.springframework.security.web.util.matcher.RequestMatcher;

import dev.gatehouse.Stage;
import dev.gatehouse.internal.advice.Mode;
import dev.gatehouse.internal.exchange.Exchange;
import dev.gatehouse.internal.route.ServedPaths;

/**
 * The chain for requests that no chain of the application's covers.
 */
final class DefaultSecurityChain {

	private DefaultSecurityChain() {
	}

	/**
	 * Build a chain that keeps no session, and so needs no CSRF token, logout or saved
	 * request.
	 */
	static SecurityFilterChain build(HttpSecurity http) {
		ApplicationContext context = http.getSharedObject(ApplicationContext.class);
		if (Mode.of(context.getEnvironment()) == Mode.ENFORCE && !isCustomized(context)) {
			leaveHeadersToTheStage(http);
		}
		return http.with(new AuthConfigurer(graphiqlPage(context)))
			.securityContext(
					(security) -> security.securityContextRepository(new RequestAttributeSecurityContextRepository()))
			.sessionManagement(AbstractHttpConfigurer::disable)
			.requestCache(RequestCacheConfigurer::disable)
			.csrf(AbstractHttpConfigurer::disable)
			.logout(AbstractHttpConfigurer::disable)
			.exceptionHandling((handling) -> handling.accessDeniedHandler((request, response, denial) -> {
				if (request.getUserPrincipal() instanceof Authentication user
						&& !(user instanceof ApiKeyAuthentication)) {
					response.addHeader(HttpHeaders.WWW_AUTHENTICATE, "Bearer error=\"insufficient_scope\"");
				}
				response.setStatus(HttpServletResponse.SC_FORBIDDEN);
			}))
			.build();
	}

	/**
	 * A browser cannot add a token to GraphiQL's page, which holds no data. Its queries
	 * need credentials like any others.
	 */
	private static RequestMatcher graphiqlPage(ApplicationContext context) {
		Environment environment = context.getEnvironment();
		if (!context.containsBean("graphQlRouterFunction")
				|| !environment.getProperty("spring.graphql.graphiql.enabled", boolean.class, false)) {
			return (request) -> false;
		}
		String path = ServedPaths.of(environment).servletPath()
				+ environment.getProperty("spring.graphql.graphiql.path", "/graphiql");
		return (request) -> "GET".equals(request.getMethod()) && request.getDispatcherType() == DispatcherType.REQUEST
				&& request.getRequestURI().equals(request.getContextPath() + path);
	}

	/**
	 * Whether a bean of the application's may have chosen headers for every chain.
	 */
	private static boolean isCustomized(ApplicationContext context) {
		return Stream
			.of(ResolvableType.forClass(HttpSecurity.class),
					ResolvableType.forClassWithGenerics(HeadersConfigurer.class, HttpSecurity.class))
			.map((subject) -> ResolvableType.forClassWithGenerics(Customizer.class, subject))
			.flatMap((type) -> Stream.of(context.getBeanNamesForType(type)))
			.anyMatch((name) -> !name.startsWith("gatehouse"));
	}

	private static void leaveHeadersToTheStage(HttpSecurity http) {
		// The headers stage gives way in every chain that lacks this mark.
		http.setSharedObject(Stage.class, Stage.AUTH);
		http.headers(AbstractHttpConfigurer::disable).addFilter(new ManagementPortHeaders());
	}

	static boolean coversEverything(SecurityFilterChain chain) {
		return chain instanceof DefaultSecurityFilterChain known
				&& known.getRequestMatcher() instanceof AnyRequestMatcher;
	}

	/**
	 * Spring Security's default headers for a separate management port, which has no
	 * headers stage.
	 */
	private static final class ManagementPortHeaders extends HeaderWriterFilter {

		ManagementPortHeaders() {
			super(List.of(new XContentTypeOptionsHeaderWriter(), new XXssProtectionHeaderWriter(),
					new CacheControlHeadersWriter(), new HstsHeaderWriter(), new XFrameOptionsHeaderWriter()));
		}

		@Override
		protected boolean shouldNotFilter(HttpServletRequest request) {
			return Exchange.find(request) != null;
		}

	}

}
