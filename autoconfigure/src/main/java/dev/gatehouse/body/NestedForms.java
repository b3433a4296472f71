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

import dev.gatehouse.internal.body.FormBinding;
import dev.gatehouse.internal.body.ParameterView;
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
		PropertyPaths paths = new PropertyPaths(target, binder.getObjectName(), rules.maxDepth(),
				binder.getAutoGrowCollectionLimit());
		HttpServletRequest view = new ParameterView(request, paths.translate(ParameterView.parametersOf(request)));
		MultiValueMap<String, MultipartFile> files = filesOf(request);
		return files.keySet().stream().anyMatch(PropertyPaths::isNested)
				? new DefaultMultipartHttpServletRequest(view, paths.translate(files), Map.of(), Map.of()) : view;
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
		String name = (own || this.rules.apply(request) == null) ? null : firstNestedName(request);
		if (name == null) {
			return failure;
		}
		logger.debug("The binder could not follow a parameter's name", failure);
		return PropertyPaths
			.misfit((failure instanceof InvalidPropertyException invalid) ? invalid.getPropertyName() : name);
	}

	static @Nullable String firstNestedName(HttpServletRequest request) {
		return Stream.concat(request.getParameterMap().keySet().stream(), filesOf(request).keySet().stream())
			.filter(PropertyPaths::isNested)
			.findFirst()
			.orElse(null);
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
