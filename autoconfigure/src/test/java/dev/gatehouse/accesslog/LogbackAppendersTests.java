package dev.gatehouse.accesslog;

import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;

import ch.qos.logback.classic.AsyncAppender;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.FileAppender;
import ch.qos.logback.core.encoder.Encoder;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

import org.springframework.boot.json.JsonWriter;
import org.springframework.boot.logging.logback.StructuredLogEncoder;
import org.springframework.boot.logging.structured.StructuredLogFormatter;
import org.springframework.boot.logging.structured.StructuredLoggingJsonMembersCustomizer;

import static org.assertj.core.api.Assertions.assertThat;

class LogbackAppendersTests {

	@TempDir
	Path directory;

	private LoggerContext context = BootEncoders.context();

	@AfterEach
	void stop() {
		this.context.stop();
	}

	@Test
	void bootsEncoderGetsTemplatesUntilTheEnd() {
		FileAppender<ILoggingEvent> file = attach("ROOT", "ECS");
		Encoder<ILoggingEvent> original = file.getEncoder();
		Appenders appenders = new LogbackAppenders(this.context, true);
		assertThat(file.getEncoder()).isInstanceOf(TemplateEncoder.class);
		new LogbackAppenders(this.context, true).restore();
		assertThat(((TemplateEncoder) file.getEncoder()).delegate()).isSameAs(original);
		appenders.restore();
		assertThat(file.getEncoder()).isSameAs(original);
	}

	@Test
	void appenderBehindAnAsyncOneIsFound() {
		FileAppender<ILoggingEvent> file = attach("unrelated", "gelf");
		AsyncAppender async = new AsyncAppender();
		async.setContext(this.context);
		async.addAppender(file);
		this.context.getLogger("gatehouse.access").addAppender(async);
		new LogbackAppenders(this.context, true);
		assertThat(file.getEncoder()).isInstanceOf(TemplateEncoder.class);
	}

	@Test
	void templatesCanBeSwitchedOff() {
		FileAppender<ILoggingEvent> file = attach("ROOT", "ecs");
		new LogbackAppenders(this.context, false);
		assertThat(file.getEncoder()).isInstanceOf(StructuredLogEncoder.class);
	}

	@Test
	void ownFormatIsLeftAlone() {
		assertLeftAlone(OwnFormat.class.getName());
	}

	@Test
	void customizerInThePropertiesIsLeftAlone() {
		this.context = BootEncoders.context("logging.structured.json.customizer=" + Masking.class.getName());
		assertLeftAlone("ecs");
	}

	@Test
	void customizerInSpringFactoriesIsLeftAlone() throws IOException {
		Files.writeString(Files.createDirectory(this.directory.resolve("META-INF")).resolve("spring.factories"),
				StructuredLoggingJsonMembersCustomizer.class.getName() + "=" + Masking.class.getName());
		ClassLoader before = Thread.currentThread().getContextClassLoader();
		try (URLClassLoader loader = new URLClassLoader(new URL[] { this.directory.toUri().toURL() }, before)) {
			Thread.currentThread().setContextClassLoader(loader);
			assertLeftAlone("ecs");
		}
		finally {
			Thread.currentThread().setContextClassLoader(before);
		}
	}

	@Test
	void batchIsFlushedOnceAndLaterLinesAtOnce() {
		Path log = Path.of(attach("ROOT", "ecs").getFile());
		new LogbackAppenders(this.context, true).together(() -> {
			this.context.getLogger("gatehouse.access").info("first");
			assertThat(log).isEmptyFile();
		});
		assertThat(log).content().contains("first");
		this.context.getLogger("other").info("second");
		assertThat(log).content().contains("second");
	}

	@Test
	void fileThatDoesNotFlushStaysSo() {
		FileAppender<ILoggingEvent> file = attach("ROOT", "ecs");
		file.setImmediateFlush(false);
		new LogbackAppenders(this.context, true).together(() -> this.context.getLogger("other").info("line"));
		assertThat(file.isImmediateFlush()).isFalse();
	}

	private void assertLeftAlone(String format) {
		FileAppender<ILoggingEvent> file = attach("ROOT", format);
		new LogbackAppenders(this.context, true);
		assertThat(file.getEncoder()).isInstanceOf(StructuredLogEncoder.class);
	}

	private FileAppender<ILoggingEvent> attach(String logger, String format) {
		FileAppender<ILoggingEvent> file = new FileAppender<>();
		file.setContext(this.context);
		file.setName("file");
		file.setFile(this.directory.resolve("app.log").toString());
		file.setEncoder(BootEncoders.start(new StructuredLogEncoder(), format, this.context));
		file.start();
		this.context.getLogger(logger).addAppender(file);
		return file;
	}

	static class OwnFormat implements StructuredLogFormatter<ILoggingEvent> {

		@Override
		public String format(ILoggingEvent event) {
			return event.getFormattedMessage();
		}

	}

	static class Masking implements StructuredLoggingJsonMembersCustomizer<Object> {

		@Override
		public void customize(JsonWriter.Members<Object> members) {
			members.applyingValueProcessor(
					JsonWriter.ValueProcessor.of(String.class, (text) -> text.replaceAll("\\d{16}", "*")));
		}

	}

}
