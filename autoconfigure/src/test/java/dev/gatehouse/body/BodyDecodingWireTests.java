package dev.gatehouse.body;

import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import java.util.Random;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.util.DigestUtils;

import dev.gatehouse.ProblemException;
import dev.gatehouse.testing.Call;
import dev.gatehouse.testing.Connection;
import dev.gatehouse.testing.Logs;
import dev.gatehouse.testing.Multipart;
import dev.gatehouse.testing.Reply;
import dev.gatehouse.testing.TestApp;
import dev.gatehouse.testing.WireTest;

import static org.assertj.core.api.Assertions.assertThat;

@WireTest(value = { Echo.class, BodyDecodingWireTests.Webhooks.class }, sharedWith = NonBlockingReadWireTests.class,
		yaml = """
				gatehouse.routes:
				  plain: { paths: ["/plain/**"], body.inflate: false, body.transcode: false }
				  strict:
				    paths: ["/strict/**"]
				    body: { strict-json: true, max-depth: 3, content-types: [application/json, "application/*+json"] }
				  legacy: { paths: ["/legacy/**"], body: { default-charset: ISO-8859-1, limit: 1KB } }
				  wide: { paths: ["/wide/**"], body.default-charset: UTF-16LE }
				  open: { paths: ["/*/reader"], methods: [PUT], body.enabled: false }
				  second: { paths: ["/*/tree"], methods: [PUT], body.verifier: partner }
				  large: { paths: ["/hooks/bytes"], body.limit: 1MB }
				  hooks: { paths: ["/hooks/**"], body.verifier: signature, body.limit: 1KB }
				""")
class BodyDecodingWireTests {

	private static final String JSON = "{\"name\":\"Zoë 日本語日本語日本語日本語日本語日本語日本語日本語 😀\"}";

	@ParameterizedTest
	@ValueSource(strings = { "gzip", "X-GZip", "Deflate", "br", "ZSTD" })
	void compressedBodyIsInflatedWhateverItsType(String coding, TestApp app) {
		String text = "Zoë ".repeat(500);
		assertThat(send(app.post("/json"), coding, "application/json", JSON).body()).isEqualTo(JSON);
		assertThat(send(app.post("/text"), coding, "text/plain", text).body()).isEqualTo(text);
		assertThat(send(app.post("/bytes"), coding, "image/png", text).body()).isEqualTo(text);
		for (String method : List.of("POST", "PUT")) {
			assertThat(send(app.request(method, "/parameters"), coding, Echo.FORM, "a=Zo%C3%AB").body())
				.isEqualTo("{\"a\":[\"Zoë\"]}");
		}
	}

	@ParameterizedTest
	@ValueSource(strings = { "gzip", "deflate", "br", "zstd" })
	void limitCountsInflatedBytes(String coding, TestApp app) {
		byte[] random = new byte[102_400];
		new Random(1).nextBytes(random);
		assertThat(raw(app, coding, Compressed.with(coding, random)).body()).isEqualTo("102400");
		raw(app, coding, Compressed.with(coding, new byte[102_401])).assertProblem(413, "BODY_TOO_LARGE");
	}

	@ParameterizedTest
	@ValueSource(strings = { "gzip", "deflate", "br", "zstd" })
	void damagedDataIsTheClientsFaultAndNotItsDeparture(String coding, TestApp app) {
		byte[] whole = Compressed.with(coding, JSON);
		for (byte[] damaged : List.of(Arrays.copyOf(whole, whole.length - 2), Arrays.copyOf(whole, whole.length + 9),
				"\u00ff\u00ffplain text".getBytes(StandardCharsets.ISO_8859_1))) {
			Reply reply = app.post("/json").header("Content-Encoding", coding).body("application/json", damaged).send();
			reply.assertProblem(400, "INVALID_COMPRESSED_BODY");
			assertThat(Logs.accessFields(reply.requestId()).get("aborted")).isNotEqualTo(true);
		}
	}

	@Test
	void zstdWindowBeyondEightMegabytesIsRefused(TestApp app) {
		String block = "090000" + "41";
		assertThat(raw(app, "zstd", HexFormat.of().parseHex("28b52ffd0068" + block)).body()).isEqualTo("1");
		raw(app, "zstd", HexFormat.of().parseHex("28b52ffd0070" + block)).assertProblem(400, "INVALID_COMPRESSED_BODY");
	}

