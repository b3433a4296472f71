package dev.gatehouse.auth;

import java.util.Collection;
import java.util.List;
import java.util.Objects;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.KeySourceException;
import jakarta.servlet.http.HttpServletRequest;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

import org.springframework.core.convert.converter.Converter;
import org.springframework.http.HttpHeaders;
import org.springframework.security.authentication.AbstractAuthenticationToken;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.GrantedAuthority;
import org.springframework.security.oauth2.core.OAuth2AuthenticationException;
import org.springframework.security.oauth2.core.OAuth2Error;
import org.springframework.security.oauth2.core.OAuth2TokenValidatorResult;
import org.springframework.security.oauth2.jwt.BadJwtException;
import org.springframework.security.oauth2.jwt.Jwt;
import org.springframework.security.oauth2.jwt.JwtDecoder;
import org.springframework.security.oauth2.jwt.JwtDecoderInitializationException;
import org.springframework.security.oauth2.jwt.JwtException;
import org.springframework.security.oauth2.jwt.JwtValidationException;
import org.springframework.security.oauth2.server.resource.authentication.JwtAuthenticationConverter;
import org.springframework.security.oauth2.server.resource.authentication.JwtGrantedAuthoritiesConverter;
import org.springframework.security.oauth2.server.resource.web.BearerTokenResolver;
import org.springframework.security.oauth2.server.resource.web.DefaultBearerTokenResolver;
import org.springframework.util.StringUtils;

import dev.gatehouse.ProblemException;
import dev.gatehouse.internal.settings.Settings;

/**
 * A JWT in the {@code Authorization} header.
 */
final class BearerScheme implements Scheme {

	private static final Logger logger = LoggerFactory.getLogger(BearerScheme.class);

	private final BearerTokenResolver resolver = new DefaultBearerTokenResolver();

	private final JwtDecoder decoder;

	private final ClaimRules claimRules;

	private final Converter<Jwt, AbstractAuthenticationToken> converter;

	private final String summary;

	BearerScheme(JwtDecoder decoder, Converter<Jwt, AbstractAuthenticationToken> converter,
			AuthProperties.Tokens properties, Settings settings) {
		this.decoder = decoder;
		this.claimRules = new ClaimRules(properties, settings);
		this.converter = converter;
		this.summary = !(decoder instanceof TokenDecoder) ? "JWT (JwtDecoder bean)"
				: properties.secrets().isEmpty() ? "JWT (JWK set)" : "JWT (HS256)";
	}

	/**
	 * Spring Security's own conversion, with roles beside the scopes.
	 */
	static JwtAuthenticationConverter converter(RolesClaim claim, Roles roles) {
		JwtGrantedAuthoritiesConverter scopes = new JwtGrantedAuthoritiesConverter();
		JwtAuthenticationConverter converter = new JwtAuthenticationConverter();
		converter.setJwtGrantedAuthoritiesConverter((token) -> {
			List<GrantedAuthority> authorities = roles.grant(claim.read(token.getClaims()));
			authorities.addAll(scopes.convert(token));
			return authorities;
		});
		return converter;
	}

	@Override
	public boolean isOffered(HttpServletRequest request) {
		return StringUtils.startsWithIgnoreCase(request.getHeader(HttpHeaders.AUTHORIZATION), "Bearer");
	}

	@Override
	public Authentication authenticate(HttpServletRequest request) {
		Jwt token = decode(request);
		// A replaced decoder knows nothing of our settings.
		if (!(this.decoder instanceof TokenDecoder)) {
			OAuth2TokenValidatorResult result = this.claimRules.validate(token);
			if (result.hasErrors()) {
				throw refuse(result.getErrors());
			}
		}
		try {
			return Objects.requireNonNull(this.converter.convert(token));
		}
		catch (ClassCastException | IllegalArgumentException ex) {
			throw refuse(false, "a claim is of the wrong type");
		}
	}

	private Jwt decode(HttpServletRequest request) {
		try {
			return this.decoder.decode(Objects.requireNonNull(this.resolver.resolve(request)));
		}
		catch (JwtValidationException ex) {
			throw refuse(ex.getErrors());
		}
		catch (OAuth2AuthenticationException | BadJwtException ex) {
			throw refuse(false, "its form, algorithm or signature is wrong");
		}
		catch (JwtException | JwtDecoderInitializationException ex) {
			if (ex.getCause() instanceof JOSEException && !(ex.getCause() instanceof KeySourceException)) {
				throw refuse(false, "its algorithm does not suit the key");
			}
			if (!(ex.getCause() instanceof RemoteKeys.Unavailable)) {
				logger.warn("The JwtDecoder failed", ex);
			}
			throw Scheme.unavailable(ex);
		}
	}

	private static ProblemException refuse(Collection<OAuth2Error> errors) {
		List<String> faults = errors.stream().map((error) -> String.valueOf(error.getDescription())).toList();
		return refuse(faults.stream().allMatch(Refusals::saysExpired), String.join(" ", faults));
	}

	private static ProblemException refuse(boolean expired, String reason) {
		logger.debug("Refused a token: {}", reason);
		return Refusals.badToken(expired).withHeader(HttpHeaders.WWW_AUTHENTICATE, "Bearer error=\"invalid_token\"");
	}

	@Override
	public String challenge() {
		return "Bearer";
	}

	@Override
	public String summary() {
		return this.summary;
	}

}
