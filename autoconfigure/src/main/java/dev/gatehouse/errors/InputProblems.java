package dev.gatehouse.errors;

import java.io.EOFException;
import java.io.FileNotFoundException;
import java.nio.file.FileSystemException;
import java.util.List;
import java.util.Objects;

import jakarta.servlet.http.HttpServletRequest;
import org.jspecify.annotations.Nullable;

import org.springframework.beans.ConversionNotSupportedException;
import org.springframework.beans.TypeMismatchException;
import org.springframework.context.MessageSource;
import org.springframework.http.HttpStatus;
import org.springframework.http.converter.HttpMessageNotReadableException;
import org.springframework.validation.BindException;
import org.springframework.validation.method.MethodValidationResult;
import org.springframework.web.ErrorResponse;
import org.springframework.web.bind.MethodArgumentNotValidException;
import org.springframework.web.bind.MissingRequestCookieException;
import org.springframework.web.bind.MissingRequestHeaderException;
import org.springframework.web.bind.MissingServletRequestParameterException;
import org.springframework.web.method.annotation.MethodArgumentTypeMismatchException;
import org.springframework.web.multipart.MultipartException;
import org.springframework.web.multipart.support.MissingServletRequestPartException;

import dev.gatehouse.ProblemException;
import dev.gatehouse.errors.FieldFault.Step;
import dev.gatehouse.internal.problem.Causes;
import dev.gatehouse.internal.problem.StatusCodes;
import dev.gatehouse.internal.server.ServerFailures;

/**
 * Translates Spring MVC's complaints about a request's parameters and body. Their
 * messages hold the rejected value, so none is used.
 */
final class InputProblems {

	private final @Nullable JacksonProblems jackson;

	private final ValidationFaults validation;

	InputProblems(MessageSource messages, @Nullable JacksonProblems jackson) {
		this.jackson = jackson;
		this.validation = new ValidationFaults(messages, this.jackson);
	}

	@Nullable ProblemException translate(Throwable failure, HttpServletRequest request) {
		if (failure instanceof HttpMessageNotReadableException unreadable) {
			return unreadable(unreadable, request);
		}
		if (failure instanceof MultipartException && !(failure instanceof ErrorResponse)) {
			return multipart(failure, request);
		}
		List<FieldFault> faults = faults(failure, request);
		return faults.isEmpty() ? null : FieldFault.toProblem(faults);
	}

	private List<FieldFault> faults(Throwable failure, HttpServletRequest request) {
		if (failure instanceof BindException invalid) {
			return this.validation.of(invalid,
					(invalid instanceof MethodArgumentNotValidException argument) ? argument.getParameter() : null,
					request);
		}
		if (failure instanceof MethodValidationResult result) {
			return this.validation.of(result, request);
		}
		if (Causes.is(failure, "jakarta.validation.ConstraintViolationException")) {
			return new ConstraintViolationFaults(this.validation).of(failure, request);
		}
		if (failure instanceof MethodArgumentTypeMismatchException mismatch) {
			return List.of(FieldFault.typeMismatch(ParameterSource.of(mismatch.getParameter(), request).in(),
					List.of(new Step(mismatch.getName(), false)), mismatch.getRequiredType()));
		}
		if (failure instanceof TypeMismatchException mismatch
				&& !(failure instanceof ConversionNotSupportedException)) {
			return List.of(FieldFault.typeMismatch(ParameterSource.inParameters(null, request),
					FieldFault.parse(Objects.requireNonNullElse(mismatch.getPropertyName(), "")),
					mismatch.getRequiredType()));
		}
		FieldFault missing = missing(failure, request);
		return (missing != null) ? List.of(missing) : List.of();
	}

	private static @Nullable FieldFault missing(Throwable failure, HttpServletRequest request) {
		if (failure instanceof MissingServletRequestParameterException missing) {
			return FieldFault.required(ParameterSource.inParameters(missing.getParameterName(), request),
					missing.getParameterName());
		}
		if (failure instanceof MissingRequestHeaderException missing) {
			return FieldFault.required("header", missing.getHeaderName());
		}
		if (failure instanceof MissingRequestCookieException missing) {
			return FieldFault.required("cookie", missing.getCookieName());
		}
		return (failure instanceof MissingServletRequestPartException missing)
				? FieldFault.required("form", missing.getRequestPartName()) : null;
	}

	private ProblemException unreadable(HttpMessageNotReadableException failure, HttpServletRequest request) {
		if (failure.getCause() == null && String.valueOf(failure.getMessage()).startsWith("Required request body")) {
			return new ProblemException(HttpStatus.BAD_REQUEST, "BODY_REQUIRED", "The request needs a body.");
		}
		int status = serversStatus(failure, request);
		if (status != 0) {
			return StatusCodes.problem(status);
		}
		ProblemException problem = (this.jackson != null) ? this.jackson.translate(failure, request) : null;
		if (problem != null) {
			return problem;
		}
		return (String.valueOf(request.getContentType()).contains("json")
				&& Causes.of(failure).stream().anyMatch(InputProblems::isBadSyntax))
						? new ProblemException(HttpStatus.BAD_REQUEST, "MALFORMED_JSON", "The body is not valid JSON.")
						: new ProblemException(HttpStatus.BAD_REQUEST, "UNREADABLE_BODY",
								"The request's body cannot be read.");
	}

	private static boolean isBadSyntax(Throwable failure) {
		return Causes.is(failure, "com.fasterxml.jackson.core.JsonParseException")
				|| Causes.is(failure, "com.google.gson.stream.MalformedJsonException")
				|| (Causes.is(failure, "com.google.gson.JsonSyntaxException")
						&& failure.getCause() instanceof EOFException);
	}

	private static @Nullable ProblemException multipart(Throwable failure, HttpServletRequest request) {
		if (Causes.find(failure, FileSystemException.class) != null
				|| Causes.find(failure, FileNotFoundException.class) != null) {
			// The server could not store a part, which is not the client's fault.
			return null;
		}
		int status = serversStatus(failure, request);
		return (status > 400) ? StatusCodes.problem(status) : new ProblemException(HttpStatus.BAD_REQUEST,
				"UNREADABLE_BODY", "The request's body is not valid multipart content.");
	}

	private static int serversStatus(Throwable failure, HttpServletRequest request) {
		ServerFailures server = ServerFailures.of(request);
		return Causes.of(failure).stream().map(server::statusOf).filter(StatusCodes::isError).findFirst().orElse(0);
	}

}
