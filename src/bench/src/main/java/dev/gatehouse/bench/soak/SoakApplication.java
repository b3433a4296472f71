package dev.gatehouse.bench.soak;

import java.lang.management.GarbageCollectorMXBean;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryPoolMXBean;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Function;

import jakarta.validation.Valid;
import jakarta.validation.constraints.NotBlank;

import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.http.MediaType;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.multipart.MultipartFile;
import org.springframework.web.servlet.mvc.method.annotation.StreamingResponseBody;

/**
 * A handler for each kind of traffic.
 */
@SpringBootApplication
@RestController
public class SoakApplication {

	private static final String PAGE = "A line of text that compresses well.\n".repeat(200);

	public static void main(String[] args) {
		SpringApplication.run(SoakApplication.class, args);
	}

	@GetMapping(path = { "/page", "/scarce", "/cached/{id}" }, produces = "text/plain")
	String page() {
		return PAGE;
	}

	@PostMapping("/notes")
	Note create(@Valid @RequestBody Note note) {
		return note;
	}

	@PostMapping("/upload")
	long upload(@RequestParam MultipartFile file) {
		return file.getSize();
	}

	@GetMapping("/async")
	Callable<String> async() {
		return this::page;
	}

	@GetMapping("/slow")
	String slow() throws InterruptedException {
		Thread.sleep(10_000);
		return "late";
	}

	@GetMapping("/endless")
	ResponseEntity<StreamingResponseBody> endless() {
		return ResponseEntity.ok().contentType(MediaType.TEXT_PLAIN).body((out) -> {
			for (int i = 0; i < 10_000; i++) {
				out.write(PAGE.getBytes(StandardCharsets.UTF_8));
				out.flush();
			}
		});
	}

	@GetMapping("/vitals")
	String vitals() {
		GarbageCollectorMXBean collector = oldGeneration(ManagementFactory.getGarbageCollectorMXBeans(),
				GarbageCollectorMXBean::getName);
		// The JVM skips a collection that is asked for while a thread is compressing.
		for (long before = collector.getCollectionCount(); collector.getCollectionCount() == before;) {
			System.gc();
		}
		return oldGeneration(ManagementFactory.getMemoryPoolMXBeans(), MemoryPoolMXBean::getName).getUsage().getUsed()
				+ " " + ManagementFactory.getThreadMXBean().getThreadCount();
	}

	private static <T> T oldGeneration(List<T> beans, Function<T, String> name) {
		return beans.stream().filter((bean) -> name.apply(bean).startsWith("G1 Old")).findFirst().orElseThrow();
	}

	record Note(@NotBlank String text) {

	}

}
