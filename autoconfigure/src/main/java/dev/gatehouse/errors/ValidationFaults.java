package dev.gatehouse.errors;

import java.util.ArrayList;
import java.util.List;

import jakarta.servlet.http.HttpServletRequest;
import org.jspecify.annotations.Nullable;

import org.springframework.beans.TypeMismatchException;
import org.springframework.context.MessageSource;
import org.springframework.context.MessageSourceResolvable;
import org.springframework.context.NoSuchMessageException;
import org.springframework.core.MethodParameter;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.stereotype.Controller;
import org.springframework.validation.Errors;
import org.springframework.validation.FieldError;
import org.springframework.validation.method.MethodValidationResult;
import org.springframework.validation.method.ParameterValidationResult;
import org.springframework.web.bind.annotation.RequestPart;
import org.springframework.web.method.annotation.HandlerMethodValidationException;
import org.springframework.web.servlet.support.RequestContextUtils;

import dev.gatehouse.errors.FieldFault.Step;

/**
 * Lists the faults in the results of Spring's binding and validation.
 */
final class ValidationFaults {

	private final MessageSource messages;

	private final @Nullable JacksonProblems jackson;

	ValidationFaults(MessageSource messages, @Nullable JacksonProblems jackson) {
		this.messages = messages;
		this.jackson = jackson;
	}

	/**
	 * Only a controller's arguments are the client's. Any other method was called wrongly
	 * by the application.
	 */
	static boolean isController(Class<?> type) {
		return AnnotatedElementUtils.hasAnnotation(type, Controller.class);
	}

	List<FieldFault> of(Errors errors, @Nullable MethodParameter parameter, HttpServletRequest request) {
		return errors.getAllErrors().stream().map((error) -> fault(error, parameter, List.of(), request)).toList();
	}

	List<FieldFault> of(MethodValidationResult result, HttpServletRequest request) {
		if (result.isForReturnValue() || !(result instanceof HandlerMethodValidationException
				|| isController(result.getTarget().getClass()))) {
			return List.of();
		}
		List<FieldFault> faults = new ArrayList<>();
		for (ParameterValidationResult parameter : result.getParameterValidationResults()) {
			Object position = (parameter.getContainerIndex() != null) ? parameter.getContainerIndex()
					: parameter.getContainerKey();
			List<Step> prefix = (position != null) ? List.of(new Step(position.toString(), true)) : List.of();
			parameter.getResolvableErrors()
				.forEach((error) -> faults.add(fault(error, parameter.getMethodParameter(), prefix, request)));
		}
		result.getCrossParameterValidationResults()
			.forEach((error) -> faults.add(fault(error, null, List.of(), request)));
		return faults;
	}

	private FieldFault fault(MessageSourceResolvable error, @Nullable MethodParameter parameter, List<Step> prefix,
			HttpServletRequest request) {
		List<Step> path = new ArrayList<>(prefix);
		if (error instanceof FieldError field) {
			path.addAll(FieldFault.parse(field.getField()));
			if (field.isBindingFailure()) {
				FieldFault mismatch = FieldFault.typeMismatch("", path, field.contains(TypeMismatchException.class)
						? field.unwrap(TypeMismatchException.class).getRequiredType() : null);
				return locate(parameter, path, mismatch.code(), mismatch.detail(), request);
			}
		}
		String[] codes = error.getCodes();
		String code = (codes != null && codes.length > 0) ? codes[codes.length - 1] : "Invalid";
		return locate(parameter, path, code, message(error, request), request);
	}

	/**
	 * Name a fault within a parameter as the client knows it.
	 */
	FieldFault locate(@Nullable MethodParameter parameter, List<Step> path, String code, String detail,
			HttpServletRequest request) {
		ParameterSource source = (parameter != null) ? ParameterSource.of(parameter, request) : null;
		if (parameter != null && source != null && source.in().equals(FieldFault.BODY)) {
			return new FieldFault(FieldFault.BODY,
					(this.jackson != null) ? this.jackson.jsonNames(parameter, path) : path, code, detail);
		}
		boolean ownName = path.isEmpty() || path.get(0).indexed()
				|| (parameter != null && parameter.hasParameterAnnotation(RequestPart.class));
		if (source != null && ownName) {
			List<Step> named = new ArrayList<>(path);
			named.add(0, new Step(source.name(), false));
			return new FieldFault(source.in(), named, code, detail);
		}
		String type = request.getContentType();
		String in = (parameter == null && type != null && type.contains("json")) ? FieldFault.BODY
				: ParameterSource.inParameters(path.isEmpty() ? null : path.get(0).name(), request);
		return new FieldFault(in, path, code, detail);
	}

	private String message(MessageSourceResolvable error, HttpServletRequest request) {
		try {
			String message = this.messages.getMessage(error, RequestContextUtils.getLocale(request));
			return message.isEmpty() ? "is invalid" : message;
		}
		catch (NoSuchMessageException ex) {
			return "is invalid";
		}
	}

}
