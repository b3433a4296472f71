package dev.gatehouse.middleware;

import org.springframework.core.annotation.Order;

/**
 * Adds the application's own middleware to the pipeline: <pre>
 * &#64;Bean
 * PipelineCustomizer tenants() {
 *     return (pipeline) -&gt; pipeline.after(Stage.AUTH, "tenant", new TenantFilter()).paths("/api/**");
 * }
 * </pre> Every bean of this type is called once at start-up, in {@link Order} order.
 */
@FunctionalInterface
public interface PipelineCustomizer {

	/**
	 * Add middleware.
	 * @param pipeline the pipeline, which can be changed only during this call
	 */
	void customize(Pipeline pipeline);

}
