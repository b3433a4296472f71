package dev.gatehouse.compression;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;

import jakarta.servlet.AsyncContext;
import jakarta.servlet.DispatcherType;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletOutputStream;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.WriteListener;
import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import jakarta.servlet.http.HttpUpgradeHandler;
import jakarta.servlet.http.WebConnection;

import org.springframework.boot.web.servlet.ServletRegistrationBean;
import org.springframework.context.annotation.Bean;
import org.springframework.core.io.ByteArrayResource;
import org.springframework.core.io.Resource;
import org.springframework.http.MediaType;
import org.springframework.http.ResponseEntity;
import org.springframework.test.util.ReflectionTestUtils;
import org.springframework.util.Assert;
import org.springframework.web.bind.annotation.ExceptionHandler;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RequestMethod;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.context.request.WebRequest;
import org.springframework.web.servlet.mvc.method.annotation.SseEmitter;
import org.springframework.web.servlet.mvc.method.annotation.StreamingResponseBody;
import org.springframework.web.util.WebUtils;

import dev.gatehouse.internal.response.BufferedResponse;

import static org.assertj.core.api.Assertions.assertThatNoException;

@RestController
class CompressionHandlers {

	final Semaphore proceed = new Semaphore(0);

	volatile Compressor compressor;

	/**
	 * Text that compresses by about half.
	 */
	static String text(int length) {
		Random random = new Random(1);
		StringBuilder text = new StringBuilder();
		while (text.length() < length) {
			text.append("word").append(random.nextInt(5000)).append(' ');
		}
		return text.substring(0, length);
	}

	@GetMapping({ "/text", "/fast/text", "/off/text", "/eager/text" })
	String sized(@RequestParam int size) {
		return text(size);
	}

	@GetMapping("/json")
	ResponseEntity<Map<String, String>> json(@RequestParam int size) {
		return ResponseEntity.ok(Map.of("text", text(size)));
	}

	@GetMapping("/bytewise")
	void bytewise(@RequestParam int size, HttpServletResponse response) throws IOException {
		response.setContentType("text/plain");
		for (byte value : text(size).getBytes(StandardCharsets.UTF_8)) {
			response.getOutputStream().write(value);
		}
	}

	@GetMapping("/with")
	ResponseEntity<String> with(@RequestParam String name, @RequestParam String value) {
		return ResponseEntity.ok().header(name, value).body(text(5000));
	}

	@GetMapping("/empty")
	ResponseEntity<Void> empty() {
		return ResponseEntity.noContent().build();
	}

	@GetMapping(path = "/file", produces = "text/plain")
	Resource file() {
		return new ByteArrayResource(text(9000).getBytes(StandardCharsets.UTF_8));
	}

	@RequestMapping(path = "/tagged", method = { RequestMethod.GET, RequestMethod.PUT })
	String tagged(WebRequest request) {
		return request.checkNotModified("v1") ? null : text(5000);
	}

	@GetMapping("/writer")
	void writer(HttpServletResponse response) throws IOException {
		response.setContentType("text/plain;charset=UTF-8");
		PrintWriter writer = response.getWriter();
		response.setContentType("text/html;charset=ISO-8859-1");
		"\u00e9\ud83d\ude00".repeat(500).chars().forEach(writer::write);
	}

	@GetMapping("/events")
	SseEmitter events() throws IOException {
		SseEmitter emitter = new SseEmitter();
		emitter.send(text(3000));
		CompletableFuture.runAsync(() -> {
			this.proceed.acquireUninterruptibly();
			emitter.complete();
		});
		return emitter;
	}

	@GetMapping("/flush")
	void flush(@RequestParam int size, HttpServletResponse response) throws IOException {
		write(response, size);
		response.flushBuffer();
		this.proceed.acquireUninterruptibly();
		response.getOutputStream().print("end");
	}

	@GetMapping("/endless")
	void endless(HttpServletResponse response) throws IOException {
		write(response, 100_000);
		Object output = ReflectionTestUtils.getField(WebUtils.getNativeResponse(response, BufferedResponse.class),
				"output");
		this.compressor = (Compressor) ReflectionTestUtils.getField(output, "encoder");
		while (true) {
			write(response, 50_000);
			response.flushBuffer();
		}
	}

	@GetMapping("/streaming")
	ResponseEntity<StreamingResponseBody> streaming(@RequestParam int size, @RequestParam boolean fail) {
		return ResponseEntity.ok().contentType(MediaType.TEXT_PLAIN).body((out) -> {
			out.write(text(size).getBytes(StandardCharsets.UTF_8));
			Assert.state(!fail, "Failed midway");
		});
	}

