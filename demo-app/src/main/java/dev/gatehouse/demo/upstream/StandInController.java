package dev.gatehouse.demo.upstream;

import java.util.concurrent.atomic.AtomicLong;

import io.swagger.v3.oas.annotations.Hidden;

import org.springframework.http.HttpStatus;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;

import dev.gatehouse.requestid.RequestId;

/**
 * Plays the other service.
 */
@Hidden
@RestController
class StandInController {

	private final AtomicLong flakyCalls = new AtomicLong();

	@GetMapping("/upstream/stand-in")
	ResponseEntity<Answer> answer(@RequestParam Behaviour behaviour, RequestId id) throws InterruptedException {
		if (behaviour == Behaviour.SLOW) {
			Thread.sleep(3000);
		}
		boolean fails = behaviour == Behaviour.BROKEN
				|| (behaviour == Behaviour.FLAKY && this.flakyCalls.incrementAndGet() % 2 == 1);
		return fails ? ResponseEntity.status(HttpStatus.SERVICE_UNAVAILABLE).build()
				: ResponseEntity.ok(new Answer(id.toString()));
	}

	record Answer(String requestIdSeenUpstream) {
	}

}
