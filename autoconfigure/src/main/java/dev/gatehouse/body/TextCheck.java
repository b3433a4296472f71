package dev.gatehouse.body;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;

import org.springframework.http.HttpStatus;

import dev.gatehouse.ProblemException;
import dev.gatehouse.Stage;
import dev.gatehouse.internal.body.Charsets;
import dev.gatehouse.internal.problem.Problems;

/**
 * Checks in one pass, over pieces of any size, that bytes are UTF-8 and that JSON keeps
 * to its permitted shape. Syntax is left to the application's parser.
 */
final class TextCheck {

	private static final boolean[] NOTABLE_IN_TEXT = notable("");

	private static final boolean[] NOTABLE_IN_JSON = notable("\"\\[]{}");

	private final boolean[] notable;

	private final int maxDepth;

	private boolean awaitsContainer;

	private long seen;

	private int continuations;

	private int lowest;

	private int highest;

	private boolean inString;

	private boolean escaped;

	private int depth;

	private TextCheck(boolean[] notable, int maxDepth, boolean strict) {
		this.notable = notable;
		this.maxDepth = maxDepth;
		this.awaitsContainer = strict;
	}

	static TextCheck plain() {
		return new TextCheck(NOTABLE_IN_TEXT, 0, false);
	}

	static TextCheck json(int maxDepth, boolean strict) {
		return new TextCheck(NOTABLE_IN_JSON, maxDepth, strict);
	}

	private static boolean[] notable(String characters) {
		boolean[] notable = new boolean[256];
		Arrays.fill(notable, 0x80, 0x100, true);
		characters.chars().forEach((c) -> notable[c] = true);
		return notable;
	}

	boolean isJson() {
		return this.notable == NOTABLE_IN_JSON;
	}

	/**
	 * Count bytes that came before the text, so that a refusal names the right one.
	 */
	void skip(int count) {
		this.seen += count;
	}

	void scan(byte[] bytes, int start, int end) {
		if (this.awaitsContainer) {
			checkFirstToken(bytes, start, end);
		}
		boolean[] notable = this.notable;
		for (int i = start; i < end; i++) {
			if (this.continuations == 0 && !this.escaped) {
				while (!notable[bytes[i] & 0xff] && i < end - 1) {
					i++;
				}
			}
			if (!accept(bytes[i] & 0xff)) {
				throw invalid(this.seen + i - start);
			}
		}
		this.seen += end - start;
	}

	void end() {
		if (this.continuations > 0) {
			throw invalid(this.seen);
		}
	}

	private boolean accept(int b) {
		if (this.continuations > 0) {
			boolean valid = b >= this.lowest && b <= this.highest;
			this.continuations--;
			this.lowest = 0x80;
			this.highest = 0xbf;
			return valid;
		}
		boolean escaped = this.escaped;
		this.escaped = false;
		if (b >= 0x80) {
			// The second byte's range rules out overlong forms, surrogates and all that
			// lies beyond Unicode.
			this.continuations = (b >= 0xf0) ? 3 : (b >= 0xe0) ? 2 : 1;
			this.lowest = (b == 0xe0) ? 0xa0 : (b == 0xf0) ? 0x90 : 0x80;
			this.highest = (b == 0xed) ? 0x9f : (b == 0xf4) ? 0x8f : 0xbf;
			return b >= 0xc2 && b <= 0xf4;
		}
		if (!escaped && this.notable[b]) {
			follow(b);
		}
		return true;
	}

	private void follow(int syntax) {
		if (syntax == '"') {
			this.inString = !this.inString;
		}
		else if (this.inString || syntax == '\\') {
			this.escaped = syntax == '\\';
		}
		else if (syntax == ']' || syntax == '}') {
			this.depth = Math.max(this.depth - 1, 0);
		}
		else if (++this.depth > this.maxDepth) {
			throw BodyRules.tooDeep(this.maxDepth);
		}
	}

	private void checkFirstToken(byte[] bytes, int start, int end) {
		for (int i = start; i < end && this.awaitsContainer; i++) {
			this.awaitsContainer = bytes[i] != '{' && bytes[i] != '[';
			if (this.awaitsContainer && " \t\r\n".indexOf(bytes[i]) < 0) {
				throw Problems.refusal(Stage.BODY, HttpStatus.BAD_REQUEST, "JSON_NOT_STRICT",
						"The request body must be a JSON object or array.");
			}
		}
	}

	private static ProblemException invalid(long offset) {
		return Charsets.invalid(StandardCharsets.UTF_8, "at byte " + offset, Stage.BODY);
	}

}
