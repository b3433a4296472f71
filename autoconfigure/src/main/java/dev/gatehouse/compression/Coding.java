package dev.gatehouse.compression;

import java.io.IOException;
import java.io.OutputStream;
import java.util.Locale;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.zip.GZIPOutputStream;

import com.aayushatharva.brotli4j.Brotli4jLoader;
import com.aayushatharva.brotli4j.encoder.BrotliOutputStream;
import com.aayushatharva.brotli4j.encoder.Encoder;
import com.github.luben.zstd.RecyclingBufferPool;
import com.github.luben.zstd.ZstdOutputStreamNoFinalizer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

import org.springframework.util.ClassUtils;

/**
 * The content codings, the preferred first. No library is loaded until a body needs it.
 */
enum Coding {

	BR("com.aayushatharva.brotli4j.Brotli4jLoader", "com.aayushatharva.brotli4j:brotli4j"),

	ZSTD("com.github.luben.zstd.Zstd", "com.github.luben:zstd-jni"),

	GZIP("java.util.zip.Deflater", "java.base");

	/** 512KB. The libraries' defaults take several megabytes for each open response. */
	private static final int WINDOW_BITS = 19;

	private static final int BUFFER_SIZE = 8192;

	private static final Logger logger = LoggerFactory.getLogger(Coding.class);

	private final String token = name().toLowerCase(Locale.ROOT);

	private final String className;

	private final String library;

	private final AtomicBoolean broken = new AtomicBoolean();

	Coding(String className, String library) {
		this.className = className;
		this.library = library;
	}

	String token() {
		return this.token;
	}

	String library() {
		return this.library;
	}

	boolean isPresent(@Nullable ClassLoader classLoader) {
		return ClassUtils.isPresent(this.className, classLoader);
	}

	/**
	 * Open a stream that encodes, and frees its native memory when closed.
	 * @return the stream, or {@code null} if the library does not work on this machine
	 */
	@Nullable OutputStream open(OutputStream out, int level) throws IOException {
		if (this.broken.get()) {
			return null;
		}
		try {
			return switch (this) {
				case BR -> Brotli.open(out, level);
				case ZSTD -> Zstandard.open(out, level);
				case GZIP -> new Gzip(out, level);
			};
		}
		catch (LinkageError ex) {
			if (this.broken.compareAndSet(false, true)) {
				logger.warn("Responses will not be encoded with {}: {} cannot be loaded", this.token, this.library, ex);
			}
			return null;
		}
	}

	private static final class Gzip extends GZIPOutputStream {

		Gzip(OutputStream out, int level) throws IOException {
			super(out, BUFFER_SIZE, true);
			this.def.setLevel(level);
		}

	}

	private static final class Brotli {

		static OutputStream open(OutputStream out, int level) throws IOException {
			Brotli4jLoader.ensureAvailability();
			return new BrotliOutputStream(out, new Encoder.Parameters().setQuality(level).setWindow(WINDOW_BITS));
		}

	}

	private static final class Zstandard {

		static OutputStream open(OutputStream out, int level) throws IOException {
			return new ZstdOutputStreamNoFinalizer(out, RecyclingBufferPool.INSTANCE).setLevel(level)
				.setWindowLog(WINDOW_BITS);
		}

	}

}
