package dev.gatehouse.sanitize;

import java.beans.PropertyDescriptor;
import java.lang.reflect.Method;
import java.util.Collections;
import java.util.Enumeration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

import jakarta.servlet.http.HttpServletRequest;
import org.jspecify.annotations.Nullable;

import org.springframework.beans.BeanUtils;
import org.springframework.core.ResolvableType;
import org.springframework.http.HttpStatus;
import org.springframework.validation.DataBinder;
import org.springframework.web.bind.WebDataBinder;
import org.springframework.web.servlet.HandlerMapping;

import dev.gatehouse.ProblemException;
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

	/** Far more than a form needs, and far less than overflows the stack. */
	private static final int MAX_SEGMENTS = 128;

	private final Cleaners cleaners;

	FormCleaning(Cleaners cleaners) {
		this.cleaners = cleaners;
	}

	@Override
	public HttpServletRequest view(HttpServletRequest request, ResolvableType target, DataBinder binder) {
		if (!this.cleaners.areIn(target)) {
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

	private List<String> clean(ResolvableType target, String path, List<String> values) {
		NestedKey key = NestedKey.parse(path);
		List<Segment> segments = (key != null) ? key.segments() : List.of();
		ResolvableType type = target;
		Clean annotation = null;
		for (int i = 0; i < segments.size() && type != null; i++) {
			Segment segment = segments.get(i);
			if (i == MAX_SEGMENTS) {
				throw new ProblemException(HttpStatus.BAD_REQUEST, "NESTING_TOO_DEEP",
						"A parameter's name is nested too deeply.");
			}
			BoundProperty property = segment.bracketed() ? null : BoundProperty.find(type, segment.text());
			if (property != null) {
				annotation = (annotation != null) ? annotation : annotationOn(property, type, segment.text());
				type = property.type();
			}
			else if (!segment.text().isEmpty() || i < segments.size() - 1) {
				// Not for the empty brackets at the end of tags[], which the binder
				// drops.
				type = segment.bracketed() ? BoundProperty.elementOf(type) : null;
			}
			// A type remembers the way to it, which makes each further step cost more.
			type = (type == null || type.hasGenerics() || type.isArray()) ? type
					: ResolvableType.forClass(type.toClass());
		}
		if (annotation == null) {
			return values;
		}
		Cleaner cleaner = this.cleaners.of(annotation);
		boolean joined = values.size() == 1 && type != null && type.toClass() != String.class;
		return values.stream().map(joined ? cleaner::cleanJoined : cleaner::clean).toList();
	}

	private static @Nullable Clean annotationOn(BoundProperty property, ResolvableType owner, String name) {
		PropertyDescriptor descriptor = BeanUtils.getPropertyDescriptor(owner.toClass(), name);
		Method setter = (descriptor != null) ? descriptor.getWriteMethod() : null;
		return Stream
			.concat(property.declarations().stream(),
					Stream.ofNullable(setter).map((method) -> method.getParameters()[0]))
			.flatMap((declaration) -> Stream.ofNullable(declaration.getAnnotation(Clean.class)))
			.findFirst()
			.orElse(null);
	}

	@Override
	public int getOrder() {
		// After nested keys have become property paths.
		return 0;
	}

	private final class CleanedView extends ParameterView {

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
