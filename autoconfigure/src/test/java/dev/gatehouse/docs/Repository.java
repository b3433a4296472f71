package dev.gatehouse.docs;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

import static org.assertj.core.api.Assertions.assertThat;

/**
 * The files of the repository that describe the code.
 */
final class Repository {

	static final Path ROOT = Path.of("..");

	private Repository() {
	}

	static List<Path> files(String directory, String suffix) {
		try (Stream<Path> files = Files.walk(ROOT.resolve(directory))) {
			return files.filter((file) -> file.toString().endsWith(suffix)).sorted().toList();
		}
		catch (IOException ex) {
			throw new UncheckedIOException(ex);
		}
	}

	static List<Path> pages() {
		return Stream
			.concat(Stream.of("README.md", "CONTRIBUTING.md", "CHANGELOG.md").map(ROOT::resolve),
					files("docs", ".md").stream())
			.toList();
	}

	static String read(Path file) {
		try {
			return Files.readString(file);
		}
		catch (IOException ex) {
			throw new UncheckedIOException(ex);
		}
	}

	/**
	 * Assert that a generated file is current, or rewrite it under {@code -Dupdate}.
	 */
	static void assertGenerated(String path, CharSequence content) throws IOException {
		if (System.getProperty("update") != null) {
			Files.writeString(ROOT.resolve(path), content);
		}
		assertThat(ROOT.resolve(path)).as("%s; -Dupdate rewrites it", path)
			.content(StandardCharsets.UTF_8)
			.isEqualTo(content.toString());
	}

}
