package dev.gatehouse.auth;

import java.time.Instant;
import java.util.Date;
import java.util.List;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.JWSSigner;
import com.nimbusds.jose.crypto.MACSigner;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.SignedJWT;

import dev.gatehouse.testing.Call;
import dev.gatehouse.testing.Reply;

/**
 * Secrets and keys for the tests, and tokens made without the code under test.
 */
final class Credentials {

	static final String SECRET = "current-secret-0123456789-0123456789-0123456789-0123456789-0123456789";

	static final String OLD_SECRET = "previous-secret-0123456789-0123456789";

	static final String KEY = "test";

	/** The output of {@code printf test | sha256sum}. */
	static final String KEY_HASH = "9f86d081884c7d659a2feaa0c55ad015a3bf4f1b2b0b822cd15d6c15b0f00a08";

	private Credentials() {
	}

	static JWTClaimsSet.Builder claims(String subject, String... roles) {
		return new JWTClaimsSet.Builder().subject(subject)
			.issuer("https://login.example")
			.audience("notes")
			.claim("roles", List.of(roles))
			.expirationTime(in(3600));
	}

	static Date in(int seconds) {
		return Date.from(Instant.now().plusSeconds(seconds));
	}

	static String bearer(String subject, String... roles) {
		return bearer(claims(subject, roles));
	}

	static String bearer(JWTClaimsSet.Builder claims) {
		return bearer(claims, JWSAlgorithm.HS256, SECRET);
	}

	static String bearer(JWTClaimsSet.Builder claims, JWSAlgorithm algorithm, String secret) {
		try {
			return bearer(claims, new JWSHeader(algorithm), new MACSigner(secret));
		}
		catch (JOSEException ex) {
			throw new IllegalStateException(ex);
		}
	}

	static String bearer(JWTClaimsSet.Builder claims, JWSHeader header, JWSSigner signer) throws JOSEException {
		SignedJWT token = new SignedJWT(header, claims.build());
		token.sign(signer);
		return "Bearer " + token.serialize();
	}

	static Reply send(Call call, String authorization) {
		return ((authorization != null) ? call.header("Authorization", authorization) : call).send();
	}

}