	@GetMapping("/fail")
	void fail(@RequestParam String how, HttpServletResponse response) throws IOException {
		write(response, how.equals("early") ? 3000 : 400_000);
		if (how.equals("closed")) {
			response.getOutputStream().close();
		}
		throw how.equals("advised") ? new ArithmeticException() : new IllegalStateException("Failed midway");
	}

	@ExceptionHandler
	void swallow(ArithmeticException ex, HttpServletResponse response) {
		response.setStatus(500);
	}

	@GetMapping("/rethink")
	void rethink(@RequestParam String how, @RequestParam int size, HttpServletRequest request,
			HttpServletResponse response) throws Exception {
		write(response, size);
		switch (how) {
			case "reset" -> response.reset();
			case "resetBuffer" -> response.resetBuffer();
			case "sendError" -> response.sendError(409);
			case "redirect" -> response.sendRedirect("/elsewhere");
			case "redirectWithBody" -> response.sendRedirect("/elsewhere", false);
			case "include" -> request.getRequestDispatcher("/text?size=2000").include(request, response);
			default -> request.getRequestDispatcher("/bytewise?size=" + how).forward(request, response);
		}
		if (how.startsWith("reset")) {
			response.getOutputStream().print("second thoughts");
		}
	}

	private static void write(ServletResponse response, int size) throws IOException {
		response.setContentType("text/plain");
		response.getOutputStream().write(text(size).getBytes(StandardCharsets.UTF_8));
	}

	@Bean
	ServletRegistrationBean<HttpServlet> raw() {
		return new ServletRegistrationBean<>(new RawServlet(), "/raw/*");
	}

	/**
	 * Uses the Servlet API in ways that Spring MVC never does.
	 */
	static class RawServlet extends HttpServlet {

		private static final long serialVersionUID = 1L;

		@Override
		protected void doGet(HttpServletRequest request, HttpServletResponse response)
				throws IOException, ServletException {
			int size = Integer.parseInt(request.getParameter("size"));
			if (request.getDispatcherType() == DispatcherType.FORWARD) {
				write(response, size);
				return;
			}
			switch (request.getPathInfo()) {
				case "/named" -> getServletContext().getNamedDispatcher(getServletName()).forward(request, response);
				case "/upgrade" -> upgrade(request, response);
				case "/sendfile" -> sendfile(request, response, size);
				default -> async(request.getPathInfo(), request.startAsync(), response, size);
			}
		}

		private void async(String how, AsyncContext context, HttpServletResponse response, int size)
				throws IOException {
			write(response, size);
			switch (how) {
				case "/complete" -> context.start(() -> assertThatNoException().isThrownBy(() -> {
					context.getResponse().getOutputStream().print("end");
					context.complete();
				}));
				case "/expire" -> context.setTimeout(100);
				default -> writeWithoutBlocking(context, response.getOutputStream());
			}
		}

		private void writeWithoutBlocking(AsyncContext context, ServletOutputStream out) {
			byte[] block = text(100_000).getBytes(StandardCharsets.UTF_8);
			AtomicInteger left = new AtomicInteger(20);
			out.setWriteListener(new WriteListener() {

				@Override
				public void onWritePossible() throws IOException {
					while (out.isReady()) {
						if (left.getAndDecrement() == 0) {
							context.complete();
							return;
						}
						out.write(block);
					}
				}

				@Override
				public void onError(Throwable failure) {
					context.complete();
				}

			});
		}

		private void sendfile(HttpServletRequest request, HttpServletResponse response, int size) throws IOException {
			Path file = Files.writeString(Files.createTempFile("gatehouse", ".txt"), text(size));
			file.toFile().deleteOnExit();
			response.setContentType("text/plain");
			response.setContentLength(size);
			request.setAttribute("org.apache.tomcat.sendfile.filename", file.toRealPath().toString());
			request.setAttribute("org.apache.tomcat.sendfile.start", 0L);
			request.setAttribute("org.apache.tomcat.sendfile.end", (long) size);
			response.flushBuffer();
		}

		private void upgrade(HttpServletRequest request, HttpServletResponse response)
				throws IOException, ServletException {
			response.setStatus(101);
			response.setHeader("Upgrade", "websocket");
			response.setHeader("Connection", "Upgrade");
			request.upgrade(Greeting.class);
		}

	}

	public static class Greeting implements HttpUpgradeHandler {

		@Override
		public void init(WebConnection connection) {
			assertThatNoException().isThrownBy(() -> {
				connection.getOutputStream().print(text(2000));
				connection.getOutputStream().flush();
			});
		}

		@Override
		public void destroy() {
		}

	}

}
