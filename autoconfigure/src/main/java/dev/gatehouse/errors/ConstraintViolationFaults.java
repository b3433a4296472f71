package dev.gatehouse.errors;

import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.validation.ConstraintViolation;
import jakarta.validation.ConstraintViolationException;
import jakarta.validation.ElementKind;
import jakarta.validation.Path;
import org.jspecify.annotations.Nullable;

import org.springframework.core.MethodParameter;
import org.springframework.core.annotation.AnnotatedMethod;
import org.springframework.util.ReflectionUtils;

import dev.gatehouse.errors.FieldFault.Step;

/**
 * Lists the faults in a {@link ConstraintViolationException}, which comes from a
 * {@code @Validated} controller or from an application that calls a validator itself.
 */
final class ConstraintViolationFaults {

	private final ValidationFaults validation;

	ConstraintViolationFaults(ValidationFaults validation) {
		this.validation = validation;
	}

	/**
	 * The faults, or none if any violation is not the client's doing.
	 */
	List<FieldFault> of(Throwable failure, HttpServletRequest request) {
		Set<ConstraintViolation<?>> violations = ((ConstraintViolationException) failure).getConstraintViolations();
		List<FieldFault> faults = new ArrayList<>();
		for (ConstraintViolation<?> violation : (violations != null) ? violations : Set.<ConstraintViolation<?>>of()) {
			FieldFault fault = fault(violation, request);
			if (fault == null) {
				return List.of();
			}
			faults.add(fault);
		}
		return faults;
	}

	private @Nullable FieldFault fault(ConstraintViolation<?> violation, HttpServletRequest request) {
		Method method = null;
		MethodParameter parameter = null;
		List<Step> path = new ArrayList<>();
		for (Path.Node node : violation.getPropertyPath()) {
			if (node.isInIterable()) {
				path.add(new Step(Objects.toString((node.getIndex() != null) ? node.getIndex() : node.getKey(), ""),
						true));
			}
			ElementKind kind = node.getKind();
			if (kind == ElementKind.RETURN_VALUE || kind == ElementKind.CONSTRUCTOR
					|| (kind == ElementKind.METHOD && !ValidationFaults.isController(violation.getRootBeanClass()))) {
				return null;
			}
			if (kind == ElementKind.METHOD) {
				method = ReflectionUtils.findMethod(violation.getRootBeanClass(), node.getName(),
						node.as(Path.MethodNode.class).getParameterTypes().toArray(Class<?>[]::new));
			}
			else if (kind == ElementKind.PARAMETER && method != null) {
				parameter = new AnnotatedMethod(method).getMethodParameters()[node.as(Path.ParameterNode.class)
					.getParameterIndex()];
			}
			else if (kind == ElementKind.PROPERTY) {
				path.add(new Step(node.getName(), false));
			}
		}
		String code = violation.getConstraintDescriptor().getAnnotation().annotationType().getSimpleName();
		return this.validation.locate(parameter, path, code, violation.getMessage(), request);
	}

}
