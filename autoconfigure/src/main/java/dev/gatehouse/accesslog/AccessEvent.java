package dev.gatehouse.accesslog;

import org.jspecify.annotations.Nullable;

import dev.gatehouse.internal.exchange.Outcome;

/**
 * What the message of an access event is made from, redacted and escaped.
 */
record AccessEvent(String method, String path, @Nullable String query, String protocol, String clientAddress,
		@Nullable String userAgent, @Nullable String referer, @Nullable String userName, @Nullable String errorCode,
		long startNanos, Outcome outcome) {

	String url() {
		return (this.query != null) ? this.path + "?" + this.query : this.path;
	}

}
