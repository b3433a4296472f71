package dev.gatehouse.diagnostics;

import java.util.List;
import java.util.stream.Stream;

import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

import org.springframework.beans.factory.BeanFactory;
import org.springframework.boot.context.event.ApplicationStartedEvent;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ApplicationListener;

import dev.gatehouse.internal.advice.SettingsAdvisor;
import dev.gatehouse.internal.route.Routes;
import dev.gatehouse.internal.stage.PipelineStep;
import dev.gatehouse.internal.stage.StageInfo;

/**
 * Logs the pipeline, and a warning for each risky setting, when the application has
 * started. With diagnostics off, only the warnings are logged.
 */
final class StartupSummary implements ApplicationListener<ApplicationStartedEvent> {

	private static final Logger logger = LoggerFactory.getLogger("gatehouse.startup");

	private final ApplicationContext context;

	StartupSummary(ApplicationContext context) {
		this.context = context;
	}

	@Override
	public void onApplicationEvent(ApplicationStartedEvent event) {
		if (event.getApplicationContext() != this.context || !logger.isWarnEnabled()) {
			return;
		}
		try {
			if (logger.isInfoEnabled()
					&& this.context.getBeanProvider(DiagnosticsRegistrations.class).getIfAvailable() != null) {
				logger.info(describe(PipelineStep.all(this.context), this.context.getBean(Routes.class).size()));
			}
			warnings(this.context).forEach(logger::warn);
		}
		catch (RuntimeException ex) {
			// Thrown from here, it would stop an application that works.
			logger.warn("The pipeline could not be described", ex);
		}
	}

	/**
	 * The warnings of the steps, and of whatever else describes itself.
	 */
	static List<String> warnings(BeanFactory beans) {
		return Stream
			.concat(PipelineStep.all(beans).stream().map(PipelineStep::info),
					beans.getBeanProvider(StageInfo.class).stream())
			.distinct()
			.flatMap((info) -> info.warnings().stream())
			.distinct()
			.toList();
	}

	private String describe(List<PipelineStep> steps, int routes) {
		StringBuilder text = new StringBuilder("Gatehouse pipeline, outermost first");
		if (routes > 0) {
			text.append(", with ").append(routes).append((routes == 1) ? " route" : " routes");
		}
		text.append(this.context.getBean(SettingsAdvisor.class).isReportOnly() ? ", in report-only mode:" : ":");
		int width = steps.stream().mapToInt((step) -> label(step).length()).max().orElse(0);
		for (PipelineStep step : steps) {
			String label = label(step);
			String line = "  " + label + " ".repeat(width - label.length() + 2) + step.info().summary();
			text.append(System.lineSeparator()).append(line.stripTrailing());
		}
		return text.toString();
	}

	private static String label(PipelineStep step) {
		return step.isMiddleware() ? "+ " + step.name() : step.name();
	}

}
