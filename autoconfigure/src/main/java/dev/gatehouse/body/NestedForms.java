package dev.gatehouse.body;

import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;

import jakarta.servlet.http.HttpServletRequest;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

import org.springframework.beans.BeanInstantiationException;
import org.springframework.beans.InvalidPropertyException;
import org.springframework.core.ResolvableType;
import org.springframework.util.LinkedMultiValueMap;
import org.springframework.util.MultiValueMap;
import org.springframework.validation.DataBinder;
import org.springframework.web.ErrorResponse;
import org.springframework.web.multipart.MultipartFile;
import org.springframework.web.multipart.MultipartRequest;
import org.springframework.web.multipart.support.DefaultMultipartHttpServletRequest;
import org.springframework.web.util.WebUtils;

import dev.gatehouse.ProblemException;
import dev.gatehouse.internal.body.FormBinding;
import dev.gatehouse.internal.body.ParameterView;
import dev.gatehouse.internal.exchange.Exchange;
import dev.gatehouse.internal.problem.Causes;

/**
 * Shows the data binder the names of a nested form as property paths.
 */
final class NestedForms implements FormBinding {

	private static final Logger logger = LoggerFactory.getLogger(NestedForms.class);

	private final Function<HttpServletRequest, @Nullable BodyRules> rules;

	NestedForms(Function<HttpServletRequest, @Nullable BodyRules> rules) {
		this.rules = rules;
	}

	@Override
	public HttpServletRequest view(HttpServletRequest request, ResolvableType target, DataBinder binder) {
		BodyRules rules = (firstNestedName(request) != null) ? this.rules.apply(request) : null;
		if (rules == null) {
			return request;
		}
		if (!rules.isReportOnly()) {
			return translated(request, target, binder, rules);
		}
		// Once, though the binder comes both to construct and to set properties.
		if (binder.getTarget() != null) {
			rehearse(request, target, binder, rules);
		}
		return request;
	}

	private static HttpServletRequest translated(HttpServletRequest request, ResolvableType target, DataBinder binder,
			BodyRules rules) {
		PropertyPaths paths = new PropertyPaths(target, binder.getObjectName(), rules.maxDepth(),
				binder.getAutoGrowCollectionLimit());
		HttpServletRequest view = new ParameterView(request, paths.translate(ParameterView.parametersOf(request)));
		MultiValueMap<String, MultipartFile> files = filesOf(request);
		return files.keySet().stream().anyMatch(PropertyPaths::isNested)
				? new DefaultMultipartHttpServletRequest(view, paths.translate(files), Map.of(), Map.of()) : view;
	}

	private static void rehearse(HttpServletRequest request, ResolvableType target, DataBinder binder,
			BodyRules rules) {
		try {
			translated(request, target, binder, rules);
		}
		catch (ProblemException refusal) {
			if (refusal.getCode().equals("NESTING_TOO_DEEP")) {
				rules.maxDepth().record(Exchange.of(request), mostSteps(request));
			}
			else {
				recordRefusal(request, rules);
			}
		}
	}

	static long mostSteps(HttpServletRequest request) {
		return namesOf(request).mapToLong((name) -> name.chars().filter((c) -> c == '[' || c == '.').count())
			.max()
			.orElse(0);
	}

	/**
	 * No narrower setting lets such names pass, so this one is advised only if the
	 * application accepts the request.
	 */
	static void recordRefusal(HttpServletRequest request, BodyRules rules) {
		Exchange exchange = Exchange.of(request);
		exchange.onComplete((outcome) -> {
			if (outcome.status() < 400) {
				rules.settings()
					.recordForReview(exchange, "A nested key did not fit its field, or asked for too much.", "enabled",
							false);
			}
		});
	}

	/**
	 * Spring's binder throws at many a path that does not fit, often depending on what
	 * the target holds. What the application's own constructor throws is left to it.
	 */
	@Override
	public RuntimeException translate(RuntimeException failure, HttpServletRequest request) {
		boolean own = Causes.find(failure, ErrorResponse.class) != null
				|| (failure instanceof BeanInstantiationException creation && creation.getConstructor() != null
						&& !(creation.getCause() instanceof IndexOutOfBoundsException));
		BodyRules rules = own ? null : this.rules.apply(request);
		String name = (rules == null || rules.isReportOnly()) ? null : firstNestedName(request);
		if (name == null) {
			return failure;
		}
		logger.debug("The binder could not follow a parameter's name", failure);
		return PropertyPaths
			.misfit((failure instanceof InvalidPropertyException invalid) ? invalid.getPropertyName() : name);
	}

	private static @Nullable String firstNestedName(HttpServletRequest request) {
		return namesOf(request).filter(PropertyPaths::isNested).findFirst().orElse(null);
	}

	private static Stream<String> namesOf(HttpServletRequest request) {
		return Stream.concat(request.getParameterMap().keySet().stream(), filesOf(request).keySet().stream());
	}

	private static MultiValueMap<String, MultipartFile> filesOf(HttpServletRequest request) {
		MultipartRequest multipart = WebUtils.getNativeRequest(request, MultipartRequest.class);
		return (multipart != null) ? multipart.getMultiFileMap() : new LinkedMultiValueMap<>();
	}

	@Override
	public int getOrder() {
		return HIGHEST_PRECEDENCE;
	}

}
