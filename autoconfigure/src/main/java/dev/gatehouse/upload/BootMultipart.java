package dev.gatehouse.upload;

import java.io.File;
import java.nio.file.Path;
import java.util.Objects;

import jakarta.servlet.MultipartConfigElement;
import jakarta.servlet.ServletContext;
import org.jspecify.annotations.Nullable;

import org.springframework.core.env.Environment;
import org.springframework.util.unit.DataSize;

import dev.gatehouse.internal.settings.Settings;

/**
 * What the application has said about uploads through Boot, by properties or by a
 * {@link MultipartConfigElement} of its own.
 *
 * @param enabled whether multipart requests are parsed without being asked for their
 * parts
 * @param maxFileSize the limit on a file, if the application chose one
 * @param maxRequestSize the limit on a request, if the application chose one
 * @param location the directory for files, which may be relative or empty
 * @param threshold the size up to which a file stays in memory
 */
record BootMultipart(boolean enabled, @Nullable Long maxFileSize, @Nullable Long maxRequestSize, String location,
		int threshold) {

	static BootMultipart of(@Nullable MultipartConfigElement config, Environment environment) {
		if (config == null) {
			return new BootMultipart(false, null, null, "", 0);
		}
		Settings settings = new Settings(environment, "spring.servlet.multipart");
		return new BootMultipart(true, chosen(config.getMaxFileSize(), 1, settings.isSet("max-file-size")),
				chosen(config.getMaxRequestSize(), 10, settings.isSet("max-request-size")),
				Objects.requireNonNullElse(config.getLocation(), ""), config.getFileSizeThreshold());
	}

	private static @Nullable Long chosen(long bytes, int bootsMegabytes, boolean set) {
		if (!set && bytes == DataSize.ofMegabytes(bootsMegabytes).toBytes()) {
			return null;
		}
		return (bytes < 0) ? Long.MAX_VALUE : bytes;
	}

	Path directory(ServletContext context) {
		Path temporary = (context.getAttribute(ServletContext.TEMPDIR) instanceof File directory) ? directory.toPath()
				: Path.of(System.getProperty("java.io.tmpdir"));
		return temporary.resolve(this.location);
	}

}