	@Test
	void paddingThatInflatesToNothingIsBounded(TestApp app) {
		byte[] emptyBlocks = HexFormat.of().parseHex("000000ffff".repeat(30_000));
		app.post("/count")
			.header("Content-Encoding", "deflate")
			.chunked("image/png", emptyBlocks, 4096)
			.send()
			.assertProblem(413, "BODY_TOO_LARGE");
	}

	@Test
	void unknownStackedOrDisabledCodingIsRefusedWithWhatWouldDo(TestApp app) {
		for (String coding : List.of("compress", "gzip, gzip")) {
			Reply reply = raw(app, coding, new byte[3]);
			reply.assertProblem(415, "UNSUPPORTED_CONTENT_ENCODING");
			assertThat(reply.members("Accept-Encoding")).containsExactly("gzip", "deflate", "br", "zstd");
		}
		Reply reply = send(app.post("/plain/text"), "gzip", "text/plain", "hello");
		reply.assertProblem(415, "UNSUPPORTED_CONTENT_ENCODING");
		assertThat(reply.header("Accept-Encoding")).isEqualTo("identity");
		assertThat(raw(app, "Identity", new byte[3]).body()).isEqualTo("3");
	}

	@Test
	void headersDescribeTheBodyThatTheHandlerReads(TestApp app) {
		JsonNode decoded = send(app.post("/headers"), "gzip", "text/csv; header=present; charset=latin1", "a").json();
		assertThat(decoded.propertyNames()).contains("transfer-encoding")
			.doesNotContain("content-length", "content-encoding");
		assertThat(decoded.path("content-type").asString()).isEqualTo("text/csv;header=present;charset=UTF-8");
		assertThat(app.post("/headers").json("{}").send().json().path("content-length").asString()).isEqualTo("2");
	}

	@ParameterizedTest
	@CsvSource(textBlock = """
			UTF-8,    true,  application/json
			UTF-8,    true,  application/json; charset=ISO-8859-1
			UTF-16LE, true,  application/json
			UTF-16BE, true,  application/json; charset=utf-8
			UTF-16LE, false, application/json
			UTF-16BE, false, application/vnd.api+json
			UTF-16LE, false, application/json; charset=UTF-16
			UTF-32LE, true,  application/json
			UTF-32BE, false, application/json
			GB18030,  false, application/json; Charset="gb18030"
			GB18030,  false, application/json; charset='gb18030'
			""")
	void jsonInAnyMarkedCharsetReadsAsUtf8Does(String charset, boolean mark, String type, TestApp app) {
		byte[] body = ((mark ? "\uFEFF" : "") + JSON).getBytes(Charset.forName(charset));
		assertThat(app.post("/json").body(type, body).send().body()).isEqualTo(JSON);
		assertThat(app.post("/text").body(type, body).send().body()).isEqualTo(JSON);
		assertThat(app.post("/reader").chunked(type, body, 1).send().body()).isEqualTo(JSON);
	}

	@Test
	void declaredLegacyCharsetReadsAsUtf8Does(TestApp app) {
		byte[] text = "Zoë €5".getBytes(Charset.forName("windows-1252"));
		assertThat(app.post("/text").body("text/plain; charset=windows-1252", text).send().body()).isEqualTo("Zoë €5");
		String form = Echo.FORM + "; charset=ISO-8859-1";
		for (String call : List.of("POST /parameters", "PUT /parameters", "POST /form", "POST /form?q")) {
			assertThat(app.request(call.split(" ")[0], call.split(" ")[1]).body(form, "n%E9=Zo%EB").send().body())
				.isEqualTo("{\"né\":[\"Zoë\"]}");
		}
		assertThat(app.post("/text?q").body(form, "a=%EB%EB%EB").send().body()).isEqualTo("a=%C3%AB%C3%AB%C3%AB");
	}

