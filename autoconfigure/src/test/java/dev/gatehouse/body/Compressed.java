package dev.gatehouse.body;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Locale;
import java.util.zip.Deflater;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.GZIPOutputStream;

import com.aayushatharva.brotli4j.Brotli4jLoader;
import com.aayushatharva.brotli4j.encoder.Encoder;
import com.github.luben.zstd.Zstd;

/**
 * Compresses test bodies with each coding's own library.
 */
final class Compressed {

	private Compressed() {
	}

	static byte[] with(String coding, String text) {
		return with(coding, text.getBytes(StandardCharsets.UTF_8));
	}

	static byte[] with(String coding, byte[] bytes) {
		try {
			String name = coding.toLowerCase(Locale.ROOT);
			if (name.equals("br")) {
				Brotli4jLoader.ensureAvailability();
				return Encoder.compress(bytes, new Encoder.Parameters().setQuality(4));
			}
			if (name.equals("zstd")) {
				return Zstd.compress(bytes);
			}
			ByteArrayOutputStream result = new ByteArrayOutputStream();
			try (OutputStream out = name.endsWith("gzip") ? new GZIPOutputStream(result)
					: new DeflaterOutputStream(result, new Deflater(6, name.equals("bare-deflate")))) {
				out.write(bytes);
			}
			return result.toByteArray();
		}
		catch (IOException ex) {
			throw new UncheckedIOException(ex);
		}
	}

}
