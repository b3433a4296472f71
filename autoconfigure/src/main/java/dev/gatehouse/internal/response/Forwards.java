package dev.gatehouse.internal.response;

import jakarta.servlet.ServletContext;
import org.apache.catalina.WebResourceRoot;

/**
 * After a forward Tomcat by default shuts its own response past every wrapper, and
 * whatever a wrapper still holds is lost.
 */
public final class Forwards {

	private Forwards() {
	}

	/**
	 * Have the server close a forwarded response through its wrappers, as Jetty does.
	 */
	public static void closeThroughWrappers(ServletContext context) {
		Object resources = context.getAttribute("org.apache.catalina.resources");
		if (resources != null) {
			OnTomcat.closeThroughWrappers(resources);
		}
	}

	private static final class OnTomcat {

		static void closeThroughWrappers(Object resources) {
			if (resources instanceof WebResourceRoot root) {
				root.getContext().setSuspendWrappedResponseAfterForward(false);
			}
		}

	}

}
