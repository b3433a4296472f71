package dev.gatehouse.demo.webhooks;

import jakarta.validation.Valid;
import jakarta.validation.constraints.NotBlank;

import org.springframework.http.HttpStatus;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;

@RestController
class WebhookController {

	/**
	 * Reached only once {@link WebhookSignature} has accepted the bytes.
	 */
	@PostMapping("/webhooks/events")
	@ResponseStatus(HttpStatus.ACCEPTED)
	Event receive(@RequestBody @Valid Event event) {
		return event;
	}

	record Event(@NotBlank String type) {
	}

}
