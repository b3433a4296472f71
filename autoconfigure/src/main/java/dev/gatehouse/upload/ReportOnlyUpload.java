package dev.gatehouse.upload;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.Part;
import org.jspecify.annotations.Nullable;

import dev.gatehouse.ProblemException;
import dev.gatehouse.internal.body.InputLimit;
import dev.gatehouse.internal.body.ObservedContent;
import dev.gatehouse.internal.exchange.Exchange;

/**
 * Report-only mode. The server parses the upload under Boot's limits, and what the
 * stage's would have refused is recorded.
 */
final class ReportOnlyUpload extends ObservedContent {

	private final UploadRules rules;

	private final Exchange exchange;

	/** The most that was seen of what each limit measures. */
	private final Map<InputLimit, Long> seen = new ConcurrentHashMap<>();

	private final InputLimit requestLimit;

	private final InputLimit fileLimit;

	private long streamed;

	private boolean counted;

	ReportOnlyUpload(HttpServletRequest request, UploadRules rules) {
		super(request);
		this.rules = rules;
		this.exchange = Exchange.of(request);
		this.requestLimit = rules.request().forHandler(request);
		this.fileLimit = rules.file(request);
		see(this.requestLimit, request.getContentLengthLong());
		this.exchange.onComplete((outcome) -> this.seen.forEach((limit, most) -> limit.record(this.exchange, most)));
	}

	private void see(InputLimit limit, long amount) {
		this.seen.merge(limit, amount, Math::max);
	}

	@Override
	protected void onRead(byte[] bytes, int offset, int length) {
		this.streamed += length;
		see(this.requestLimit, this.streamed);
	}

	@Override
	protected @Nullable Collection<Part> parts() throws IOException, ServletException {
		if (!this.counted) {
			this.counted = true;
			Collection<Part> parts = this.request.getParts();
			if (this.request.getContentLengthLong() < 0) {
				// With room for each part's boundary and headers.
				see(this.requestLimit, parts.stream().mapToLong((part) -> part.getSize() + 1024).sum());
			}
			for (Part file : new PartCounts(this.rules, this::see).addAll(parts)) {
				see(this.fileLimit, file.getSize());
				if (this.rules.allowedTypes() != null) {
					checkType(file, this.rules.allowedTypes());
				}
			}
		}
		return null;
	}

	private void checkType(Part file, AllowedTypes allowed) throws IOException {
		try {
			allowed.check(file);
		}
		catch (ProblemException refusal) {
			List<String> types = new ArrayList<>(allowed.names());
			types.add(DetectedFileType.of(file).type());
			this.fileLimit.settings()
				.recordForReview(this.exchange, "A file's type was not listed.", "allowed-types", types);
		}
	}

}
