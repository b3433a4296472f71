package example;

import java.util.List;
import java.util.UUID;

import jakarta.validation.Valid;
import jakarta.validation.constraints.NotBlank;

import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.ModelAttribute;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.multipart.MultipartFile;

/**
 * An application that knows nothing of Gatehouse.
 */
@SpringBootApplication
@RestController
public class Application {

	public static void main(String[] args) {
		SpringApplication.run(Application.class, args);
	}

	@GetMapping({ "/thread", "/scarce" })
	String thread() {
		return Thread.currentThread().toString();
	}

	@PostMapping("/notes")
	Note create(@Valid @RequestBody Note note) {
		return note;
	}

	@PostMapping("/form")
	Note form(@ModelAttribute Note note) {
		return note;
	}

	@PostMapping("/upload")
	long upload(@RequestParam MultipartFile file) {
		return file.getSize();
	}

	@GetMapping("/cached")
	String cached() {
		return UUID.randomUUID().toString().repeat(100);
	}

	@GetMapping("/slow")
	void slow() throws InterruptedException {
		Thread.sleep(60_000);
	}

	@GetMapping("/fails")
	void fails() {
		throw new IllegalStateException("internal detail");
	}

	record Note(@NotBlank String title, List<String> tags) {

	}

}
