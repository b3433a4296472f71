package dev.gatehouse.headers;

import java.util.Map;

import jakarta.servlet.ServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.jspecify.annotations.Nullable;

import dev.gatehouse.internal.exchange.Exchange;
import dev.gatehouse.internal.exchange.StageHeader;
import dev.gatehouse.internal.exchange.StageHeaders;

/**
 * The security headers of one response, which follow what the application sets.
 */
final class ResponseSecurityHeaders implements StageHeaders.Watcher {

	private static final String FRAME_OPTIONS = SimpleHeader.FRAME_OPTIONS.headerName;

	private static final String OPENER_POLICY = SimpleHeader.OPENER_POLICY.headerName;

	private static final Map<String, String> SPRING_SECURITY_DEFAULTS = Map.of(FRAME_OPTIONS, "DENY",
			SimpleHeader.CONTENT_TYPE_OPTIONS.headerName, "nosniff", SimpleHeader.XSS_PROTECTION.headerName, "0",
			RouteSecurityHeaders.HSTS, "max-age=31536000 ; includeSubDomains");

	final RouteSecurityHeaders route;

	private final StageHeaders headers;

	/** That of an earlier stage, whose place this takes. */
	private final StageHeaders.@Nullable Watcher earlier;

	private final boolean https;

	private final @Nullable String nonce;

	private final @Nullable String reportUri;

	/** Gone once the application has a policy of its own. */
	private @Nullable ContentSecurityPolicy policy;

	private FramePolicy framing;

	private boolean notModified;

	/** The last that the application set. */
	private @Nullable String frameOptions;

	private @Nullable String earlierFrameOptions;

	private boolean leftToSpringSecurity;

	ResponseSecurityHeaders(RouteSecurityHeaders route, StageHeaders headers, boolean https, @Nullable String nonce,
			@Nullable String reportUri) {
		this.route = route;
		this.policy = route.policy;
		this.headers = headers;
		this.earlier = headers.getWatcher();
		this.https = https;
		this.nonce = nonce;
		this.reportUri = reportUri;
		this.framing = route.framing;
	}

	static @Nullable ResponseSecurityHeaders find(ServletRequest request) {
		Exchange exchange = Exchange.find(request);
		return (exchange != null && exchange.getHeaders().getWatcher() instanceof ResponseSecurityHeaders found) ? found
				: null;
	}

	void addTo(HttpServletResponse response) {
		// A filter ahead of the pipeline may have had its say.
		this.frameOptions = response.getHeader(FRAME_OPTIONS);
		if (this.frameOptions != null) {
			this.framing = FramePolicy.of(this.frameOptions);
		}
		if (this.policy != null && response.containsHeader(this.policy.headerName)) {
			this.policy = null;
		}
		StageHeader policy = policyHeader();
		if (policy != null) {
			this.headers.add(policy);
		}
		this.headers.addAll(this.route.fixed(this.https));
		if (this.reportUri != null) {
			this.headers
				.add(StageHeader.inList("Reporting-Endpoints", ReportsFilter.GROUP + "=\"" + this.reportUri + "\""));
		}
		this.headers.setWatcher(this);
	}

	private @Nullable StageHeader policyHeader() {
		return (this.policy == null || this.notModified) ? null
				: this.policy.toHeader(this.framing, this.https, this.nonce, this.reportUri);
	}

	private void updatePolicy() {
		StageHeader header = policyHeader();
		if (header != null) {
			this.headers.add(header);
			this.headers.set(header.getName(), header.getValue());
		}
		else if (this.route.policy != null) {
			this.headers.remove(this.route.policy.headerName);
		}
	}

	@Override
	public void headerSet(String name, @Nullable String value) {
		if (this.earlier != null) {
			this.earlier.headerSet(name, value);
		}
		if (name.equalsIgnoreCase(FRAME_OPTIONS)) {
			this.earlierFrameOptions = this.frameOptions;
			this.frameOptions = value;
			follow(FramePolicy.of(value));
		}
		else if (this.policy != null && name.equalsIgnoreCase(this.policy.headerName)) {
			StageHeader ours = policyHeader();
			if (this.route.reportOnly && ours != null) {
				// Browsers try out each policy by itself.
				this.headers.add(StageHeader.inList(name, ours.getValue()));
			}
			this.policy = null;
		}
		// What would give way to the application's own needs no trial.
		else if (this.route.reportOnly && name.equalsIgnoreCase(ContentSecurityPolicy.HEADER)) {
			this.policy = null;
			updatePolicy();
		}
		else if (this.route.reportOnly && name.equalsIgnoreCase(OPENER_POLICY)) {
			this.headers.remove(OPENER_POLICY + "-Report-Only");
		}
	}

	@Override
	public void statusSet(int status) {
		// The browser would lay the new nonce over a stored page that has the old one.
		if (this.nonce != null && this.notModified != (status == HttpServletResponse.SC_NOT_MODIFIED)) {
			this.notModified = !this.notModified;
			updatePolicy();
		}
	}

	@Override
	public void wasReset() {
		this.frameOptions = null;
		this.earlierFrameOptions = null;
		this.notModified = false;
		// Spring Security writes once, so what it has switched off stays off.
		if (!this.leftToSpringSecurity) {
			this.framing = this.route.framing;
		}
		this.policy = this.route.policy;
		updatePolicy();
	}

	private void follow(FramePolicy framing) {
		if (framing != this.framing) {
			this.framing = framing;
			updatePolicy();
		}
	}

	/**
	 * Settle the headers that Spring Security sends by default, once it has written its
	 * own. One that it left out was switched off by the application, and one that differs
	 * from its default was chosen.
	 */
	void afterSpringSecurity(HttpServletResponse response) {
		if (this.leftToSpringSecurity) {
			return;
		}
		this.leftToSpringSecurity = true;
		// Of its writers only this one overwrites a handler's value.
		String handlers = this.earlierFrameOptions;
		SPRING_SECURITY_DEFAULTS.forEach((name, theirDefault) -> {
			if (!this.route.isChosen(name)) {
				this.headers.remove(name);
			}
			else if (!this.route.reportOnly && theirDefault.equals(response.getHeader(name))) {
				response.setHeader(name,
						(handlers != null && name.equals(FRAME_OPTIONS)) ? handlers : this.route.valueOf(name));
			}
		});
		follow((this.frameOptions == null && this.route.isChosen(FRAME_OPTIONS)) ? this.route.framing
				: FramePolicy.of(this.frameOptions));
	}

	/**
	 * The policy of ours that the response carries, if any.
	 */
	@Nullable ContentSecurityPolicy getPolicy() {
		return this.policy;
	}

	/**
	 * Whether it is a default of ours alone that keeps other origins from framing this.
	 */
	boolean forbidsFramingByDefault() {
		boolean chosen = this.route.isChosen(FRAME_OPTIONS);
		if (this.frameOptions != null || this.framing == FramePolicy.ANYONE) {
			return false;
		}
		return (this.policy != null)
				? this.policy.followsFraming() && (!chosen || this.route.valueOf(FRAME_OPTIONS) == null) : !chosen;
	}

}
