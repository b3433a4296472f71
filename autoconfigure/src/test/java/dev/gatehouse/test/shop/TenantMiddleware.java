package dev.gatehouse.test.shop;

import org.springframework.http.HttpMethod;
import org.springframework.stereotype.Component;

import dev.gatehouse.ProblemException;
import dev.gatehouse.Stage;
import dev.gatehouse.middleware.Pipeline;
import dev.gatehouse.middleware.PipelineCustomizer;
import dev.gatehouse.middleware.RequestValue;

@Component
class TenantMiddleware implements PipelineCustomizer {

	static final RequestValue<Tenant> TENANT = RequestValue.of("tenant", Tenant.class);

	@Override
	public void customize(Pipeline pipeline) {
		pipeline.after(Stage.AUTH, "tenant", (request, response, chain) -> {
			String id = request.getHeader("X-Tenant");
			if (id == null) {
				throw ProblemException.badRequest("Send an X-Tenant header.");
			}
			TENANT.set(request, new Tenant(id));
			chain.doFilter(request, response);
		}).paths("/orders/**").unless(HttpMethod.GET, "/orders/help");
		pipeline.define("audit", (request, response, chain) -> {
			response.setHeader("X-Audited", "true");
			chain.doFilter(request, response);
		});
	}

}
