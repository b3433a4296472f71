package dev.gatehouse.demo.webhooks;

import java.nio.charset.StandardCharsets;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.HexFormat;

import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

import jakarta.servlet.http.HttpServletRequest;

import org.springframework.beans.factory.annotation.Value;
import org.springframework.stereotype.Component;

import dev.gatehouse.body.BodyVerifier;

/**
 * Accepts a body whose {@code X-Signature} is {@code sha256=} and its HMAC in
 * hexadecimal.
 */
@Component
class WebhookSignature implements BodyVerifier {

	private final SecretKeySpec key;

	WebhookSignature(@Value("${demo.webhook-secret}") String secret) {
		this.key = new SecretKeySpec(secret.getBytes(StandardCharsets.UTF_8), "HmacSHA256");
	}

	@Override
	public boolean verify(HttpServletRequest request, byte[] body) {
		String sent = request.getHeader("X-Signature");
		// In constant time, so that the signature cannot be guessed byte by byte.
		return sent != null && MessageDigest.isEqual(sign(body).getBytes(StandardCharsets.UTF_8),
				sent.getBytes(StandardCharsets.UTF_8));
	}

	private String sign(byte[] body) {
		try {
			Mac mac = Mac.getInstance(this.key.getAlgorithm());
			mac.init(this.key);
			return "sha256=" + HexFormat.of().formatHex(mac.doFinal(body));
		}
		catch (GeneralSecurityException ex) {
			throw new IllegalStateException("Every Java platform has HmacSHA256", ex);
		}
	}

}
