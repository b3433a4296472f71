package dev.gatehouse.sanitize;

import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.GenericArrayType;
import java.lang.reflect.Modifier;
import java.lang.reflect.Parameter;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.lang.reflect.WildcardType;
import java.util.HashSet;
import java.util.Set;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;

import org.springframework.core.ResolvableType;
import org.springframework.core.annotation.MergedAnnotation;
import org.springframework.core.annotation.MergedAnnotations;
import org.springframework.util.Assert;

import dev.gatehouse.internal.body.BoundProperty;

/**
 * Finds and checks every {@link Clean} annotation that can be reached from a type.
 */
final class CleanedTypes {

	private static final String JSON_DESERIALIZE = "tools.jackson.databind.annotation.JsonDeserialize";

	private final Set<Class<?>> visited = new HashSet<>();

	private final @Nullable ClassLoader classLoader;

	private boolean found;

	private CleanedTypes(@Nullable ClassLoader classLoader) {
		this.classLoader = classLoader;
	}

	/**
	 * Whether anything in a type is to be cleaned.
	 * @throws IllegalStateException if an annotation cannot do its work
	 */
	static boolean check(ResolvableType type, @Nullable ClassLoader classLoader) {
		CleanedTypes search = new CleanedTypes(classLoader);
		search.visit(type.getType());
		search.visit(type.toClass());
		return search.found;
	}

	private void visit(@Nullable Type type) {
		if (type instanceof ParameterizedType generic) {
			visit(generic.getRawType());
			Stream.of(generic.getActualTypeArguments()).forEach(this::visit);
		}
		else if (type instanceof WildcardType wildcard) {
			Stream.of(wildcard.getUpperBounds()).forEach(this::visit);
		}
		else if (type instanceof GenericArrayType array) {
			visit(array.getGenericComponentType());
		}
		else if (type instanceof Class<?> plain && plain.isArray()) {
			visit(plain.componentType());
		}
		else if (type instanceof Class<?> plain && !isPlatform(plain) && this.visited.add(plain)) {
			try {
				visitMembers(plain);
			}
			catch (LinkageError | TypeNotPresentException ex) {
				// A class that refers to a missing one cannot be bound either.
				this.visited.add(plain);
			}
		}
	}

	private static boolean isPlatform(Class<?> type) {
		return BoundProperty.isLeaf(type)
				|| Stream.of("jakarta.", "org.springframework.", "tools.jackson.").anyMatch(type.getName()::startsWith);
	}

	private void visitMembers(Class<?> type) {
		for (Field field : type.getDeclaredFields()) {
			if (!Modifier.isStatic(field.getModifiers())) {
				check(field, field.getGenericType(), type.getName() + "." + field.getName());
				visit(field.getGenericType());
			}
		}
		for (Constructor<?> constructor : type.getDeclaredConstructors()) {
			for (Parameter parameter : constructor.getParameters()) {
				check(parameter, parameter.getParameterizedType(), type.getName() + "." + parameter.getName());
			}
		}
		visit(type.getGenericSuperclass());
		if (type.isSealed()) {
			Stream.of(type.getPermittedSubclasses()).forEach(this::visit);
		}
	}

	private void check(AnnotatedElement element, Type type, String place) {
		Clean annotation = element.getAnnotation(Clean.class);
		if (annotation != null) {
			this.found = true;
			Cleaner.checked(annotation, ResolvableType.forType(type), place, this.classLoader);
			MergedAnnotation<?> custom = MergedAnnotations.from(element).get(JSON_DESERIALIZE);
			Assert.state(
					!custom.isPresent() || (custom.hasDefaultValue("using") && custom.hasDefaultValue("converter")),
					() -> "@Clean on " + place + " cannot be combined with a deserializer or converter from "
							+ "@JsonDeserialize, since Jackson would use only one of them.");
		}
	}

}
