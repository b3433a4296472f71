package dev.gatehouse.internal.body;

import java.io.IOException;

import org.springframework.http.HttpStatus;

import dev.gatehouse.ProblemException;
import dev.gatehouse.Stage;
import dev.gatehouse.internal.problem.Problems;

/**
 * A bound on a number of bytes, and the refusal of what exceeds it.
 *
 * @param bytes the most that is allowed
 * @param stage the stage that refuses
 * @param code the code of the refusal
 * @param subject what is measured, as the start of a sentence
 */
public record SizeLimit(long bytes, Stage stage, String code, String subject) {

	public SizeLimit withBytes(long bytes) {
		return new SizeLimit(bytes, this.stage, this.code, this.subject);
	}

	public ProblemException refusal() {
		return Problems
			.refusal(this.stage, HttpStatus.CONTENT_TOO_LARGE, this.code,
					this.subject + " is larger than the limit of " + this + ".")
			.with("limit", this.bytes);
	}

	/**
	 * Count a source's bytes, and refuse in place of giving one too many.
	 */
	public ByteSource guard(ByteSource source) {
		return guard(source, this.bytes);
	}

	/**
	 * Guard a source that may be somewhat larger than what this limit measures.
	 */
	public ByteSource guard(ByteSource source, long allowance) {
		return new ByteSource() {

			private long left = allowance;

			@Override
			public int read(byte[] buffer, int offset, int length) throws IOException {
				int count = source.read(buffer, offset, (length <= this.left) ? length : (int) Math.max(this.left, 1));
				this.left -= Math.max(count, 0);
				if (this.left < 0) {
					throw refusal();
				}
				return count;
			}

		};
	}

	@Override
	public String toString() {
		long amount = this.bytes;
		int unit = 0;
		while (amount > 0 && amount % 1024 == 0 && unit < 4) {
			amount /= 1024;
			unit++;
		}
		return amount + ((unit == 0) ? " bytes" : "KMGT".charAt(unit - 1) + "B");
	}

}
