package dev.gatehouse.internal.body;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;

import org.jspecify.annotations.Nullable;

import org.springframework.http.HttpStatus;

import dev.gatehouse.ProblemException;
import dev.gatehouse.Stage;
import dev.gatehouse.internal.problem.Problems;

/**
 * Finds the charsets that clients name, and decodes without replacing anything.
 */
public final class Charsets {

	private Charsets() {
	}

	public static Charset named(@Nullable String name, Charset fallback, Stage stage) {
		try {
			return (name != null) ? Charset.forName(name) : fallback;
		}
		catch (IllegalArgumentException ex) {
			throw unsupported(stage);
		}
	}

	public static ProblemException unsupported(Stage stage) {
		return Problems.refusal(stage, HttpStatus.UNSUPPORTED_MEDIA_TYPE, "UNSUPPORTED_CHARSET",
				"The request body's charset is not supported. Send UTF-8.");
	}

	/**
	 * The text, or {@code null} if the bytes are not valid in the charset.
	 */
	public static @Nullable String decode(byte[] bytes, int length, Charset charset) {
		String text = new String(bytes, 0, length, charset);
		if (text.indexOf('\uFFFD') < 0) {
			return text;
		}
		try {
			// The client may have sent that very character.
			return charset.newDecoder().decode(ByteBuffer.wrap(bytes, 0, length)).toString();
		}
		catch (CharacterCodingException ex) {
			return null;
		}
	}

	/**
	 * Refuse bytes that are not valid in their charset.
	 * @param where the place, such as "at byte 12"
	 */
	public static ProblemException invalid(Charset charset, String where, Stage stage) {
		return Problems
			.refusal(stage, HttpStatus.BAD_REQUEST, "INVALID_CHARACTERS",
					"The request body is not valid " + charset.name() + " " + where
							+ ". Send UTF-8, or name the real charset in Content-Type.")
			.with("charset", charset.name());
	}

}
