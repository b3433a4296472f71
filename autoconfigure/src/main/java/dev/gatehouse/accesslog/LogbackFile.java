package dev.gatehouse.accesslog;

import java.io.File;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;

import ch.qos.logback.core.ContextBase;
import ch.qos.logback.core.encoder.EchoEncoder;
import ch.qos.logback.core.rolling.FixedWindowRollingPolicy;
import ch.qos.logback.core.rolling.RollingFileAppender;
import ch.qos.logback.core.rolling.TriggeringPolicyBase;
import ch.qos.logback.core.status.Status;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

import org.springframework.util.Assert;

/**
 * A {@link RollingFile} on Logback, in a context of its own.
 */
final class LogbackFile extends RollingFileAppender<String> implements RollingFile {

	private static final Logger logger = LoggerFactory.getLogger(LogbackFile.class);

	/** Counted, since the file may have been deleted or moved while it is open. */
	private long size;

	private boolean failed;

	LogbackFile(Path path, long maxSize) {
		setContext(new ContextBase());
		getContext().getStatusManager().add((Status status) -> {
			if (status.getLevel() == Status.ERROR) {
				logger.warn("Events may be missing from {}: {}", path, status.getMessage(), status.getThrowable());
			}
		});
		setName("gatehouse-access-log");
		setFile(path.toString());
		setEncoder(new EchoEncoder<>());
		FixedWindowRollingPolicy window = new FixedWindowRollingPolicy();
		window.setContext(getContext());
		window.setParent(this);
		window.setFileNamePattern(path + ".%i");
		window.setMaxIndex(KEPT);
		window.start();
		long rollAt = RollingFile.sizeToRollAt(path, maxSize);
		// Some versions of Logback's own policy look at the size only once a minute.
		TriggeringPolicyBase<String> trigger = new TriggeringPolicyBase<>() {

			@Override
			public boolean isTriggeringEvent(File file, String lines) {
				return LogbackFile.this.size >= rollAt;
			}

		};
		trigger.start();
		setRollingPolicy(window);
		setTriggeringPolicy(trigger);
		start();
	}

	@Override
	public void write(String lines) {
		Assert.state(isStarted(), "The file is closed");
		subAppend(lines);
	}

	/**
	 * Logback's own stream would drop lines in silence while the disk is full.
	 */
	@Override
	public void openFile(String name) throws IOException {
		setOutputStream(new FileOutputStream(name, true));
		this.size = new File(name).length();
	}

	@Override
	protected void writeOut(String lines) {
		try {
			if (this.failed || getOutputStream() == null) {
				openFile(getFile());
			}
			byte[] bytes = lines.getBytes(StandardCharsets.UTF_8);
			getOutputStream().write(bytes);
			this.size += bytes.length;
			this.failed = false;
		}
		catch (IOException ex) {
			this.failed = true;
			// Logback would catch a checked one, and stop for good.
			throw new UncheckedIOException(ex);
		}
	}

}
