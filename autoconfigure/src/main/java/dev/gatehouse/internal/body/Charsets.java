package dev.gatehouse.internal.body;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import java.nio.charset.StandardCharsets;
import java.util.Locale;
import java.util.Map;

import org.jspecify.annotations.Nullable;

import org.springframework.http.HttpStatus;

import dev.gatehouse.ProblemException;
import dev.gatehouse.Stage;
import dev.gatehouse.internal.problem.StageRefusal;

/**
 * Finds the charsets that clients name, and decodes without replacing anything.
 */
public final class Charsets {

	/**
	 * Under these names browsers and Windows send a wider charset than the JDK's. The
	 * later ones are labels that the JDK does not know.
	 */
	private static final Map<String, String> MEANT = Map.ofEntries(Map.entry("iso-8859-1", "windows-1252"),
			Map.entry("iso-8859-9", "windows-1254"), Map.entry("tis-620", "x-windows-874"),
			Map.entry("x-iso-8859-11", "x-windows-874"), Map.entry("shift_jis", "windows-31j"),
			Map.entry("euc-jp", "x-eucJP-Open"), Map.entry("iso-2022-jp", "x-windows-50221"),
			Map.entry("euc-kr", "x-windows-949"), Map.entry("gb2312", "GB18030"), Map.entry("gbk", "GB18030"),
			Map.entry("big5", "x-MS950-HKSCS"), Map.entry("utf-16", "x-UTF-16LE-BOM"), Map.entry("x-gbk", "GB18030"),
			Map.entry("iso-8859-8-i", "ISO-8859-8"), Map.entry("macintosh", "x-MacRoman"),
			Map.entry("x-mac-cyrillic", "x-MacCyrillic"));

	private static final String SYNTAX = "&=%+aZ09";

	private Charsets() {
	}

	/**
	 * The charset that a browser means by a label, or {@code null} if there is none.
	 */
	public static @Nullable Charset find(String label) {
		try {
			Charset named = Charset.forName(MEANT.getOrDefault(label.toLowerCase(Locale.ROOT), label));
			String meant = MEANT.get(named.name().toLowerCase(Locale.ROOT));
			return (meant != null) ? Charset.forName(meant) : named;
		}
		catch (IllegalArgumentException ex) {
			return null;
		}
	}

	public static Charset named(@Nullable String label, Charset fallback, Stage stage) {
		Charset charset = (label != null) ? find(label) : fallback;
		if (charset == null) {
			throw unsupported(stage);
		}
		return charset;
	}

	/**
	 * Whether the syntax of forms and uploads can be read in a charset.
	 */
	public static boolean extendsAscii(Charset charset) {
		return new String(SYNTAX.getBytes(StandardCharsets.US_ASCII), charset).equals(SYNTAX);
	}

	public static ProblemException unsupported(Stage stage) {
		return new StageRefusal(stage, HttpStatus.UNSUPPORTED_MEDIA_TYPE, "UNSUPPORTED_CHARSET",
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
		// The client may have sent that very character.
		CharBuffer strict = CharBuffer.allocate(text.length() + 2);
		return decode(charset.newDecoder(), ByteBuffer.wrap(bytes, 0, length), strict, true).isUnderflow()
				? strict.flip().toString() : null;
	}

	/**
	 * Decode, and give the few bytes that the JDK leaves out the meaning that they have
	 * in a browser.
	 */
	public static CoderResult decode(CharsetDecoder decoder, ByteBuffer in, CharBuffer out, boolean last) {
		String charset = decoder.charset().name();
		CoderResult result = decoder.decode(in, out, last);
		while (result.isError() && out.hasRemaining()) {
			int stray = in.get(in.position()) & 0xff;
			boolean euro = stray == 0x80 && charset.equals("GB18030");
			if (!euro && !(stray < 0xa0 && charset.startsWith("windows-125"))) {
				break;
			}
			in.get();
			result = decoder.decode(in, out.put(euro ? '\u20ac' : (char) stray), last);
		}
		return result;
	}

	/**
	 * Refuse bytes that are not valid in their charset.
	 * @param where the place, such as "at byte 12"
	 */
	public static ProblemException invalid(Charset charset, String where, Stage stage) {
		return new StageRefusal(stage, HttpStatus.BAD_REQUEST, "INVALID_CHARACTERS", "The request body is not valid "
				+ charset.name() + " " + where + ". Send UTF-8, or name the real charset in Content-Type.")
			.with("charset", charset.name());
	}

}
