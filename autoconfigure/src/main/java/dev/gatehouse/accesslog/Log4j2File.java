package dev.gatehouse.accesslog;

import java.nio.charset.StandardCharsets;
import java.nio.file.Path;

import org.apache.logging.log4j.core.appender.RollingFileAppender;
import org.apache.logging.log4j.core.appender.rolling.DefaultRolloverStrategy;
import org.apache.logging.log4j.core.appender.rolling.NoOpTriggeringPolicy;
import org.apache.logging.log4j.core.appender.rolling.RollingFileManager;
import org.apache.logging.log4j.core.config.Configuration;
import org.apache.logging.log4j.core.config.NullConfiguration;
import org.jspecify.annotations.Nullable;

import org.springframework.util.Assert;

/**
 * A {@link RollingFile} on Log4j2, in a configuration of its own.
 */
final class Log4j2File implements RollingFile {

	private final Path path;

	private final long maxSize;

	/** Null after a failure, until the next write opens the file again. */
	private @Nullable RollingFileAppender appender;

	private boolean stopped;

	Log4j2File(Path path, long maxSize) {
		this.path = path;
		this.maxSize = RollingFile.sizeToRollAt(path, maxSize);
		this.appender = open(path);
	}

	// The builders' "set" methods are newer than the Log4j2 of Spring Boot 4.0.
	@SuppressWarnings("deprecation")
	private static RollingFileAppender open(Path path) {
		Configuration configuration = new NullConfiguration();
		RollingFileAppender appender = RollingFileAppender.newBuilder()
			.setName("gatehouse-access-log")
			.setConfiguration(configuration)
			.withFileName(path.toString())
			.withFilePattern(path + ".%i")
			.withPolicy(NoOpTriggeringPolicy.INSTANCE)
			.withStrategy(DefaultRolloverStrategy.newBuilder()
				.withConfig(configuration)
				.withFileIndex("min")
				.withMax(Integer.toString(KEPT))
				.build())
			.build();
		Assert.state(appender != null, () -> "Log4j2 could not open " + path);
		appender.start();
		return appender;
	}

	/**
	 * This goes past the appender's layout, which would print every batch that fails on
	 * the console.
	 */
	@Override
	public void write(String lines) {
		Assert.state(!this.stopped, "The file is closed");
		if (this.appender == null) {
			this.appender = open(this.path);
		}
		RollingFileManager file = this.appender.getManager();
		try {
			if (file.getFileSize() >= this.maxSize) {
				file.rollover();
			}
			byte[] bytes = lines.getBytes(StandardCharsets.UTF_8);
			file.writeBytes(bytes, 0, bytes.length);
			file.flush();
		}
		catch (RuntimeException ex) {
			// Log4j2 has counted the bytes, and enough of them would roll old files away.
			close();
			throw ex;
		}
	}

	@Override
	public void stop() {
		this.stopped = true;
		close();
	}

	private void close() {
		if (this.appender != null) {
			this.appender.stop();
			this.appender = null;
		}
	}

}
