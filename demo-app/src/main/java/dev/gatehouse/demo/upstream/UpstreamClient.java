package dev.gatehouse.demo.upstream;

import java.util.Objects;

import org.springframework.core.env.Environment;
import org.springframework.resilience.annotation.Retryable;
import org.springframework.stereotype.Component;
import org.springframework.web.client.HttpServerErrorException;
import org.springframework.web.client.ResourceAccessException;
import org.springframework.web.client.RestClient;

@Component
class UpstreamClient {

	private final RestClient client;

	private final Environment environment;

	/**
	 * Boot's builder brings the timeouts, the trace and the request ID.
	 */
	UpstreamClient(RestClient.Builder builder, Environment environment) {
		this.client = builder.build();
		this.environment = environment;
	}

	/**
	 * If the last attempt fails too, Gatehouse answers 502, or 504 for a timeout.
	 */
	@Retryable(includes = { HttpServerErrorException.class, ResourceAccessException.class }, maxRetries = 2,
			delay = 100, multiplier = 2, jitter = 50)
	StandInController.Answer call(Behaviour behaviour) {
		String port = this.environment.getRequiredProperty("local.server.port");
		return Objects.requireNonNull(this.client.get()
			.uri("http://127.0.0.1:" + port + "/upstream/stand-in?behaviour={behaviour}", behaviour)
			.retrieve()
			.body(StandInController.Answer.class));
	}

}
