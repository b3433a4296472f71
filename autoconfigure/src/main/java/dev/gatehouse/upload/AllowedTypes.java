package dev.gatehouse.upload;

import java.io.IOException;
import java.util.List;

import jakarta.servlet.http.Part;

import org.springframework.http.HttpStatus;
import org.springframework.http.InvalidMediaTypeException;
import org.springframework.http.MediaType;
import org.springframework.util.StringUtils;

import dev.gatehouse.Stage;
import dev.gatehouse.internal.problem.StageRefusal;
import dev.gatehouse.internal.settings.Settings;

/**
 * Holds files to a list of types by their content. What the client declares, or the
 * file's name, counts only to choose among listed types that the content cannot tell
 * apart.
 */
final class AllowedTypes {

	private final List<MediaType> allowed;

	AllowedTypes(List<String> types, Settings settings) {
		this.allowed = types.stream().map((type) -> parse(type, settings)).toList();
	}

	private static MediaType parse(String type, Settings settings) {
		try {
			MediaType parsed = MediaType.parseMediaType(type);
			String known = parsed.isConcrete()
					? DetectedFileType.canonical(parsed.getType() + "/" + parsed.getSubtype()) : parsed.toString();
			if (known != null) {
				return MediaType.parseMediaType(known);
			}
		}
		catch (InvalidMediaTypeException ex) {
			throw settings.invalid("allowed-types", type, "It is not a media type.",
					"Write a type and a subtype, such as application/pdf or image/*.");
		}
		throw settings.invalid("allowed-types", type, "Apache Tika does not know this type, so no file could have it.",
				"Check its spelling (JPEG is image/jpeg). For content of no known type, list application/octet-stream.");
	}

	/**
	 * Refuse a file, or give its type.
	 */
	String check(Part file) throws IOException {
		DetectedFileType content = DetectedFileType.of(file);
		for (String claim : content.claims()) {
			// A wildcard would let a client make up a subtype for any bytes at all.
			if (names().contains(claim) && content.couldBe(claim)) {
				return claim;
			}
		}
		MediaType found = MediaType.parseMediaType(content.type());
		if (this.allowed.stream().anyMatch((type) -> type.includes(found))) {
			return content.type();
		}
		throw new StageRefusal(Stage.UPLOAD, HttpStatus.UNSUPPORTED_MEDIA_TYPE, "FILE_TYPE_NOT_ALLOWED",
				"A file's content is " + found + ", but must be one of: " + String.join(", ", names()) + ".")
			.with("field", StringUtils.truncate(file.getName()));
	}

	List<String> names() {
		return this.allowed.stream().map(MediaType::toString).toList();
	}

}
