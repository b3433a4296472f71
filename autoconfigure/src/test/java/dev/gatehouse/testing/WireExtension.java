package dev.gatehouse.testing;

import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

import org.junit.jupiter.api.extension.AfterClassTemplateInvocationCallback;
import org.junit.jupiter.api.extension.BeforeClassTemplateInvocationCallback;
import org.junit.jupiter.api.extension.ClassTemplateInvocationContext;
import org.junit.jupiter.api.extension.ClassTemplateInvocationContextProvider;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.ParameterContext;
import org.junit.jupiter.api.extension.ParameterResolver;

class WireExtension implements ClassTemplateInvocationContextProvider {

	@Override
	public boolean supportsClassTemplate(ExtensionContext context) {
		return true;
	}

	@Override
	public Stream<ClassTemplateInvocationContext> provideClassTemplateInvocationContexts(ExtensionContext context) {
		WireTest test = context.getRequiredTestClass().getAnnotation(WireTest.class);
		return Stream.of(System.getProperty("wire", "tomcat,tomcat/ctx,jetty,jetty/ctx").split(","))
			.map((name) -> new Invocation(name, test));
	}

	private static final class Invocation implements ClassTemplateInvocationContext, ParameterResolver,
			BeforeClassTemplateInvocationCallback, AfterClassTemplateInvocationCallback {

		private final String name;

		private final WireTest test;

		private TestApp app;

		Invocation(String name, WireTest test) {
			this.name = name;
			this.test = test;
		}

		@Override
		public String getDisplayName(int index) {
			return this.name;
		}

		@Override
		public List<org.junit.jupiter.api.extension.Extension> getAdditionalExtensions() {
			return List.of(this);
		}

		@Override
		public void beforeClassTemplateInvocation(ExtensionContext context) {
			String[] parts = this.name.split("/");
			this.app = TestApp.on(Server.valueOf(parts[0].toUpperCase(Locale.ROOT)))
				.contextPath((parts.length > 1) ? "/" + parts[1] : "")
				.with(this.test.value())
				.autoConfigure(this.test.autoConfigure())
				.yaml(this.test.yaml())
				.start();
		}

		@Override
		public void afterClassTemplateInvocation(ExtensionContext context) {
			if (this.app != null) {
				this.app.close();
			}
		}

		@Override
		public boolean supportsParameter(ParameterContext parameter, ExtensionContext context) {
			return parameter.getParameter().getType() == TestApp.class;
		}

		@Override
		public Object resolveParameter(ParameterContext parameter, ExtensionContext context) {
			return this.app;
		}

	}

}