	@ParameterizedTest
	@ValueSource(strings = { "UTF-8", "UTF-16LE" })
	void formWithAByteOrderMarkReadsAsOneWithout(Charset charset, TestApp app) {
		String form = "a=" + "日本語".repeat(3);
		byte[] marked = ("\uFEFF" + form).getBytes(charset);
		assertThat(app.post("/parameters").body(Echo.FORM, marked).send().json().at("/a/0").asString())
			.isEqualTo(form.substring(2));
		assertThat(app.post("/text?q").body(Echo.FORM, marked).send().body()).isEqualTo(form);
	}

	@ParameterizedTest
	@CsvSource(textBlock = """
			/json,       application/json,                  7b226e616d65223a22eb227d, UTF-8 at byte 10
			/text,       text/plain,                        61e282,                   UTF-8 at byte 3
			/text,       text/plain,                        eda080,                   UTF-8 at byte 1
			/text,       text/plain; charset=us-ascii,      6161eb,                   US-ASCII at byte 2
			/text,       text/plain,                        fffe610000d8,             UTF-16LE at byte 4
			/parameters, application/x-www-form-urlencoded, 613d254542,               UTF-8 in the field at byte 2
			""")
	void invalidBytesAreRefusedAndNotReplaced(String path, String type, String hex, String detail, TestApp app) {
		Reply reply = app.post(path).body(type, HexFormat.of().parseHex(hex)).send();
		assertThat(reply.assertProblem(400, "INVALID_CHARACTERS").path("detail").asString()).contains(detail);
	}

	@ParameterizedTest
	@ValueSource(strings = { "application/json; charset=klingon", "text/plain; charset=\"a b\"",
			Echo.FORM + "; charset=klingon", Echo.FORM + "; charset=UTF-16" })
	void unknownCharsetIsRefused(String type, TestApp app) {
		app.post("/text").body(type, "{}").send().assertProblem(415, "UNSUPPORTED_CHARSET");
	}

	@ParameterizedTest
	@CsvSource({ "/bytes, application/octet-stream", "/bytes, text/xml", "/plain/bytes, text/csv" })
	void otherBodiesKeepEveryByte(String path, String type, TestApp app) {
		byte[] body = HexFormat.of().parseHex("fffe6100ebff00");
		assertThat(app.post(path).body(type, body).send().bytes()).isEqualTo(body);
	}

	@Test
	void contentTypeMustBeListed(TestApp app) {
		assertThat(app.post("/strict/tree").body("Application/Merge-Patch+JSON", "{}").send().status()).isEqualTo(200);
		assertThat(app.get("/strict/count").send().body()).isEqualTo("0");
		for (String type : List.of("text/plain", "*/*", "nonsense", "multipart/form-data; boundary=b")) {
			Reply reply = app.post("/strict/count").body(type, "{}").send();
			reply.assertProblem(415, "UNSUPPORTED_CONTENT_TYPE");
			assertThat(reply.members("Accept")).containsExactly("application/json", "application/*+json");
		}
		try (Connection untyped = app.post("/strict/count").header("Transfer-Encoding", "chunked").open()) {
			untyped.write("2\r\n{}\r\n0\r\n\r\n").read().assertProblem(415, "UNSUPPORTED_CONTENT_TYPE");
		}
	}

	@Test
	void strictJsonIsAnObjectOrAnArray(TestApp app) {
		assertThat(app.post("/tree").json("\"text\"").send().status()).isEqualTo(200);
		assertThat(app.post("/strict/tree").json("\uFEFF \r\n\t [1]").send().body()).isEqualTo("[1]");
		app.post("/strict/tree").json("  \"text\"").send().assertProblem(400, "JSON_NOT_STRICT");
	}

	@Test
	void depthCountsContainersAndNotText(TestApp app) {
		String within = "{\"a\":[{\"b\":\"\\\"[[[{{\\\\\"},[],[]]}";
		assertThat(app.post("/strict/tree").json(within).send().body()).isEqualTo(within);
		JsonNode problem = app.post("/strict/tree")
			.json("[\"\\\\\",[[[]]]]")
			.send()
			.assertProblem(400, "NESTING_TOO_DEEP");
		assertThat(problem.path("limit").asInt()).isEqualTo(3);
		app.post("/tree").json("[".repeat(65) + "]".repeat(65)).send().assertProblem(400, "NESTING_TOO_DEEP");
	}

