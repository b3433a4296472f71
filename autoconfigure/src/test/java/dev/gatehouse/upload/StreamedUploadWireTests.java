package dev.gatehouse.upload;

import org.junit.jupiter.api.Test;

import dev.gatehouse.testing.Multipart;
import dev.gatehouse.testing.TestApp;
import dev.gatehouse.testing.WireTest;

import static org.assertj.core.api.Assertions.assertThat;

@WireTest(value = Uploads.class, yaml = """
		spring.servlet.multipart.enabled: false
		gatehouse:
		  errors.enabled: false
		  upload.max-request-size: 200KB
		  routes.off: { paths: ["/off/**"], upload.enabled: false }
		""")
class StreamedUploadWireTests {

	@Test
	void handlerThatStreamsGetsTheWholeBodyWithinTheUploadLimit(TestApp app) {
		Multipart form = form(150_000);
		assertThat(form.send(app.post("/raw")).body()).isEqualTo(Integer.toString(form.bytes().length));
		form(205_000).sendChunked(app.post("/raw")).assertProblem(413, "UPLOAD_TOO_LARGE");
	}

	@Test
	void bodyLimitHoldsWhereTheUploadStageIsOff(TestApp app) {
		assertThat(form(1000).send(app.post("/off/raw")).status()).isEqualTo(200);
		form(150_000).send(app.post("/off/raw")).assertProblem(413, "BODY_TOO_LARGE");
		form(150_000).sendChunked(app.post("/off/raw")).assertProblem(413, "BODY_TOO_LARGE");
	}

	private static Multipart form(int size) {
		return new Multipart().file("file", "a", "a/b", new byte[size]);
	}

}
