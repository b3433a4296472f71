package dev.gatehouse.upload;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.UUID;
import java.util.function.Supplier;

import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

import org.springframework.util.FastByteArrayOutputStream;

import dev.gatehouse.ProblemException;

/**
 * The bytes of a part: in memory up to a threshold, and in a temporary file beyond it.
 */
final class PartContent extends OutputStream {

	private static final Logger logger = LoggerFactory.getLogger(PartContent.class);

	private final Path directory;

	private final long threshold;

	private final long limit;

	private final Supplier<ProblemException> refusal;

	private final FastByteArrayOutputStream memory = new FastByteArrayOutputStream();

	private OutputStream out = this.memory;

	private long size;

	private volatile @Nullable Path file;

	private volatile boolean temporary;

	PartContent(Path directory, long threshold, long limit, Supplier<ProblemException> refusal) {
		this.directory = directory;
		this.threshold = threshold;
		this.limit = limit;
		this.refusal = refusal;
	}

	@Override
	public void write(int b) throws IOException {
		write(new byte[] { (byte) b }, 0, 1);
	}

	@Override
	public void write(byte[] bytes, int offset, int length) throws IOException {
		this.size += length;
		if (this.size > this.limit) {
			throw this.refusal.get();
		}
		if (this.file == null && this.size > this.threshold) {
			// Systems clear out idle temporary directories under a running server.
			if (!Files.isDirectory(this.directory)) {
				Files.createDirectories(this.directory);
			}
			Path file = this.directory.resolve("gatehouse-" + UUID.randomUUID() + ".upload");
			this.out = Files.newOutputStream(file, StandardOpenOption.CREATE_NEW);
			this.temporary = true;
			this.file = file;
			this.memory.writeTo(this.out);
			this.memory.reset();
		}
		this.out.write(bytes, offset, length);
	}

	@Override
	public void close() throws IOException {
		this.out.close();
	}

	long size() {
		return this.size;
	}

	InputStream open() throws IOException {
		Path file = this.file;
		return (file != null) ? Files.newInputStream(file) : this.memory.getInputStream();
	}

	/**
	 * Put the content where the application wants it, by moving if possible.
	 */
	void saveAs(String name) throws IOException {
		Path target = this.directory.resolve(name);
		Path file = this.file;
		if (Files.isDirectory(target)) {
			throw new FileAlreadyExistsException(target.toString(), null, "It is a directory");
		}
		if (file == null) {
			Files.write(target, this.memory.toByteArray());
		}
		else if (this.temporary) {
			this.file = Files.move(file, target, StandardCopyOption.REPLACE_EXISTING);
			this.temporary = false;
		}
		else {
			Files.copy(file, target, StandardCopyOption.REPLACE_EXISTING);
		}
	}

	void delete() {
		Path file = this.file;
		try {
			if (file != null && this.temporary) {
				Files.deleteIfExists(file);
			}
		}
		catch (IOException ex) {
			logger.warn("Could not delete the temporary file {}", file, ex);
		}
	}

}
