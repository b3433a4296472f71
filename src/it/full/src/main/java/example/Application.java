package example;

import java.io.IOException;
import java.io.OutputStream;
import java.security.Principal;
import java.util.UUID;
import java.util.concurrent.Callable;

import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.http.CacheControl;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.socket.TextMessage;
import org.springframework.web.socket.WebSocketSession;
import org.springframework.web.socket.config.annotation.EnableWebSocket;
import org.springframework.web.socket.config.annotation.WebSocketConfigurer;
import org.springframework.web.socket.config.annotation.WebSocketHandlerRegistry;
import org.springframework.web.socket.handler.TextWebSocketHandler;

import dev.gatehouse.ratelimit.RateLimit;
import dev.gatehouse.requestid.RequestId;

/**
 * An application that uses the optional parts of Gatehouse.
 */
@SpringBootApplication
@EnableWebSocket
@RestController
public class Application implements WebSocketConfigurer {

	public static void main(String[] args) {
		SpringApplication.run(Application.class, args);
	}

	@GetMapping("/open/thread")
	String thread() {
		return Thread.currentThread().toString();
	}

	@GetMapping({ "/me", "/admin" })
	Callable<String> me(Principal user) {
		return () -> user.getName() + " " + RequestId.current();
	}

	@RateLimit(limit = 1, window = "1h")
	@GetMapping("/open/scarce")
	void scarce() {
	}

	@GetMapping("/open/cached")
	ResponseEntity<String> cached() {
		return ResponseEntity.ok()
			.cacheControl(CacheControl.empty().cachePublic())
			.body(UUID.randomUUID().toString().repeat(100));
	}

	@PostMapping("/open/length")
	int length(@RequestBody byte[] body) {
		return body.length;
	}

	@GetMapping("/open/broken")
	void broken(OutputStream out) throws IOException {
		out.write(new byte[100_000]);
		out.flush();
		throw new IllegalStateException("Half way");
	}

	@Override
	public void registerWebSocketHandlers(WebSocketHandlerRegistry registry) {
		registry.addHandler(new TextWebSocketHandler() {

			@Override
			protected void handleTextMessage(WebSocketSession session, TextMessage message) throws IOException {
				session.sendMessage(message);
			}

		}, "/open/socket");
	}

}
