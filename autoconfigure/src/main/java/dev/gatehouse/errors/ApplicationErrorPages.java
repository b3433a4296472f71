package dev.gatehouse.errors;

import java.util.ArrayList;
import java.util.Date;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

import jakarta.servlet.http.HttpServletRequest;
import org.jspecify.annotations.Nullable;

import org.springframework.boot.autoconfigure.template.TemplateAvailabilityProviders;
import org.springframework.boot.web.error.ErrorPage;
import org.springframework.boot.web.server.AbstractConfigurableWebServerFactory;
import org.springframework.boot.webmvc.autoconfigure.error.BasicErrorController;
import org.springframework.boot.webmvc.autoconfigure.error.ErrorMvcAutoConfiguration;
import org.springframework.boot.webmvc.autoconfigure.error.ErrorViewResolver;
import org.springframework.boot.webmvc.error.ErrorController;
import org.springframework.context.ApplicationContext;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;
import org.springframework.util.ClassUtils;
import org.springframework.util.MimeTypeUtils;
import org.springframework.util.function.SingletonSupplier;
import org.springframework.web.servlet.View;

import dev.gatehouse.internal.exchange.RequestTarget;
import dev.gatehouse.internal.problem.Causes;
import dev.gatehouse.internal.problem.ErrorPages;
import dev.gatehouse.internal.server.ServerFailures;

/**
 * Knows which errors the application renders itself, in the server's error dispatch.
 */
final class ApplicationErrorPages implements ErrorPages {

	/** Looked for on first use, when the server's factory has all its pages. */
	private final Supplier<Found> found;

	ApplicationErrorPages(ApplicationContext context) {
		this.found = SingletonSupplier.of(() -> find(context));
	}

	private static Found find(ApplicationContext context) {
		List<ErrorController> controllers = context.getBeanProvider(ErrorController.class).stream().toList();
		boolean embedded = ClassUtils.isPresent(
				"org.springframework.boot.web.server.AbstractConfigurableWebServerFactory", context.getClassLoader());
		return new Found(hasOwnController(context), !controllers.isEmpty() && hasOwnView(context),
				controllers.isEmpty() ? List.of()
						: context.getBeanProvider(ErrorViewResolver.class).orderedStream().toList(),
				embedded ? RegisteredPages.of(context) : List.of());
	}

	static boolean hasOwnController(ApplicationContext context) {
		return context.getBeanProvider(ErrorController.class)
			.stream()
			.anyMatch((controller) -> ClassUtils.getUserClass(controller) != BasicErrorController.class);
	}

	private static boolean hasOwnView(ApplicationContext context) {
		if (context.containsBean("error") && context.getBean("error") instanceof View view) {
			return view.getClass().getEnclosingClass() != ErrorMvcAutoConfiguration.class;
		}
		return new TemplateAvailabilityProviders(context).getProvider("error", context) != null;
	}

	@Override
	public boolean covers(HttpServletRequest request, int status) {
		return covers(request, status, null, false);
	}

	/**
	 * Whether the application has something of its own to show.
	 * @param explicit whether the application asked for a problem, which then only a
	 * browser does not get
	 */
	boolean covers(HttpServletRequest request, int status, @Nullable Throwable failure, boolean explicit) {
		String accept = request.getHeader(HttpHeaders.ACCEPT);
		boolean browser = accept != null && accept.contains(MediaType.TEXT_HTML_VALUE) && prefersHtml(accept);
		try {
			Found found = this.found.get();
			return ((browser || !explicit) && (found.ownController() || isRegistered(request, status, failure)))
					|| (browser && (found.ownView() || hasView(request, status)));
		}
		catch (RuntimeException ex) {
			ServerErrorLog.report(request, ex, "to find its error page");
			return false;
		}
	}

	private static boolean prefersHtml(String accept) {
		try {
			List<MediaType> types = new ArrayList<>(MediaType.parseMediaTypes(accept));
			MimeTypeUtils.sortBySpecificity(types);
			return types.get(0).equalsTypeAndSubtype(MediaType.TEXT_HTML);
		}
		catch (IllegalArgumentException ex) {
			return false;
		}
	}

	private boolean isRegistered(HttpServletRequest request, int status, @Nullable Throwable failure) {
		boolean byCause = ServerFailures.of(request).findsPagesByCause();
		for (ErrorPage page : this.found.get().registered()) {
			Class<?> type = page.getException();
			if ((type == null) ? page.getStatusCode() == status : status == 500 && failure != null
					&& (byCause ? Causes.find(failure, type) != null : type.isInstance(failure))) {
				return true;
			}
		}
		return false;
	}

	private boolean hasView(HttpServletRequest request, int code) {
		HttpStatus status = HttpStatus.resolve(code);
		if (status == null) {
			return false;
		}
		Map<String, Object> model = Map.of("status", code, "error", status.getReasonPhrase(), "path",
				RequestTarget.of(request).getUri(), "timestamp", new Date());
		return this.found.get()
			.resolvers()
			.stream()
			.anyMatch((resolver) -> resolver.resolveErrorView(request, status, model) != null);
	}

	private record Found(boolean ownController, boolean ownView, List<ErrorViewResolver> resolvers,
			List<ErrorPage> registered) {
	}

	/**
	 * Loaded only where there is an embedded server.
	 */
	private static final class RegisteredPages {

		static List<ErrorPage> of(ApplicationContext context) {
			return context.getBeanProvider(AbstractConfigurableWebServerFactory.class)
				.stream()
				.flatMap((factory) -> factory.getErrorPages().stream())
				.filter((page) -> !page.isGlobal())
				.toList();
		}

	}

}
