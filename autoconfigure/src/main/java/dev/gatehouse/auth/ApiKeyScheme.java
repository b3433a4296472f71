package dev.gatehouse.auth;

import java.util.HexFormat;

import jakarta.servlet.http.HttpServletRequest;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

import org.springframework.http.HttpHeaders;
import org.springframework.security.core.Authentication;
import org.springframework.util.StringUtils;

import dev.gatehouse.ProblemException;
import dev.gatehouse.internal.exchange.Exchange;
import dev.gatehouse.internal.exchange.Header;
import dev.gatehouse.internal.settings.Settings;

/**
 * An API key in a header of its own.
 */
final class ApiKeyScheme implements Scheme {

	private static final Logger logger = LoggerFactory.getLogger(ApiKeyScheme.class);

	/** Shared caches know to be careful with Authorization, but not with our header. */
	private static final Header PRIVATE = Header.of(HttpHeaders.CACHE_CONTROL, "private");

	private final String header;

	private final ListedKeys listed;

	private final @Nullable ApiKeyLookup lookup;

	private final Roles roles;

	ApiKeyScheme(AuthProperties properties, @Nullable ApiKeyLookup lookup, Roles roles, Settings settings) {
		this.header = properties.apiKeyHeader();
		if (!Header.isToken(this.header) || this.header.equalsIgnoreCase(HttpHeaders.AUTHORIZATION)
				|| this.header.equalsIgnoreCase(HttpHeaders.COOKIE)) {
			throw settings.invalid("api-key-header", "An API key needs a header of its own.",
					"Use a name such as X-API-Key.");
		}
		this.listed = new ListedKeys(properties.apiKeys(), settings.nested("api-keys"));
		this.lookup = (lookup != null)
				? new CachedLookup(lookup, properties.apiKeyCache(), settings.nested("api-key-cache"), System::nanoTime)
				: null;
		this.roles = roles;
	}

	@Override
	public boolean isOffered(HttpServletRequest request) {
		return request.getHeader(this.header) != null;
	}

	@Override
	public Authentication authenticate(HttpServletRequest request) {
		String key = request.getHeader(this.header);
		ApiKeyOwner owner = StringUtils.hasText(key) ? find(ListedKeys.hash(key)) : null;
		if (owner == null) {
			throw Refusals.badApiKey().withHeader(HttpHeaders.WWW_AUTHENTICATE, challenge());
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
			throw Scheme.unavailable(ex);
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
