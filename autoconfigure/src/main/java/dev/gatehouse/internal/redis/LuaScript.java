package dev.gatehouse.internal.redis;

import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;

/**
 * A script for {@link SharedRedis}. It must return a flat table of integers and strings,
 * which arrive as {@code Long} and {@code byte[]}.
 */
public final class LuaScript {

	private final byte[] source;

	private final String digest;

	public LuaScript(String source) {
		this.source = source.getBytes(StandardCharsets.UTF_8);
		try {
			this.digest = HexFormat.of().formatHex(MessageDigest.getInstance("SHA-1").digest(this.source));
		}
		catch (NoSuchAlgorithmException ex) {
			throw new IllegalStateException(ex);
		}
	}

	byte[] source() {
		return this.source;
	}

	String digest() {
		return this.digest;
	}

	/**
	 * Whether a failure says that Redis has not seen the script, or has forgotten it.
	 */
	static boolean isUnknown(Throwable failure) {
		for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
			if (cause.getMessage() != null && cause.getMessage().contains("NOSCRIPT")) {
				return true;
			}
		}
		return false;
	}

}
