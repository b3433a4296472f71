package dev.gatehouse.upload;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;

import jakarta.servlet.http.Part;

import org.springframework.http.HttpStatus;
import org.springframework.util.StringUtils;

import dev.gatehouse.ProblemException;
import dev.gatehouse.Stage;
import dev.gatehouse.internal.body.Charsets;
import dev.gatehouse.internal.body.ContentType;
import dev.gatehouse.internal.body.SizeLimit;
import dev.gatehouse.internal.problem.Problems;

/**
 * The parts of one request, read under a route's rules.
 */
final class Upload {

	private static final long MAX_IN_MEMORY = 1L << 30;

	private final UploadRules rules;

	private final Path directory;

	private final Charset charset;

	private final List<UploadedPart> parts = new CopyOnWriteArrayList<>();

	private final Map<String, List<String>> fields = new LinkedHashMap<>();

	private int fileCount;

	private int fieldCount;

	private long fieldBytes;

	Upload(UploadRules rules, Path directory, Charset charset) {
		this.rules = rules;
		this.directory = directory;
		this.charset = charset;
	}

	/**
	 * Read every part.
	 * @return false if the body is empty
	 */
	boolean read(MultipartReader reader) throws IOException {
		if (!reader.begin()) {
			return false;
		}
		for (byte[] lines = reader.nextHeaders(); lines != null; lines = reader.nextHeaders()) {
			PartHeaders headers = PartHeaders.parse(lines, this.charset);
			if (headers.name() == null) {
				countField();
				reader.transferContent(OutputStream.nullOutputStream());
			}
			else if (headers.fileName() != null) {
				readFile(reader, headers, headers.name(), headers.fileName());
			}
			else {
				readField(reader, headers, headers.name());
			}
		}
		decodeFields();
		return true;
	}

	private void readFile(MultipartReader reader, PartHeaders headers, String name, String fileName)
			throws IOException {
		// A browser sends a part without name or content for a file that was not chosen.
		boolean named = !fileName.isEmpty();
		if (named) {
			countFile();
		}
		PartContent content = new PartContent(this.directory, this.rules.boot().threshold(), this.rules.file().bytes(),
				() -> this.rules.file().refusal().with("field", StringUtils.truncate(name)));
		UploadedPart part = store(reader, headers, name, content);
		if (!named && part.getSize() == 0) {
			countField();
			return;
		}
		if (!named) {
			countFile();
		}
		AllowedTypes allowed = this.rules.allowedTypes();
		if (allowed != null) {
			part.setContentType(allowed.check(part));
		}
	}

	private void readField(MultipartReader reader, PartHeaders headers, String name) throws IOException {
		countField();
		SizeLimit limit = this.rules.fields().withBytes(Math.min(this.rules.fields().bytes(), MAX_IN_MEMORY));
		PartContent content = new PartContent(this.directory, Long.MAX_VALUE, limit.bytes() - this.fieldBytes,
				limit::refusal);
		this.fieldBytes += store(reader, headers, name, content).getSize();
	}

	private UploadedPart store(MultipartReader reader, PartHeaders headers, String name, PartContent content)
			throws IOException {
		UploadedPart part = new UploadedPart(name, headers, content);
		this.parts.add(part);
		try (content) {
			reader.transferContent(content);
		}
		return part;
	}

	private void countFile() {
		if (++this.fileCount > this.rules.maxFiles()) {
			throw tooMany("TOO_MANY_FILES", "files", this.rules.maxFiles());
		}
	}

	private void countField() {
		if (++this.fieldCount > this.rules.maxFields()) {
			throw tooMany("TOO_MANY_FIELDS", "fields", this.rules.maxFields());
		}
	}

	private static ProblemException tooMany(String code, String things, int limit) {
		return Problems
			.refusal(Stage.UPLOAD, HttpStatus.CONTENT_TOO_LARGE, code,
					"The upload has more " + things + " than the limit of " + limit + ".")
			.with("limit", limit);
	}

	private void decodeFields() throws IOException {
		List<UploadedPart> texts = this.parts.stream().filter((part) -> part.getSubmittedFileName() == null).toList();
		Charset common = this.charset;
		for (UploadedPart part : texts) {
			// RFC 7578 lets a form name the charset of all its fields in this one.
			if (part.getName().equals("_charset_") && part.getSize() > 0) {
				common = Charsets.named(new String(part.readAllBytes(), StandardCharsets.US_ASCII), common,
						Stage.UPLOAD);
			}
		}
		for (UploadedPart part : texts) {
			ContentType type = ContentType.of(part.getContentType());
			Charset charset = Charsets.named(type.parameter("charset"), common, Stage.UPLOAD);
			byte[] bytes = part.readAllBytes();
			String text = Charsets.decode(bytes, bytes.length, charset);
			if (text != null) {
				this.fields.computeIfAbsent(part.getName(), (name) -> new ArrayList<>(1)).add(text);
			}
			else if (type.essence().isEmpty() || type.isText()) {
				throw Charsets.invalid(charset, "in the field '" + StringUtils.truncate(part.getName()) + "'",
						Stage.UPLOAD);
			}
		}
	}

	List<Part> parts() {
		return Collections.unmodifiableList(this.parts);
	}

	Map<String, List<String>> fields() {
		return this.fields;
	}

	void delete() {
		this.parts.forEach(UploadedPart::delete);
	}

}
