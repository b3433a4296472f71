package dev.gatehouse.accesslog;

import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;

import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.Appender;
import ch.qos.logback.core.FileAppender;
import ch.qos.logback.core.OutputStreamAppender;
import ch.qos.logback.core.encoder.Encoder;
import ch.qos.logback.core.spi.AppenderAttachable;
import org.jspecify.annotations.Nullable;
import org.slf4j.ILoggerFactory;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

import org.springframework.beans.DirectFieldAccessor;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.logging.logback.StructuredLogEncoder;
import org.springframework.boot.logging.structured.StructuredLoggingJsonMembersCustomizer;
import org.springframework.core.env.Environment;
import org.springframework.core.io.support.SpringFactoriesLoader;
import org.springframework.core.io.support.SpringFactoriesLoader.ArgumentResolver;
import org.springframework.util.ClassUtils;

/**
 * The Logback appenders that access events reach. Those that write one of Spring Boot's
 * own JSON formats get a {@link TemplateEncoder}.
 */
final class LogbackAppenders implements Appenders {

	private static final Logger logger = LoggerFactory.getLogger(LogbackAppenders.class);

	private static final Set<String> FORMATS = Set.of("ecs", "gelf", "logstash");

	private final List<FileAppender<ILoggingEvent>> flushedFiles = new ArrayList<>();

	private final List<OutputStreamAppender<ILoggingEvent>> templated = new ArrayList<>();

	LogbackAppenders(ILoggerFactory loggers, boolean fastJson) {
		try {
			if (loggers instanceof LoggerContext context) {
				for (String name : List.of(PendingEntry.LOGGER, "gatehouse", Logger.ROOT_LOGGER_NAME)) {
					context.getLogger(name).iteratorForAppenders().forEachRemaining((appender) -> {
						noteFile(appender);
						if (fastJson) {
							addTemplates(appender, context);
						}
					});
				}
			}
		}
		catch (RuntimeException | LinkageError ex) {
			logger.debug("The appenders are left as they are", ex);
		}
	}

	private void noteFile(Appender<ILoggingEvent> appender) {
		// A prudent one must flush while it holds its lock on the file.
		if (appender instanceof FileAppender<ILoggingEvent> file && file.isImmediateFlush() && !file.isPrudent()) {
			this.flushedFiles.add(file);
		}
	}

	@SuppressWarnings("unchecked")
	private void addTemplates(Appender<ILoggingEvent> appender, LoggerContext context) {
		if (appender instanceof AppenderAttachable) {
			((AppenderAttachable<ILoggingEvent>) appender).iteratorForAppenders()
				.forEachRemaining((nested) -> addTemplates(nested, context));
		}
		else if (appender instanceof OutputStreamAppender<ILoggingEvent> stream
				&& isPredictable(stream.getEncoder(), context)) {
			stream.setEncoder(new TemplateEncoder(stream.getEncoder()));
			this.templated.add(stream);
		}
	}

	/**
	 * The application's own code may look at values, to mask them for one, and no
	 * template can stand in for that.
	 */
	private static boolean isPredictable(@Nullable Encoder<?> encoder, LoggerContext context) {
		return encoder != null && encoder.getClass() == StructuredLogEncoder.class
				&& new DirectFieldAccessor(encoder).getPropertyValue("format") instanceof String format
				&& FORMATS.contains(format.toLowerCase(Locale.ROOT))
				&& context.getObject(Environment.class.getName()) instanceof Environment environment
				&& !hasCustomizer(environment);
	}

	private static boolean hasCustomizer(Environment environment) {
		List<Object> found = new ArrayList<>(Binder.get(environment)
			.bind("logging.structured.json.customizer", Bindable.listOf(String.class))
			.orElseGet(List::of));
		found.addAll(SpringFactoriesLoader.forDefaultResourceLocation(ClassUtils.getDefaultClassLoader())
			.load(StructuredLoggingJsonMembersCustomizer.class, ArgumentResolver.none(),
					(type, name, failure) -> found.add(name)));
		return !found.isEmpty();
	}

	@Override
	public void together(Runnable events) {
		this.flushedFiles.forEach((file) -> file.setImmediateFlush(false));
		try {
			events.run();
		}
		finally {
			// In this order, so that no other thread's line is left in the buffer.
			this.flushedFiles.forEach((file) -> file.setImmediateFlush(true));
			this.flushedFiles.forEach(LogbackAppenders::flush);
		}
	}

	private static void flush(FileAppender<?> file) {
		OutputStream stream = file.getOutputStream();
		try {
			if (stream != null) {
				stream.flush();
			}
		}
		catch (IOException ex) {
			file.addError("The access log could not be flushed", ex);
		}
	}

	@Override
	public void restore() {
		for (OutputStreamAppender<ILoggingEvent> appender : this.templated) {
			if (appender.getEncoder() instanceof TemplateEncoder encoder) {
				appender.setEncoder(encoder.delegate());
			}
		}
	}

}
