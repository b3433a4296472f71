package dev.gatehouse.internal.advice;

import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

import org.springframework.beans.factory.DisposableBean;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.core.env.Environment;

import dev.gatehouse.internal.advice.Findings.Handler;
import dev.gatehouse.internal.exchange.Exchange;
import dev.gatehouse.internal.exchange.RequestTarget;

/**
 * Tells the developer what to set: in one warning when a default gets in the way, and
 * from all that was recorded in report-only mode.
 */
public final class SettingsAdvisor implements DisposableBean {

	private static final Logger logger = LoggerFactory.getLogger("gatehouse.advice");

	private static final Pattern FIRST_SEGMENT = Pattern.compile("(/[\\w.~-]{1,64})(/.*)?");

	private final boolean reportOnly;

	private final String servletPath;

	private final Findings findings = new Findings();

	private final Set<String> warned = ConcurrentHashMap.newKeySet();

	public SettingsAdvisor(Environment environment) {
		this.reportOnly = Mode.of(environment) == Mode.REPORT_ONLY;
		this.servletPath = Binder.get(environment)
			.bind("spring.mvc.servlet.path", String.class)
			.orElseGet(() -> "")
			.replaceFirst("/?\\*?$", "");
	}

	public boolean isReportOnly() {
		return this.reportOnly;
	}

	/**
	 * Whether the warning on a topic is out, so that a request need not word it again.
	 */
	public boolean hasWarned(String topic) {
		return this.warned.contains(topic);
	}

	/**
	 * Log a warning that ends in YAML, unless there has been one on this topic.
	 * @param topic a constant
	 * @param message what happened, and what the YAML does about it
	 * @param settings values by the full name of their property
	 */
	public void warnOnce(String topic, String message, Map<String, ?> settings) {
		if (this.warned.add(topic)) {
			YamlDocument yaml = new YamlDocument();
			settings.forEach(yaml::put);
			logger.warn("{}\n\n{}", YamlDocument.printable(message), yaml);
		}
	}

	/**
	 * Record a finding under the request's handler, which is known once the request is
	 * over.
	 */
	public void record(@Nullable Exchange exchange, Finding finding) {
		if (exchange == null || exchange.isComplete()) {
			this.findings.add(finding, (exchange != null) ? handlerOf(exchange, false) : null);
			return;
		}
		exchange.onComplete((outcome) -> {
			Handler handler = handlerOf(exchange, outcome.status() < 400);
			// What nothing in the application accepted is no reason to raise a limit.
			if (handler != null || outcome.status() < 400 || !finding.ownRoute()) {
				this.findings.add(finding, handler);
			}
		});
	}

	private @Nullable Handler handlerOf(Exchange exchange, boolean accepted) {
		RequestTarget target = exchange.getTarget();
		String pattern = exchange.getHandlerPattern();
		if (pattern != null && !pattern.equals("/**")) {
			return new Handler(target.getMethod(), this.servletPath + (pattern.startsWith("/") ? "" : "/") + pattern);
		}
		// Static resources and other servlets have no pattern that says much.
		Matcher folder = FIRST_SEGMENT.matcher(target.getPath().value());
		return (accepted && folder.matches()) ? new Handler(target.getMethod(), folder.group(1) + "/**") : null;
	}

	/**
	 * The smallest configuration under which all that was recorded passes.
	 */
	public String toYaml() {
		return this.findings.toYaml();
	}

	@Override
	public void destroy() {
		if (!this.findings.isEmpty()) {
			logger.warn("Enforcing needs these settings to let pass all that was seen:\n\n{}", toYaml());
		}
		else if (this.reportOnly) {
			logger.info("Enforcing would have changed nothing that was seen");
		}
	}

}
