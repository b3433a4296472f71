package dev.gatehouse.middleware;

import java.util.Optional;

import jakarta.servlet.ServletRequest;

import org.springframework.util.Assert;
import org.springframework.web.bind.annotation.RequestAttribute;

/**
 * A typed value that middleware gives a request: <pre>
 * static final RequestValue&lt;Tenant&gt; TENANT = RequestValue.of("tenant", Tenant.class);
 * </pre> It is kept as a request attribute, so a handler can declare
 * {@link RequestAttribute @RequestAttribute}{@code Tenant tenant}, and a template can
 * read {@code tenant}.
 *
 * @param <T> the value's type
 */
public final class RequestValue<T> {

	private final String name;

	private final Class<T> type;

	private RequestValue(String name, Class<T> type) {
		Assert.hasText(name, "'name' must not be empty");
		Assert.isTrue(!type.isPrimitive(), "'type' must not be primitive");
		this.name = name;
		this.type = type;
	}

	/**
	 * Declare a value.
	 * @param <T> the value's type
	 * @param name the name of the request attribute
	 * @param type the value's type
	 * @return the means to set and read it
	 */
	public static <T> RequestValue<T> of(String name, Class<T> type) {
		return new RequestValue<>(name, type);
	}

	/**
	 * Give a request the value.
	 * @param request the request
	 * @param value the value
	 */
	public void set(ServletRequest request, T value) {
		Assert.notNull(value, "'value' must not be null");
		request.setAttribute(this.name, value);
	}

	/**
	 * Return a value that the request must have.
	 * @param request the request
	 * @return the value
	 * @throws IllegalStateException if nothing has set it
	 */
	public T get(ServletRequest request) {
		return find(request).orElseThrow(() -> new IllegalStateException("This request has no value '" + this.name
				+ "'. Mount the middleware that sets it on this path, ahead of the code that reads it."));
	}

	/**
	 * Return a value that the request may have.
	 * @param request the request
	 * @return the value, if something has set it
	 */
	public Optional<T> find(ServletRequest request) {
		return Optional.ofNullable(this.type.cast(request.getAttribute(this.name)));
	}

}
