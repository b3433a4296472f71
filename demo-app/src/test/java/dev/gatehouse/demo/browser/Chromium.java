package dev.gatehouse.demo.browser;

import java.io.File;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

import com.sun.security.auth.module.UnixSystem;
import org.junit.jupiter.api.condition.OS;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.logging.LogEntry;
import org.openqa.selenium.logging.LogType;
import org.openqa.selenium.remote.RemoteWebDriver;

/**
 * The Chromium on the {@code PATH}, headless and able to reach loopback only.
 */
final class Chromium implements AutoCloseable {

	private final ChromeDriverService service;

	final RemoteWebDriver driver;

	Chromium() throws IOException {
		ChromeOptions options = new ChromeOptions().setBinary(find("chromium", "chromium-browser"))
			.addArguments("--headless", "--window-size=1280,900", "--disable-gpu", "--disable-dev-shm-usage",
					"--no-first-run", "--disable-background-networking", "--disable-component-update", "--disable-sync",
					"--disable-quic", "--no-proxy-server",
					"--host-resolver-rules=MAP localhost 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1");
		if (OS.LINUX.isCurrentOs() && new UnixSystem().getUid() == 0) {
			// Chromium does not start as root with its sandbox.
			options.addArguments("--no-sandbox");
		}
		options.setCapability("goog:loggingPrefs", Map.of(LogType.BROWSER, "ALL"));
		this.service = new ChromeDriverService.Builder().usingDriverExecutable(find("chromedriver"))
			.usingAnyFreePort()
			.withTimeout(Duration.ofMinutes(1))
			.build();
		this.service.start();
		try {
			this.driver = new RemoteWebDriver(this.service.getUrl(), options, false);
		}
		catch (RuntimeException ex) {
			this.service.stop();
			throw ex;
		}
	}

	private static File find(String... names) {
		return Stream.of(names)
			.flatMap((name) -> Stream.of(System.getenv("PATH").split(File.pathSeparator))
				.map((directory) -> new File(directory, OS.WINDOWS.isCurrentOs() ? name + ".exe" : name)))
			.filter(File::canExecute)
			.findFirst()
			.orElseThrow(() -> new IllegalStateException("The browser tests need " + names[0] + " on the PATH"));
	}

	/**
	 * What the console has said about the content security policy since the last call.
	 */
	List<String> policyViolations() {
		return this.driver.manage()
			.logs()
			.get(LogType.BROWSER)
			.getAll()
			.stream()
			.map(LogEntry::getMessage)
			.filter((message) -> message.contains("Content Security Policy"))
			.toList();
	}

	@Override
	public void close() {
		try {
			this.driver.quit();
		}
		finally {
			this.service.stop();
		}
	}

}
