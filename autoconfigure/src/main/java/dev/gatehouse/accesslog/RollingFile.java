package dev.gatehouse.accesslog;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

import org.jspecify.annotations.Nullable;

import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.logging.LogFile;
import org.springframework.core.env.Environment;
import org.springframework.util.ClassUtils;
import org.springframework.util.unit.DataSize;

import dev.gatehouse.internal.settings.Settings;

/**
 * A file that rolls by size, on an appender of the logging library that belongs to no
 * configuration of the application's.
 */
interface RollingFile {

	/** The rolled files that are kept, from {@code name.1} on. */
	int KEPT = 9;

	void write(String lines);

	void stop();

	static RollingFile open(String name, Settings settings, Environment environment) {
		ClassLoader classes = ClassUtils.getDefaultClassLoader();
		boolean logback = ClassUtils.isPresent("ch.qos.logback.core.rolling.RollingFileAppender", classes);
		if (!logback && !ClassUtils.isPresent("org.apache.logging.log4j.core.Logger", classes)) {
			throw settings.invalid("file", "The file is written by Logback or Log4j2, and there is neither.",
					"Add one of them, or remove this to use the logger gatehouse.access.");
		}
		Path path = create(name, settings, LogFile.get(environment));
		long size = Binder.get(environment)
			.bind("logging." + (logback ? "logback" : "log4j2") + ".rollingpolicy.max-file-size", DataSize.class)
			.orElseGet(() -> DataSize.ofMegabytes(100))
			.toBytes();
		return logback ? new LogbackFile(path, size) : new Log4j2File(path, size);
	}

	/**
	 * Rolling would put a plain file in the place of a pipe or a device.
	 */
	static long sizeToRollAt(Path path, long maxSize) {
		return (Files.exists(path) && !Files.isRegularFile(path)) ? Long.MAX_VALUE : maxSize;
	}

	/**
	 * Appenders keep their failures to themselves, so the file is tried first.
	 */
	private static Path create(String name, Settings settings, @Nullable LogFile applications) {
		try {
			Path path = Path.of(name).toAbsolutePath().normalize();
			if (path.toString().contains("%") || path.toString().contains("${")) {
				throw settings.invalid("file", "Rolled files are numbered for you, so the path takes no pattern.",
						"Use a path such as logs/access.log.");
			}
			if (applications != null && path.equals(Path.of(applications.toString()).toAbsolutePath().normalize())) {
				throw settings.invalid("file", "This is the application's own log file.", "Use another name.");
			}
			path.resolve("..").normalize().toFile().mkdirs();
			// Not opened if it is there, since it may be a pipe whose reader waits for
			// the end.
			if (Files.isDirectory(path) || !Files.isWritable(path)) {
				Files.newOutputStream(path, StandardOpenOption.CREATE, StandardOpenOption.APPEND).close();
			}
			return path;
		}
		catch (IOException | InvalidPathException ex) {
			throw settings.invalid("file", "The file cannot be written: " + ex,
					"Use a file in a folder that the application may write to.");
		}
	}

}
