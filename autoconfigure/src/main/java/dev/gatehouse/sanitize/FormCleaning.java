package dev.gatehouse.sanitize;

import java.lang.reflect.AnnotatedElement;
import java.util.Collections;
import java.util.Enumeration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

import jakarta.servlet.http.HttpServletRequest;
import org.jspecify.annotations.Nullable;

import org.springframework.core.ResolvableType;
import org.springframework.util.ConcurrentReferenceHashMap;
import org.springframework.validation.DataBinder;
import org.springframework.web.bind.WebDataBinder;
import org.springframework.web.servlet.HandlerMapping;

import dev.gatehouse.internal.body.BoundProperty;
import dev.gatehouse.internal.body.FormBinding;
import dev.gatehouse.internal.body.NestedKey;
import dev.gatehouse.internal.body.NestedKey.Segment;
import dev.gatehouse.internal.body.ParameterView;

/**
 * Shows the data binder cleaned values, so that constructors, setters and validators see
 * no others. The binder also takes values from headers and path variables.
 */
final class FormCleaning implements FormBinding {

	private final Map<ResolvableType, Boolean> cleaned = new ConcurrentReferenceHashMap<>();

	@Override
	public HttpServletRequest view(HttpServletRequest request, ResolvableType target, DataBinder binder) {
		if (!this.cleaned.computeIfAbsent(target, (type) -> CleanedTypes.check(type, Clean.class.getClassLoader()))) {
			return request;
		}
		String defaultPrefix = (binder instanceof WebDataBinder web) ? web.getFieldDefaultPrefix() : null;
		Map<String, List<String>> parameters = ParameterView.parametersOf(request);
		// The binder might read a malformed name as a property that has to be cleaned.
		parameters.keySet().removeIf((name) -> NestedKey.parse(name) == null);
		parameters.replaceAll((name, values) -> clean(target, (defaultPrefix != null && name.startsWith(defaultPrefix))
				? name.substring(defaultPrefix.length()) : name, values));
		return new CleanedView(request, parameters, target);
	}

	private static List<String> clean(ResolvableType target, String path, List<String> values) {
		NestedKey key = NestedKey.parse(path);
		ResolvableType type = target;
		for (Segment segment : (key != null) ? key.segments() : List.<Segment>of()) {
			BoundProperty property = segment.bracketed() ? null : BoundProperty.find(type, segment.text());
			for (AnnotatedElement declaration : (property != null) ? property.declarations()
					: List.<AnnotatedElement>of()) {
				Clean annotation = declaration.getAnnotation(Clean.class);
				if (annotation != null) {
					return values.stream().map(new Cleaner(annotation)::clean).toList();
				}
			}
			type = (property != null) ? property.type() : segment.bracketed() ? BoundProperty.elementOf(type) : null;
			if (type == null) {
				break;
			}
		}
		return values;
	}

	@Override
	public int getOrder() {
		return LOWEST_PRECEDENCE;
	}

	private static final class CleanedView extends ParameterView {

		private final ResolvableType target;

		CleanedView(HttpServletRequest request, Map<String, List<String>> parameters, ResolvableType target) {
			super(request, parameters);
			this.target = target;
		}

		@Override
		public Enumeration<String> getHeaders(String name) {
			List<String> values = Collections.list(super.getHeaders(name));
			List<String> cleaned = clean(this.target, name, values);
			return Collections
				.enumeration((cleaned != values) ? cleaned : clean(this.target, name.replace("-", ""), values));
		}

		@Override
		public @Nullable Object getAttribute(String name) {
			Object value = super.getAttribute(name);
			if (name.equals(HandlerMapping.URI_TEMPLATE_VARIABLES_ATTRIBUTE) && value instanceof Map<?, ?> variables) {
				Map<String, String> cleaned = new LinkedHashMap<>();
				variables.forEach((variable, text) -> cleaned.put(variable.toString(),
						clean(this.target, variable.toString(), List.of(text.toString())).get(0)));
				return cleaned;
			}
			return value;
		}

	}

}
