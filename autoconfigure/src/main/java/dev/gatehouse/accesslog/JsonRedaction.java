package dev.gatehouse.accesslog;

import java.io.StringWriter;

import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonGenerator;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.core.ObjectReadContext;
import tools.jackson.core.ObjectWriteContext;
import tools.jackson.core.StreamWriteFeature;
import tools.jackson.core.json.JsonFactory;

/**
 * Rewrites JSON without its credentials. Where the JSON is cut off or malformed the
 * result ends too, so nothing that was not understood is logged.
 */
final class JsonRedaction {

	private static final JsonFactory JSON = JsonFactory.builder()
		.disable(StreamWriteFeature.AUTO_CLOSE_CONTENT)
		.build();

	private JsonRedaction() {
	}

	static String redact(byte[] json, Redaction redaction) {
		StringWriter result = new StringWriter();
		try (JsonParser in = JSON.createParser(ObjectReadContext.empty(), json);
				JsonGenerator out = JSON.createGenerator(ObjectWriteContext.empty(), result)) {
			for (JsonToken token = in.nextToken(); token != null; token = in.nextToken()) {
				if (token == JsonToken.PROPERTY_NAME && redaction.isSensitive(in.currentName())) {
					out.writeStringProperty(
							redaction.holdsCredential(in.currentName()) ? Redaction.HIDDEN : in.currentName(),
							Redaction.HIDDEN);
					in.nextToken();
					in.skipChildren();
				}
				else if (token == JsonToken.VALUE_STRING && redaction.holdsCredential(in.getString())) {
					out.writeString(Redaction.HIDDEN);
				}
				else if (token.isNumeric()) {
					out.writeNumber(in.getString());
				}
				else {
					out.copyCurrentEvent(in);
				}
			}
		}
		catch (JacksonException ex) {
			return result + "...";
		}
		return result.toString();
	}

}