	@Test
	void verifierSeesTheBytesAsSentAndTheHandlerItsObject(TestApp app) {
		byte[] json = ("\uFEFF " + JSON).getBytes(StandardCharsets.UTF_16LE);
		assertThat(signed(app, "/hooks/json", json).body("application/json", json).send().body()).isEqualTo(JSON);
		byte[] form = "b=%7e&a=1".getBytes(StandardCharsets.UTF_8);
		assertThat(signed(app, "/hooks/parameters", form).chunked(Echo.FORM, form, 2).send().body())
			.isEqualTo("{\"b\":[\"~\"],\"a\":[\"1\"]}");
	}

	@Test
	void verifierSeesACompressedBodyInflated(TestApp app) {
		Call call = signed(app, "/hooks/json", JSON.getBytes(StandardCharsets.UTF_8));
		assertThat(send(call, "gzip", "application/json", JSON).body()).isEqualTo(JSON);
	}

	@Test
	void noRequestGetsPastTheVerifier(TestApp app) {
		app.post("/hooks/json").json(JSON).send().assertProblem(403, "BODY_NOT_VERIFIED");
		app.get("/hooks/count").send().assertProblem(403, "BODY_NOT_VERIFIED");
		app.post("/hooks/count")
			.body("multipart/form-data; boundary=b", "--b--")
			.send()
			.assertProblem(403, "BODY_NOT_VERIFIED");
		app.post("/hooks/count").header("X-Signature", "old").json(JSON).send().assertProblem(401, "UNAUTHORIZED");
		byte[] large = new byte[1025];
		signed(app, "/hooks/count", large).chunked("image/png", large, 99).send().assertProblem(413, "BODY_TOO_LARGE");
	}

	@Test
	void verifiersOfOverlappingRoutesAllHold(TestApp app) {
		String signature = Webhooks.sign("{}".getBytes(StandardCharsets.UTF_8));
		app.request("PUT", "/hooks/reader").json("{}").send().assertProblem(403, "BODY_NOT_VERIFIED");
		app.post("/hooks/bytes").json("{}").send().assertProblem(403, "BODY_NOT_VERIFIED");
		app.request("PUT", "/hooks/tree")
			.header("X-Signature", signature)
			.json("{}")
			.send()
			.assertProblem(403, "BODY_NOT_VERIFIED");
		app.request("PUT", "/hooks/tree")
			.header("X-Partner", "1")
			.json("{}")
			.send()
			.assertProblem(403, "BODY_NOT_VERIFIED");
		assertThat(app.request("PUT", "/hooks/tree")
			.header("X-Signature", signature)
			.header("X-Partner", "1")
			.json("{}")
			.send()
			.body()).isEqualTo("{}");
	}

	@Test
	void verifiedUploadHasItsParts(TestApp app) {
		Multipart form = new Multipart().field("a", "1");
		assertThat(form.send(signed(app, "/hooks/parameters", form.bytes())).body()).isEqualTo("{\"a\":[\"1\"]}");
	}

	@ParameterizedTest
	@CsvSource({ "Shift_JIS, 874093fa, ①日", "x-sjis, 8740, ①", "EUC-JP, ada1, ①", "ISO-2022-JP, 1b24422d211b2842, ①",
			"ISO-8859-1, 80938141, €“\u0081A", "latin5, 80f0, €ğ", "gb2312, 80e946, €镕", "ks_c_5601-1987, 8c63, 똠",
			"Big5, f9d6, 碁", "TIS-620, 80, €", "UTF-16, 4100e565, A日", "UTF-16, feff0041, A" })
	void labelMeansWhatItDoesInABrowser(String label, String hex, String text, TestApp app) {
		byte[] bytes = HexFormat.of().parseHex(hex);
		assertThat(app.post("/text").body("text/plain; charset=" + label, bytes).send().body()).isEqualTo(text);
		Multipart part = new Multipart()
			.part("Content-Disposition: form-data; name=a\r\nContent-Type: text/plain; charset=" + label, bytes);
		assertThat(part.send(app.post("/parameters")).json().at("/a/0").asString()).isEqualTo(text);
		if (!label.equals("UTF-16")) {
			Call form = app.post("/parameters")
				.body(Echo.FORM + "; charset=" + label, "a=" + hex.replaceAll("..", "%$0"));
			assertThat(form.send().json().at("/a/0").asString()).isEqualTo(text);
		}
	}

