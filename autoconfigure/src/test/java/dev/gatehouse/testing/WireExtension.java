package dev.gatehouse.testing;

import java.util.List;
import java.util.stream.Stream;

import org.junit.jupiter.api.extension.AfterClassTemplateInvocationCallback;
import org.junit.jupiter.api.extension.BeforeClassTemplateInvocationCallback;
import org.junit.jupiter.api.extension.ClassTemplateInvocationContext;
import org.junit.jupiter.api.extension.ClassTemplateInvocationContextProvider;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.ParameterContext;
import org.junit.jupiter.api.extension.ParameterResolver;

class WireExtension implements ClassTemplateInvocationContextProvider {

	/** Room for two groups of classes, on four wires each. */
	private static final SharedApps shared = new SharedApps(8);

	static {
		Runtime.getRuntime().addShutdownHook(new Thread(shared::close));
	}

	@Override
	public boolean supportsClassTemplate(ExtensionContext context) {
		return true;
	}

	@Override
	public Stream<ClassTemplateInvocationContext> provideClassTemplateInvocationContexts(ExtensionContext context) {
		WireSetUp setUp = WireSetUp.of(context.getRequiredTestClass());
		return Stream.of(System.getProperty("wire", "tomcat,tomcat/ctx,jetty,jetty/ctx").split(","))
			.map((name) -> new Invocation(name, setUp));
	}

	private static final class Invocation implements ClassTemplateInvocationContext, ParameterResolver,
			BeforeClassTemplateInvocationCallback, AfterClassTemplateInvocationCallback {

		private final String name;

		private final WireSetUp setUp;

		private TestApp app;

		Invocation(String name, WireSetUp setUp) {
			this.name = name;
			this.setUp = setUp;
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
			this.app = this.setUp.isShared() ? shared.get(List.of(this.setUp, this.name), this::start) : start();
		}

		private TestApp start() {
			return this.setUp.start(this.name);
		}

		@Override
		public void afterClassTemplateInvocation(ExtensionContext context) {
			if (this.app != null && !this.setUp.isShared()) {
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
