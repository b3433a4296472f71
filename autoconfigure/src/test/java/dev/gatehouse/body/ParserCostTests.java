package dev.gatehouse.body;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

import org.springframework.core.ResolvableType;

import dev.gatehouse.ProblemException;
import dev.gatehouse.internal.body.ByteSource;
import dev.gatehouse.internal.body.ContentType;
import dev.gatehouse.internal.body.InputLimit;
import dev.gatehouse.testing.Allocation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

/**
 * What each parser allocates grows with the bytes it is given, and no faster.
 */
class ParserCostTests {

	private static final InputLimit NONE = Contents.count(Long.MAX_VALUE);

	@ParameterizedTest
	@ValueSource(strings = { "a=1&", "&", "%41", "a[", "=", "%EF%BF%BD" })
	void form(String unit) {
		Allocation.assertLinear("input", (size) -> {
			byte[] form = unit.repeat(size).getBytes(StandardCharsets.US_ASCII);
			return () -> FormParser.write(new FormParser(NONE, NONE, StandardCharsets.UTF_8).parse(form, 0));
		});
	}

	@ParameterizedTest
	@ValueSource(strings = { ";", "; ", ";a", ";a=\"", ";a=b", " ", ";a =\";" })
	void contentType(String unit) {
		Allocation.assertLinear("input", (size) -> {
			String header = "text/plain" + unit.repeat(size);
			return () -> ContentType.of(ContentType.of(header).inUtf8()).charset();
		});
	}

	@ParameterizedTest
	@CsvSource({ "UTF-8, [", "UTF-8, 日", "UTF-16BE, 😀", "windows-1252, é" })
	void text(Charset charset, String unit) {
		Allocation.assertLinear("input", (size) -> {
			byte[] text = unit.repeat(20 * size).getBytes(charset);
			return () -> drain(new TextSource(ByteSource.of(text), charset, new JsonShape(NONE, false), -1));
		});
	}

	@ParameterizedTest
	@CsvSource({ "GZIP, gzip", "DEFLATE, deflate", "BR, br", "ZSTD, zstd" })
	void inflating(ContentCoding coding, String format) {
		Allocation.assertLinear("input", (size) -> {
			byte[] compressed = Compressed.with(format, new byte[100 * size]);
			return () -> drain(new InflatingSource(ByteSource.of(compressed), format, coding::newDecompressor));
		});
	}

	@ParameterizedTest
	@ValueSource(strings = { "cells[#][b]", "list[0].next.any[#]", "none[#]", "_any[#]", "any[#].a.b" })
	void manyNames(String pattern) {
		Allocation.assertLinear("input", (size) -> {
			Map<String, List<String>> names = new LinkedHashMap<>();
			IntStream.range(0, size).forEach((i) -> names.put(pattern.replace("#", "k" + i), List.of("1")));
			return () -> translate(names);
		});
	}

	@ParameterizedTest
	@CsvSource({ "list[0], .next", "next, .next", "next, [next]", "none, .a", "cells[a, a" })
	void longName(String start, String unit) {
		Allocation.assertLinear("input", (size) -> {
			Map<String, List<String>> names = Map.of(start + unit.repeat(size), List.of("1"));
			return () -> translate(names);
		});
	}

	@Test
	void largeIndexWhereTheApplicationAllowsAny() {
		Map<String, List<String>> names = Map.of("list[999999999].name", List.of("1"));
		ResolvableType type = ResolvableType.forClass(FormWireTests.Node.class);
		assertThat(Allocation.of(() -> assertThatExceptionOfType(ProblemException.class)
			.isThrownBy(() -> new PropertyPaths(type, "node", NONE, Integer.MAX_VALUE).translate(names))
			.withMessageContaining("4096"))).isLessThan(1_000_000);
	}

	private static Object translate(Map<String, List<String>> names) {
		try {
			return new PropertyPaths(ResolvableType.forClass(FormWireTests.Node.class), "node", Contents.count(64), 256)
				.translate(names);
		}
		catch (ProblemException refusal) {
			return refusal;
		}
	}

	private static long drain(ByteSource source) {
		try {
			byte[] buffer = new byte[4096];
			long total = 0;
			for (int count = 0; count >= 0; count = source.read(buffer, 0, buffer.length)) {
				total += count;
			}
			return total;
		}
		catch (IOException ex) {
			throw new UncheckedIOException(ex);
		}
	}

}
