package dev.gatehouse.auth;

import java.util.HexFormat;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

import org.springframework.http.HttpHeaders;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.context.SecurityContext;
import org.springframework.security.core.context.SecurityContextHolderStrategy;
import org.springframework.security.web.authentication.www.BasicAuthenticationFilter;
import org.springframework.security.web.context.RequestAttributeSecurityContextRepository;
import org.springframework.security.web.context.SecurityContextRepository;
import org.springframework.util.StringUtils;

import dev.gatehouse.ProblemException;
import dev.gatehouse.auth.AuthProperties.SchemeName;
import dev.gatehouse.internal.exchange.Exchange;
import dev.gatehouse.internal.exchange.StageHeader;
import dev.gatehouse.internal.problem.Problems;
import dev.gatehouse.internal.settings.Settings;

/**
 * An API key in a header of its own.
 */
final class ApiKeyScheme implements CredentialScheme {

	private static final Logger logger = LoggerFactory.getLogger(ApiKeyScheme.class);

	private static final String USER = ApiKeyScheme.class.getName();

	private final String header;

	private final ConfiguredApiKeys listed;

	private final @Nullable ApiKeyLookup lookup;

	private final Roles roles;

	ApiKeyScheme(AuthProperties properties, @Nullable ApiKeyLookup lookup, Roles roles, Settings settings) {
		this.header = properties.apiKeyHeader();
		if (!StageHeader.isToken(this.header) || this.header.equalsIgnoreCase(HttpHeaders.AUTHORIZATION)
				|| this.header.equalsIgnoreCase(HttpHeaders.COOKIE)) {
			throw settings.invalid("api-key-header", "An API key needs a header of its own.",
					"Use a name such as X-API-Key.");
		}
		this.listed = new ConfiguredApiKeys(properties.apiKeys(), settings.nested("api-keys"));
		this.lookup = (lookup != null) ? new CachingApiKeyLookup(lookup, properties.apiKeyCache(),
				settings.nested("api-key-cache"), System::nanoTime) : null;
		this.roles = roles;
	}

	@Override
	public SchemeName name() {
		return SchemeName.API_KEY;
	}

	@Override
	public boolean isUnforgeable(HttpServletRequest request, AccessRules rules) {
		return request.getHeader(this.header) != null;
	}

	/**
	 * Spring Security's {@code AuthenticationFilter} would change the session's ID on
	 * every request.
	 */
	@Override
	public void addFilter(HttpSecurity http, AccessRules rules, SecurityContextHolderStrategy holder,
			Problems problems) {
		SecurityContextRepository repository = new RequestAttributeSecurityContextRepository();
		http.addFilterBefore((servletRequest, servletResponse, chain) -> {
			HttpServletRequest request = (HttpServletRequest) servletRequest;
			HttpServletResponse response = (HttpServletResponse) servletResponse;
			if (request.getHeader(this.header) != null && request.getAttribute(USER) == null
					&& rules.reads(SchemeName.API_KEY, request)) {
				try {
					request.setAttribute(USER, authenticate(request));
				}
				catch (ProblemException refusal) {
					AuthProblems.send(problems, request, response, refusal);
					return;
				}
			}
			if (request.getAttribute(USER) instanceof Authentication user && request.getAttribute(TOKEN_USER) == null) {
				SecurityContext context = holder.createEmptyContext();
				context.setAuthentication(user);
				holder.setContext(context);
				repository.saveContext(context, request, response);
			}
			chain.doFilter(request, response);
		}, BasicAuthenticationFilter.class);
	}

	private Authentication authenticate(HttpServletRequest request) {
		String key = request.getHeader(this.header);
		ApiKeyOwner owner = StringUtils.hasText(key) ? find(ConfiguredApiKeys.hash(key)) : null;
		if (owner == null) {
			throw AuthProblems.badApiKey().withHeader(HttpHeaders.WWW_AUTHENTICATE, challenge());
		}
		Exchange exchange = Exchange.find(request);
		if (exchange != null) {
			exchange.getHeaders().add(PRIVATE);
		}
		return new ApiKeyAuthentication(owner, this.roles.grant(owner.roles()));
	}

	private @Nullable ApiKeyOwner find(byte[] hash) {
		ApiKeyOwner owner = this.listed.find(hash);
		if (owner != null || this.lookup == null) {
			return owner;
		}
		try {
			return this.lookup.find(HexFormat.of().formatHex(hash));
		}
		catch (ProblemException ex) {
			throw ex;
		}
		catch (RuntimeException ex) {
			logger.warn("The ApiKeyLookup failed", ex);
			throw AuthProblems.unavailable(ex);
		}
	}

	@Override
	public String challenge() {
		return "ApiKey header=\"" + this.header + "\"";
	}

	@Override
	public String summary() {
		return "API keys (" + this.listed.size() + " listed" + ((this.lookup != null) ? ", ApiKeyLookup bean)" : ")");
	}

}
