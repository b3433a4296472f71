package dev.gatehouse.internal.body;

import java.io.ByteArrayInputStream;
import java.io.IOException;

/**
 * One step between the connection and whoever reads a request body.
 */
@FunctionalInterface
public interface ByteSource {

	/**
	 * Read up to {@code length} bytes, which is at least one.
	 * @return the count, -1 at the end, or 0 if a non-blocking connection has nothing yet
	 */
	int read(byte[] buffer, int offset, int length) throws IOException;

	static ByteSource of(byte[] bytes) {
		return new ByteArrayInputStream(bytes)::read;
	}

}
