package dev.gatehouse.internal.body;

import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

import jakarta.servlet.ServletRequest;
import org.jspecify.annotations.Nullable;

/**
 * What the body stage and the upload stage tell each other about a multipart request.
 */
public final class MultipartHandover {

	private static final String ATTRIBUTE = MultipartHandover.class.getName();

	private final @Nullable Long handlerLimit;

	private final Consumer<Map<String, List<String>>> parameterReview;

	private @Nullable SizeLimit uploadLimit;

	public MultipartHandover(@Nullable Long handlerLimit, Consumer<Map<String, List<String>>> parameterReview) {
		this.handlerLimit = handlerLimit;
		this.parameterReview = parameterReview;
	}

	public static MultipartHandover of(ServletRequest request) {
		return (request.getAttribute(ATTRIBUTE) instanceof MultipartHandover handover) ? handover
				: new MultipartHandover(null, (parameters) -> {
				});
	}

	public void offer(ServletRequest request) {
		request.setAttribute(ATTRIBUTE, this);
	}

	/**
	 * The limit that an annotation on the handler sets.
	 */
	public @Nullable Long getHandlerLimit() {
		return this.handlerLimit;
	}

	public void review(Map<String, List<String>> parameters) {
		this.parameterReview.accept(parameters);
	}

	/**
	 * Take the request over, under a limit that replaces the body stage's.
	 */
	public void accept(SizeLimit uploadLimit) {
		this.uploadLimit = uploadLimit;
	}

	public @Nullable SizeLimit getUploadLimit() {
		return this.uploadLimit;
	}

}
