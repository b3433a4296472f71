package dev.gatehouse.demo.upstream;

import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;

@RestController
class UpstreamController {

	private final UpstreamClient upstream;

	UpstreamController(UpstreamClient upstream) {
		this.upstream = upstream;
	}

	@GetMapping("/upstream")
	StandInController.Answer call(@RequestParam(defaultValue = "FLAKY") Behaviour behaviour) {
		return this.upstream.call(behaviour);
	}

}