	@Test
	void routesDefaultCharsetHoldsWhereTheSenderNamesNone(TestApp app) {
		String json = "{\"name\":\"Zoë\"}";
		byte[] latin = json.getBytes(StandardCharsets.ISO_8859_1);
		assertThat(app.post("/legacy/json").body("application/json", latin).send().body()).isEqualTo(json);
		assertThat(app.post("/legacy/text").body("text/plain", latin).send().body()).isEqualTo(json);
		assertThat(app.post("/legacy/text").body("text/plain; charset=UTF-8", json).send().body()).isEqualTo(json);
		assertThat(app.post("/legacy/parameters").body(Echo.FORM, "a=Zo%EB").send().body()).contains("Zoë");
		assertThat(new Multipart().part("Content-Disposition: form-data; name=a", latin)
			.send(app.post("/legacy/parameters"))
			.body()).contains("Zoë");
		app.post("/json").body("application/json", latin).send().assertProblem(400, "INVALID_CHARACTERS");
	}

	@Test
	void defaultCharsetThatNoFormCanHaveIsLeftToText(TestApp app) {
		byte[] wide = "Zoë".getBytes(StandardCharsets.UTF_16LE);
		assertThat(app.post("/wide/text").body("text/plain", wide).send().body()).isEqualTo("Zoë");
		assertThat(app.post("/wide/parameters").body(Echo.FORM, "ab=Zo%C3%AB").send().body())
			.isEqualTo("{\"ab\":[\"Zoë\"]}");
		assertThat(new Multipart().field("ab", "Zoë").send(app.post("/wide/parameters")).body())
			.isEqualTo("{\"ab\":[\"Zoë\"]}");
	}

	@Test
	void codingThatNamesACharsetPassesWithinTheLimitWhereThereIsADefault(TestApp app) {
		assertThat(app.post("/legacy/json").header("Content-Encoding", "UTF-8").json(JSON).send().body())
			.isEqualTo(JSON);
		Call both = app.post("/legacy/json").header("Content-Encoding", "utf8, gzip");
		assertThat(both.body("application/json", Compressed.with("gzip", JSON)).send().body()).isEqualTo(JSON);
		app.post("/legacy/count")
			.header("Content-Encoding", "UTF-8")
			.chunked("text/plain", new byte[1025], 99)
			.send()
			.assertProblem(413, "BODY_TOO_LARGE");
		app.post("/legacy/json")
			.header("Content-Encoding", "compress")
			.json(JSON)
			.send()
			.assertProblem(415, "UNSUPPORTED_CONTENT_ENCODING");
		app.post("/json")
			.header("Content-Encoding", "UTF-8")
			.json(JSON)
			.send()
			.assertProblem(415, "UNSUPPORTED_CONTENT_ENCODING");
	}

	private static Call signed(TestApp app, String path, byte[] body) {
		return app.post(path).header("X-Signature", Webhooks.sign(body));
	}

	private static Reply send(Call call, String coding, String type, String text) {
		return call.header("Content-Encoding", coding).body(type, Compressed.with(coding, text)).send();
	}

	private static Reply raw(TestApp app, String coding, byte[] bytes) {
		return app.post("/count").header("Content-Encoding", coding).body("image/png", bytes).send();
	}

	@Configuration(proxyBeanMethods = false)
	static class Webhooks {

		@Bean
		BodyVerifier signature() {
			return (request, body) -> {
				String sent = Objects.requireNonNullElse(request.getHeader("X-Signature"), "");
				if (sent.equals("old")) {
					throw ProblemException.unauthorized("The signature has expired.");
				}
				return MessageDigest.isEqual(sign(body).getBytes(StandardCharsets.UTF_8),
						sent.getBytes(StandardCharsets.UTF_8));
			};
		}

		@Bean
		BodyVerifier partner() {
			return (request, body) -> request.getHeader("X-Partner") != null;
		}

		static String sign(byte[] body) {
			return DigestUtils.md5DigestAsHex(body);
		}

	}

}
