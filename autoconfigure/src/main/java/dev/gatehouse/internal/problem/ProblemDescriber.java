package dev.gatehouse.internal.problem;

import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.regex.Pattern;

import jakarta.servlet.http.HttpServletRequest;
import org.jspecify.annotations.Nullable;

import org.springframework.beans.factory.ObjectProvider;
import org.springframework.http.ProblemDetail;
import org.springframework.util.function.SingletonSupplier;
import org.springframework.web.util.UriUtils;

import dev.gatehouse.ProblemCustomizer;
import dev.gatehouse.internal.exchange.Exchange;
import dev.gatehouse.internal.exchange.RequestTarget;

/**
 * Completes a problem with what is known of the request, and shows it to the customizers.
 */
public final class ProblemDescriber {

	private static final URI BLANK = URI.create("about:blank");

	private static final Pattern NOT_IN_PATH = Pattern.compile("%(?!\\p{XDigit}{2})|[^\\w%/.~!$&'()*+,;=:@-]+");

	private final CustomizerFailureLog faults = new CustomizerFailureLog();

	private final Supplier<List<ProblemCustomizer>> customizers;

	ProblemDescriber(ObjectProvider<ProblemCustomizer> customizers) {
		this.customizers = SingletonSupplier.of(() -> customizers.orderedStream().toList());
	}

	/**
	 * The body that a problem has for this request.
	 * @return a copy, since the application may share a problem between requests, unless
	 * it is of a subclass
	 */
	public ProblemDetail describe(HttpServletRequest request, ProblemDetail source, Object code,
			@Nullable Throwable failure) {
		int status = source.getStatus();
		ProblemDetail problem = (source.getClass() == ProblemDetail.class) ? ProblemDetail.forStatus(status) : source;
		problem.setType(Objects.requireNonNullElse(source.getType(), BLANK));
		// A title that merely follows the status must go on following it.
		if (!Objects.equals(source.getTitle(), problem.getTitle())) {
			problem.setTitle(source.getTitle());
		}
		problem.setDetail(Objects.requireNonNullElse(source.getDetail(), StatusCodes.detailOf(status)));
		problem.setInstance(
				(source.getInstance() != null) ? source.getInstance() : instance(RequestTarget.of(request).getUri()));
		problem.setProperties(members(source, code, Exchange.find(request)));
		customize(problem, failure, request);
		if (!StatusCodes.isError(problem.getStatus())) {
			problem.setStatus(status);
		}
		if (problem.getTitle() == null) {
			problem.setTitle((problem.getStatus() < 500) ? "Client Error" : "Server Error");
		}
		return problem;
	}

	private static Map<String, Object> members(ProblemDetail source, Object code, @Nullable Exchange exchange) {
		Map<String, Object> members = new LinkedHashMap<>();
		members.put("code", code);
		if (exchange != null && exchange.getRequestId() != null) {
			members.put("requestId", exchange.getRequestId());
		}
		if (exchange != null && exchange.getTraceId() != null) {
			members.put("traceId", exchange.getTraceId());
		}
		if (source.getProperties() != null) {
			source.getProperties().forEach(members::putIfAbsent);
		}
		return members;
	}

	private void customize(ProblemDetail problem, @Nullable Throwable failure, HttpServletRequest request) {
		for (ProblemCustomizer customizer : this.customizers.get()) {
			try {
				customizer.customize(problem, failure, request);
			}
			catch (RuntimeException | LinkageError ex) {
				this.faults.report(customizer, ex);
			}
		}
	}

	/**
	 * The code that a problem carries, or else the one given.
	 */
	public static Object codeOf(ProblemDetail problem, String otherwise) {
		Object code = (problem.getProperties() != null) ? problem.getProperties().get("code") : null;
		return (code != null) ? code : otherwise;
	}

	/**
	 * The path as a URI reference, whatever the client put in it.
	 */
	static @Nullable URI instance(String path) {
		if (!path.startsWith("/")) {
			return null;
		}
		String encoded = NOT_IN_PATH.matcher(path)
			.replaceAll((text) -> UriUtils.encode(text.group(), StandardCharsets.UTF_8));
		// Two leading slashes would make the first segment a host.
		return URI.create((path.startsWith("//") ? "/." : "") + encoded);
	}

}
