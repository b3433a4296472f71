package dev.gatehouse.upload;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;

import org.junit.jupiter.api.Test;

import dev.gatehouse.ProblemException;
import dev.gatehouse.testing.Multipart;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

class MultipartReaderTests {

	private final Random random = new Random(20_260_103);

	@Test
	void contentSurvivesAnyChunkingAndNearBoundaries() throws IOException {
		String[] tokens = { "\r", "\n", "\r\n", "--", "\r\n--edg", "-edge", "x".repeat(5000) };
		for (int round = 0; round < 300; round++) {
			List<String> contents = Stream
				.generate(() -> this.random.ints(this.random.nextInt(12), 0, tokens.length)
					.mapToObj((i) -> tokens[i])
					.collect(Collectors.joining()))
				.limit(this.random.nextInt(5))
				.toList();
			Multipart form = new Multipart();
			contents.forEach((content) -> form.field("a", content));
			MultipartReader reader = new MultipartReader(pieces(form.bytes()), "edge");
			assertThat(reader.begin()).isTrue();
			List<String> read = new ArrayList<>();
			while (reader.nextHeaders() != null) {
				ByteArrayOutputStream content = new ByteArrayOutputStream();
				reader.transferContent(content);
				read.add(content.toString(StandardCharsets.UTF_8));
			}
			assertThat(read).isEqualTo(contents);
		}
	}

	@Test
	void headersAreBounded() throws IOException {
		MultipartReader reader = new MultipartReader(pieces(new Multipart().field("x".repeat(8192), "").bytes()),
				"edge");
		reader.begin();
		assertThatExceptionOfType(ProblemException.class).isThrownBy(reader::nextHeaders).withMessageContaining("8192");
	}

	private InputStream pieces(byte[] bytes) {
		return new ByteArrayInputStream(bytes) {

			@Override
			public int read(byte[] buffer, int offset, int length) {
				Random random = MultipartReaderTests.this.random;
				return super.read(buffer, offset, Math.min(length, 1 + random.nextInt(1 << random.nextInt(15))));
			}

		};
	}

}
