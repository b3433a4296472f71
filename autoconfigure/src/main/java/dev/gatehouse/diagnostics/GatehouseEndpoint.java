package dev.gatehouse.diagnostics;

import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;

import org.jspecify.annotations.Nullable;

import org.springframework.beans.factory.BeanFactory;
import org.springframework.boot.actuate.endpoint.InvalidEndpointRequestException;
import org.springframework.boot.actuate.endpoint.OperationResponseBody;
import org.springframework.boot.actuate.endpoint.annotation.Endpoint;
import org.springframework.boot.actuate.endpoint.annotation.ReadOperation;
import org.springframework.boot.actuate.endpoint.annotation.Selector;

import dev.gatehouse.internal.advice.SettingsAdvisor;
import dev.gatehouse.internal.exchange.RequestTarget;
import dev.gatehouse.internal.exchange.StageHeader;
import dev.gatehouse.internal.route.Routes;
import dev.gatehouse.internal.stage.PipelineStep;

/**
 * Shows the pipeline, or what it would apply to one request.
 */
@Endpoint(id = "gatehouse")
final class GatehouseEndpoint {

	private final BeanFactory beans;

	private final Routes routes;

	private final SettingsAdvisor advice;

	GatehouseEndpoint(BeanFactory beans, Routes routes, SettingsAdvisor advice) {
		this.beans = beans;
		this.routes = routes;
		this.advice = advice;
	}

	@ReadOperation
	Map<String, Object> read(@Nullable String method, @Nullable String path) {
		RequestTarget target = (method != null || path != null) ? target(method, path) : null;
		Map<String, Object> report = new LinkedHashMap<>();
		if (target != null) {
			report.put("method", target.getMethod());
			report.put("path", target.getUri());
			report.put("routes", this.routes.namesFor(target));
			report.put("decidedBy", this.routes.decidersOf(target));
		}
		report.put("pipeline", PipelineStep.all(this.beans).stream().map((step) -> describe(step, target)).toList());
		if (target == null) {
			report.put("warnings", StartupSummary.warnings(this.beans));
		}
		return OperationResponseBody.of(report);
	}

	@ReadOperation(produces = "text/plain;charset=UTF-8")
	@Nullable String advice(@Selector String name) {
		return name.equals("advice") ? this.advice.toYaml() : null;
	}

	private static RequestTarget target(@Nullable String method, @Nullable String path) {
		if (method != null && !StageHeader.isToken(method)) {
			throw invalid("The method must be an HTTP method, such as POST.");
		}
		RequestTarget target = RequestTarget.of((method != null) ? method.toUpperCase(Locale.ROOT) : "GET",
				(path != null) ? path.split("\\?", 2)[0] : "");
		if (!target.getUri().startsWith("/") || !target.isParsable()) {
			throw invalid("The path must be a well-formed path within the context path, such as /notes/1.");
		}
		return target;
	}

	private static InvalidEndpointRequestException invalid(String reason) {
		return new InvalidEndpointRequestException(reason, reason);
	}

	private static Map<String, Object> describe(PipelineStep step, @Nullable RequestTarget target) {
		Map<String, Object> description = new LinkedHashMap<>();
		description.put("name", step.name());
		description.put("kind", step.kind());
		if (target == null) {
			description.put("order", step.order());
			description.put("summary", step.info().summary());
			return description;
		}
		Map<String, Object> settings = step.info().explain(target);
		description.put("applies", settings != null);
		if (settings != null) {
			description.put("settings", settings);
		}
		return description;
	}

}
