package dev.gatehouse.body;

import java.io.IOException;
import java.util.Locale;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

import com.aayushatharva.brotli4j.Brotli4jLoader;
import com.github.luben.zstd.util.Native;
import org.jspecify.annotations.Nullable;

import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;
import org.springframework.util.function.SingletonSupplier;

import dev.gatehouse.ProblemException;
import dev.gatehouse.Stage;
import dev.gatehouse.internal.body.ByteSource;
import dev.gatehouse.internal.exchange.Exchange;
import dev.gatehouse.internal.problem.StageRefusal;

/**
 * The compressions that a body may have. No library is loaded until a request needs it.
 */
enum ContentCoding {

	GZIP, DEFLATE, BR, ZSTD;

	private final String token = name().toLowerCase(Locale.ROOT);

	private final Supplier<Boolean> available = SingletonSupplier.of(this::load);

	static @Nullable ContentCoding named(String name) {
		String token = name.equals("x-gzip") ? "gzip" : name;
		for (ContentCoding coding : values()) {
			if (coding.token.equals(token) && coding.available.get()) {
				return coding;
			}
		}
		return null;
	}

	static ProblemException unsupported(boolean inflate) {
		String accepted = !inflate ? "identity"
				: Stream.of(values())
					.filter((coding) -> coding.available.get())
					.map((coding) -> coding.token)
					.collect(Collectors.joining(", "));
		return new StageRefusal(Stage.BODY, HttpStatus.UNSUPPORTED_MEDIA_TYPE, "UNSUPPORTED_CONTENT_ENCODING",
				inflate ? "The request body's Content-Encoding must be one of: " + accepted + "."
						: "The request body must not be compressed.")
			.withHeader(HttpHeaders.ACCEPT_ENCODING, accepted);
	}

	private boolean load() {
		try {
			if (this == ZSTD) {
				Native.load();
			}
			return this != BR || Brotli4jLoader.isAvailable();
		}
		catch (LinkageError ex) {
			return false;
		}
	}

	ByteSource inflate(ByteSource compressed, Exchange exchange) {
		InflatingSource source = new InflatingSource(compressed, this.token, this::newDecompressor);
		exchange.onComplete((outcome) -> source.close());
		if (exchange.isComplete()) {
			source.close();
		}
		return source;
	}

	Decompressor newDecompressor() throws IOException {
		return switch (this) {
			case GZIP -> new GzipDecompressor();
			case DEFLATE -> new DeflateDecompressor();
			case BR -> new BrotliDecompressor();
			case ZSTD -> new ZstdDecompressor();
		};
	}

}
