package dev.gatehouse.demo.tour;

import java.io.IOException;

import org.springframework.core.task.TaskExecutor;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.servlet.mvc.method.annotation.SseEmitter;

@RestController
class CountdownController {

	private final TaskExecutor executor;

	CountdownController(TaskExecutor executor) {
		this.executor = executor;
	}

	@GetMapping("/tour/events")
	SseEmitter events() {
		SseEmitter events = new SseEmitter();
		this.executor.execute(() -> countDown(events));
		return events;
	}

	private static void countDown(SseEmitter events) {
		try {
			for (int left = 5; left > 0; left--) {
				events.send(SseEmitter.event().name("countdown").data(left));
				Thread.sleep(300);
			}
			events.complete();
		}
		catch (IOException ex) {
			// The client has left, and the server ends the request.
		}
		catch (InterruptedException ex) {
			Thread.currentThread().interrupt();
			events.completeWithError(ex);
		}
	}

}
