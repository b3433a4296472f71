package dev.gatehouse.bench.app;

import java.util.List;

import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RestController;

/**
 * Two JSON endpoints. What stands in front of them depends on the class path.
 */
@SpringBootApplication
@RestController
public class BenchApplication {

	public static void main(String[] args) {
		SpringApplication.run(BenchApplication.class, args);
	}

	@GetMapping("/api/notes/{id}")
	Note read(@PathVariable long id) {
		return new Note(id, "Groceries", "Milk, bread and coffee", List.of("home"));
	}

	@PostMapping("/api/notes")
	Created create(@RequestBody Note note) {
		return new Created(1, note.text().length());
	}

	record Note(long id, String title, String text, List<String> tags) {

	}

	record Created(long id, int length) {

	}

}
