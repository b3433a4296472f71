package dev.gatehouse.body;

import java.util.Map;
import java.util.function.Function;

import jakarta.servlet.http.HttpServletRequest;
import org.jspecify.annotations.Nullable;

import org.springframework.core.ResolvableType;
import org.springframework.validation.DataBinder;
import org.springframework.web.multipart.MultipartRequest;
import org.springframework.web.multipart.support.DefaultMultipartHttpServletRequest;
import org.springframework.web.util.WebUtils;

import dev.gatehouse.internal.body.FormBinding;
import dev.gatehouse.internal.body.ParameterView;

/**
 * Shows the data binder the names of a nested form as property paths.
 */
final class NestedForms implements FormBinding {

	private final Function<HttpServletRequest, @Nullable BodyRules> rules;

	NestedForms(Function<HttpServletRequest, @Nullable BodyRules> rules) {
		this.rules = rules;
	}

	@Override
	public HttpServletRequest view(HttpServletRequest request, ResolvableType target, DataBinder binder) {
		MultipartRequest multipart = WebUtils.getNativeRequest(request, MultipartRequest.class);
		boolean nestedFiles = multipart != null && hasBrackets(multipart.getMultiFileMap());
		BodyRules rules = (nestedFiles || hasBrackets(request.getParameterMap())) ? this.rules.apply(request) : null;
		if (rules == null) {
			return request;
		}
		PropertyPaths paths = new PropertyPaths(target, binder.getObjectName(), rules.maxDepth(),
				binder.getAutoGrowCollectionLimit());
		HttpServletRequest view = new ParameterView(request, paths.translate(ParameterView.parametersOf(request)));
		return (multipart != null && nestedFiles) ? new DefaultMultipartHttpServletRequest(view,
				paths.translate(multipart.getMultiFileMap()), Map.of(), Map.of()) : view;
	}

	private static boolean hasBrackets(Map<String, ?> values) {
		for (String name : values.keySet()) {
			if (name.indexOf('[') >= 0) {
				return true;
			}
		}
		return false;
	}

	@Override
	public int getOrder() {
		return HIGHEST_PRECEDENCE;
	}

}
