package dev.gatehouse.sanitize;

import java.util.List;
import java.util.regex.Pattern;

import org.owasp.html.HtmlPolicyBuilder;
import org.owasp.html.HtmlSanitizer;
import org.owasp.html.HtmlStreamEventReceiver;
import org.owasp.html.PolicyFactory;

/**
 * The steps that need the OWASP sanitizer, which is loaded with this class.
 */
final class Html {

	private static final PolicyFactory NO_TAGS = new HtmlPolicyBuilder().toFactory();

	private static final PolicyFactory SAFE_TAGS = new HtmlPolicyBuilder()
		.allowElements("a", "b", "blockquote", "br", "code", "em", "i", "li", "ol", "p", "pre", "s", "strong", "u",
				"ul")
		.allowAttributes("href")
		.onElements("a")
		.allowUrlProtocols("http", "https", "mailto")
		.requireRelNofollowOnLinks()
		.toFactory();

	/** All that a browser takes for the start of markup. */
	private static final Pattern TAG_START = Pattern.compile("<[a-zA-Z/!?]");

	private static final int MAX_ROUNDS = 4;

	private Html() {
	}

	static String keepSafe(String html) {
		return SAFE_TAGS.sanitize(html);
	}

	/**
	 * The sanitizer's own output would turn an apostrophe into an entity, so its decoded
	 * text is taken. That may spell new tags, hence the further rounds.
	 */
	static String strip(String html) {
		String text = html;
		for (int round = 0; TAG_START.matcher(text).find(); round++) {
			if (round == MAX_ROUNDS) {
				return text.replace("<", "");
			}
			TextCollector collector = new TextCollector();
			HtmlSanitizer.sanitize(text, NO_TAGS.apply(collector));
			text = collector.text.toString();
		}
		return text;
	}

	private static final class TextCollector implements HtmlStreamEventReceiver {

		private final StringBuilder text = new StringBuilder();

		@Override
		public void text(String piece) {
			this.text.append(piece);
		}

		@Override
		public void openDocument() {
		}

		@Override
		public void closeDocument() {
		}

		@Override
		public void openTag(String name, List<String> attributes) {
		}

		@Override
		public void closeTag(String name) {
		}

	}

}
