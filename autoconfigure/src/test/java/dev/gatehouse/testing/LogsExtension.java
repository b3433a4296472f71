package dev.gatehouse.testing;

import ch.qos.logback.classic.spi.ThrowableProxyUtil;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.TestWatcher;
import org.slf4j.LoggerFactory;
import org.slf4j.bridge.SLF4JBridgeHandler;

/**
 * Starts each test with empty {@link Logs}, and prints their warnings if it fails.
 */
public final class LogsExtension implements BeforeEachCallback, TestWatcher {

	static {
		// Boot would otherwise reset Logback, and our appender with it, for each
		// application.
		System.setProperty("org.springframework.boot.logging.LoggingSystem", "none");
		SLF4JBridgeHandler.removeHandlersForRootLogger();
		SLF4JBridgeHandler.install();
		ch.qos.logback.classic.Logger root = (ch.qos.logback.classic.Logger) LoggerFactory.getLogger("ROOT");
		root.detachAndStopAllAppenders();
		root.setLevel(ch.qos.logback.classic.Level.INFO);
		Logs logs = new Logs();
		logs.start();
		root.addAppender(logs);
	}

	@Override
	public void beforeEach(ExtensionContext context) {
		Logs.clear();
	}

	@Override
	public void testFailed(ExtensionContext context, Throwable cause) {
		Logs.warnings().stream().limit(2).forEach((event) -> {
			System.out.println(event.getLevel() + " " + event.getLoggerName() + ": " + event.getFormattedMessage());
			ThrowableProxyUtil.asString(event.getThrowableProxy()).lines().limit(8).forEach(System.out::println);
		});
	}

}
