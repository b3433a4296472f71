package dev.gatehouse.upload;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.List;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

import org.springframework.mock.env.MockEnvironment;
import org.springframework.mock.web.MockPart;

import dev.gatehouse.ProblemException;
import dev.gatehouse.internal.settings.Settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

class AllowedTypesTests {

	static final byte[] PNG = HexFormat.of().parseHex("89504e470d0a1a0a0000000d49484452");

	private static final String DOCX = "application/vnd.openxmlformats-officedocument.wordprocessingml.document";

	@ParameterizedTest
	@CsvSource(delimiter = '|', textBlock = """
			png        | a.txt  | text/plain               | image/png                | image/png
			png        | a.png  | image/png                | image/*                  | image/png
			png        | a.jpg  | image/jpeg               | image/jpeg               |
			png        | a.csv  | text/csv                 | text/csv                 |
			noise      | a.png  | image/png                | image/png                |
			noise      | a.tga  | image/x-made-up          | image/*                  |
			noise      | a.csv  | text/csv                 | text/csv                 |
			noise      | a.bin  | image/png                | application/octet-stream | application/octet-stream
			empty      | a.png  | image/png                | image/png                |
			csv        | a.csv  | application/vnd.ms-excel | text/csv                 | text/csv
			csv        | blob   | text/csv                 | text/csv                 | text/csv
			csv        | a.txt  | text/plain               | text/csv                 |
			csv        | a.json | application/json         | application/json         |
			csv        | a.svg  | image/svg+xml            | image/svg+xml            |
			csv-legacy | a.CSV  | application/octet-stream | text/csv                 | text/csv
			csv-utf16  | a.csv  | application/octet-stream | text/csv                 | text/csv
			json       | a.json | application/octet-stream | application/json         | application/json
			html       | a.csv  | text/csv                 | text/csv                 |
			html       | a.txt  | text/plain               | text/plain               |
			script     | a.txt  | text/plain               | text/plain               |
			docx       | a.docx | application/octet-stream | DOCX                     | DOCX
			docx-late  | a      | DOCX                     | DOCX                     | DOCX
			xlsx       | a.docx | DOCX                     | DOCX                     |
			zip        | a.docx | DOCX                     | DOCX                     |
			zip        | a.zip  | application/zip          | application/zip          | application/zip
			""")
	void contentDecides(String sample, String name, String declared, String allowed, String expected)
			throws IOException {
		AllowedTypes types = new AllowedTypes(List.of(allowed.replace("DOCX", DOCX)),
				new Settings(new MockEnvironment(), "gatehouse.upload"));
		MockPart file = new MockPart("file", name, content(sample));
		file.getHeaders().set("Content-Type", declared.replace("DOCX", DOCX));
		if (expected != null) {
			assertThat(types.check(file)).isEqualTo(expected.replace("DOCX", DOCX));
		}
		else {
			assertThatExceptionOfType(ProblemException.class).isThrownBy(() -> types.check(file))
				.extracting(ProblemException::getCode)
				.isEqualTo("FILE_TYPE_NOT_ALLOWED");
		}
	}

	private static byte[] content(String sample) throws IOException {
		return switch (sample) {
			case "png" -> PNG;
			case "noise" -> HexFormat.of().parseHex("0703019a8800fe1102".repeat(9));
			case "empty" -> new byte[0];
			case "csv" -> "name,city\r\nZoë,Oslo\r\n".getBytes(StandardCharsets.UTF_8);
			case "csv-legacy" -> "имя;город\r\nЗоя;Осло\r\n".getBytes(Charset.forName("windows-1251"));
			case "csv-utf16" -> "\uFEFFname,city\r\n".getBytes(StandardCharsets.UTF_16LE);
			case "json" -> " {\"page\":\"<html><body>\"}".getBytes(StandardCharsets.UTF_8);
			case "html" -> "<!DOCTYPE html><html><script>".getBytes(StandardCharsets.UTF_8);
			case "script" -> "#!/bin/sh\necho hello\n".getBytes(StandardCharsets.UTF_8);
			case "docx" -> zip("[Content_Types].xml", "word/document.xml");
			case "docx-late" -> zip("word/document.xml", "[Content_Types].xml");
			case "xlsx" -> zip("[Content_Types].xml", "xl/workbook.xml");
			default -> zip("program.exe");
		};
	}

	private static byte[] zip(String... entries) throws IOException {
		ByteArrayOutputStream bytes = new ByteArrayOutputStream();
		try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
			for (String entry : entries) {
				zip.putNextEntry(new ZipEntry(entry));
				zip.write("<xml/>".getBytes(StandardCharsets.UTF_8));
			}
		}
		return bytes.toByteArray();
	}

}
