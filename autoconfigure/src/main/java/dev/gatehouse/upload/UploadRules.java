package dev.gatehouse.upload;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.LongUnaryOperator;

import org.jspecify.annotations.Nullable;

import org.springframework.util.ClassUtils;
import org.springframework.util.unit.DataSize;

import dev.gatehouse.Stage;
import dev.gatehouse.internal.body.ServerLimits;
import dev.gatehouse.internal.body.SizeLimit;
import dev.gatehouse.internal.settings.Settings;

/**
 * The upload stage's settings for a route, checked and compiled.
 */
record UploadRules(SizeLimit request, SizeLimit file, boolean fileSizeChosen, SizeLimit fields, int maxFiles,
		int maxFields, @Nullable AllowedTypes allowedTypes, BootMultipart boot) {

	/** Room beside a file for its headers and the other fields. */
	private static final long ENVELOPE = DataSize.ofMegabytes(1).toBytes();

	static UploadRules compile(UploadProperties properties, Settings settings, BootMultipart boot, ServerLimits server,
			@Nullable ClassLoader classLoader) {
		long fileSize = choose(settings, "max-file-size", properties.maxFileSize().toBytes(),
				(own) -> Objects.requireNonNullElse(boot.maxFileSize(), own));
		long requestSize = choose(settings, "max-request-size", properties.maxRequestSize().toBytes(),
				(own) -> Objects.requireNonNullElse(boot.maxRequestSize(),
						(fileSize == Long.MAX_VALUE) ? own : Math.max(own, fileSize + ENVELOPE)));
		long fieldsSize = choose(settings, "max-fields-size", properties.maxFieldsSize().toBytes(), server::formSize);
		return new UploadRules(new SizeLimit(requestSize, Stage.UPLOAD, "UPLOAD_TOO_LARGE", "The upload"),
				new SizeLimit(fileSize, Stage.UPLOAD, "FILE_TOO_LARGE", "A file"),
				settings.isSet("max-file-size") || boot.maxFileSize() != null,
				new SizeLimit(fieldsSize, Stage.UPLOAD, "FIELDS_TOO_LARGE", "The text of the upload's fields"),
				(int) choose(settings, "max-files", properties.maxFiles(), (own) -> server.parts((int) own)),
				(int) choose(settings, "max-fields", properties.maxFields(), (own) -> server.parts((int) own)),
				properties.allowedTypes().isEmpty() ? null : allowedTypes(properties, settings, classLoader), boot);
	}

	private static long choose(Settings settings, String key, long value, LongUnaryOperator whenUnset) {
		if (value < 0) {
			throw settings.invalid(key, "A limit cannot be negative.",
					"Set the most that you mean to accept; there is no value for unlimited.");
		}
		return settings.isSet(key) ? value : whenUnset.applyAsLong(value);
	}

	private static AllowedTypes allowedTypes(UploadProperties properties, Settings settings,
			@Nullable ClassLoader classLoader) {
		if (!ClassUtils.isPresent("org.apache.tika.mime.MimeTypes", classLoader)) {
			throw settings.invalid("allowed-types", "Telling a file's type from its content takes Apache Tika.",
					"Add the dependency org.apache.tika:tika-core.");
		}
		return new AllowedTypes(properties.allowedTypes(), settings);
	}

	/**
	 * These rules under the limit that a handler's annotation sets.
	 */
	UploadRules within(@Nullable Long limit) {
		return (limit == null) ? this
				: new UploadRules(this.request.withBytes(limit),
						this.fileSizeChosen ? this.file : this.file.withBytes(limit), this.fileSizeChosen, this.fields,
						this.maxFiles, this.maxFields, this.allowedTypes, this.boot);
	}

	Map<String, Object> describe() {
		return Map.of("maxRequestSize", this.request.toString(), "maxFileSize", this.file.toString(), "maxFiles",
				this.maxFiles, "maxFields", this.maxFields, "allowedTypes",
				(this.allowedTypes != null) ? this.allowedTypes.names() : List.of());
	}

}
