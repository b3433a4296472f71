package dev.gatehouse.demo.notes;

import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.security.Principal;
import java.util.List;
import java.util.regex.Pattern;

import org.springframework.http.HttpHeaders;
import org.springframework.http.MediaType;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.servlet.mvc.method.annotation.StreamingResponseBody;

@RestController
class NoteExportController {

	private static final int PAGE = 500;

	/** How a cell starts if a spreadsheet would run it as a formula. */
	private static final Pattern FORMULA = Pattern.compile("[\\t\\r\\n]|[\\s\\p{Z}]*[-=+@－＝＋＠]");

	private final NoteRepository notes;

	NoteExportController(NoteRepository notes) {
		this.notes = notes;
	}

	@GetMapping("/notes/export.csv")
	ResponseEntity<StreamingResponseBody> export(Principal user) {
		String owner = user.getName();
		return ResponseEntity.ok()
			.contentType(new MediaType("text", "csv", StandardCharsets.UTF_8))
			.header(HttpHeaders.CONTENT_DISPOSITION, "attachment; filename=notes.csv")
			.body((stream) -> write(owner, new OutputStreamWriter(stream, StandardCharsets.UTF_8)));
	}

	/**
	 * Page by page, so that a slow client holds neither memory nor a connection.
	 */
	private void write(String owner, Writer csv) throws IOException {
		// Excel needs the byte order mark to read UTF-8.
		csv.write("\uFEFFid,title,text,created\r\n");
		long after = 0;
		List<Note> page;
		do {
			page = this.notes.page(owner, after, PAGE);
			for (Note note : page) {
				csv.write(note.id() + "," + cell(note.title()) + "," + cell(note.text()) + "," + note.createdAt()
						+ "\r\n");
				after = note.id();
			}
			csv.flush();
		}
		while (page.size() == PAGE);
	}

	private static String cell(String text) {
		return "\"" + (FORMULA.matcher(text).lookingAt() ? "'" : "") + text.replace("\"", "\"\"") + "\"";
	}

}
