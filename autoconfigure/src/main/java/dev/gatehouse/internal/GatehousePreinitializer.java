package dev.gatehouse.internal;

import java.lang.reflect.Method;

import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.preinitialize.BackgroundPreinitializer;
import org.springframework.boot.context.annotation.ImportCandidates;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.core.annotation.Order;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

import dev.gatehouse.internal.settings.Section;

/**
 * Loads what the stages will need while the main thread is still reading the
 * application's configuration. It goes ahead of Spring Boot's own, whose work is needed
 * later than the filters'.
 */
@Order(0)
final class GatehousePreinitializer implements BackgroundPreinitializer {

	@Override
	public void preinitialize() throws ClassNotFoundException {
		ClassLoader loader = getClass().getClassLoader();
		if (!ClassUtils.isPresent("org.springframework.web.servlet.DispatcherServlet", loader)) {
			return;
		}
		for (String name : ImportCandidates.load(AutoConfiguration.class, loader)) {
			if (name.startsWith("dev.gatehouse.")) {
				load(ClassUtils.forName(name, loader));
			}
		}
		for (Class<?> section : Section.all(loader)) {
			new Binder().bindOrCreate(Section.prefixOf(section), section);
		}
	}

	/**
	 * Asking for a class's methods loads and links it, and loads the types that they
	 * name.
	 */
	private static void load(Class<?> configuration) {
		try {
			for (Method method : ReflectionUtils.getDeclaredMethods(configuration)) {
				ReflectionUtils.getDeclaredMethods(method.getReturnType());
			}
		}
		catch (IllegalStateException ex) {
			// It needs a library that the application does not have.
		}
	}

}
