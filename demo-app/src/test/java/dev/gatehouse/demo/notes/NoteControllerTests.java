package dev.gatehouse.demo.notes;

import java.time.Duration;
import java.time.Instant;
import java.util.List;

import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.webmvc.test.autoconfigure.WebMvcTest;
import org.springframework.http.MediaType;
import org.springframework.security.test.context.support.WithMockUser;
import org.springframework.test.context.bean.override.mockito.MockitoBean;
import org.springframework.test.web.servlet.assertj.MockMvcTester;

import dev.gatehouse.auth.TokenIssuer;
import dev.gatehouse.ratelimit.RateLimits;

import static org.assertj.core.api.Assertions.assertThat;
import static org.mockito.BDDMockito.given;

@WebMvcTest({ NoteController.class, NoteExportController.class })
class NoteControllerTests {

	@Autowired
	private MockMvcTester mvc;

	@MockitoBean
	private NoteRepository notes;

	@BeforeEach
	void resetQuotas(@Autowired RateLimits limits) {
		limits.resetAll();
	}

	@Test
	void notesNeedAToken(@Autowired TokenIssuer tokens) {
		assertThat(this.mvc.get().uri("/notes")).hasStatus(401).hasContentType(MediaType.APPLICATION_PROBLEM_JSON);
		String token = tokens.issue("ada", List.of(), Duration.ofMinutes(1));
		assertThat(this.mvc.get().uri("/notes").header("Authorization", "Bearer " + token)).hasStatusOk()
			.hasHeader("X-Content-Type-Options", "nosniff");
	}

	@Test
	@WithMockUser("ada")
	void blankTitleIsPointedAt() {
		assertThat(this.mvc.post().uri("/notes").contentType(MediaType.APPLICATION_JSON).content("""
				{"title": " ", "text": "Milk"}""")).hasStatus(400)
			.bodyJson()
			.extractingPath("$.errors[0].pointer")
			.isEqualTo("#/title");
	}

	@Test
	@WithMockUser("ada")
	void exportedCellsStayText() {
		given(this.notes.page("ada", 0, 500)).willReturn(List.of(new Note(1, "=1+1", " @SUM(A1)", Instant.EPOCH),
				new Note(2, "a-b", "say \"hi\",\nthen go", Instant.EPOCH)));
		assertThat(this.mvc.get().uri("/notes/export.csv")).hasBodyTextEqualTo("""
				\uFEFFid,title,text,created\r
				1,"'=1+1","' @SUM(A1)",1970-01-01T00:00:00Z\r
				2,"a-b","say ""hi"",
				then go",1970-01-01T00:00:00Z\r
				""");
	}

}
