package dev.gatehouse.internal.exchange;

import jakarta.servlet.http.HttpServletResponse;
import jakarta.servlet.http.HttpServletResponseWrapper;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the {@link StageHeaders} right while the application changes the response.
 */
final class ExchangeResponse extends HttpServletResponseWrapper {

	private final StageHeaders headers;

	private final Exchange exchange;

	ExchangeResponse(HttpServletResponse response, Exchange exchange) {
		super(response);
		this.exchange = exchange;
		this.headers = exchange.getHeaders();
	}

	@Override
	public void setStatus(int status) {
		if (!isCommitted()) {
			this.exchange.setChosenStatus(status);
		}
		super.setStatus(status);
	}

	@Override
	public void addHeader(String name, @Nullable String value) {
		if (value != null && this.headers.giveWay(name)) {
			super.setHeader(name, value);
		}
		else {
			super.addHeader(name, value);
		}
	}

	@Override
	public void setHeader(String name, @Nullable String value) {
		super.setHeader(name, value);
		if (!this.headers.giveWay(name)) {
			this.headers.restoreList(name);
		}
	}

	@Override
	public void addIntHeader(String name, int value) {
		addHeader(name, Integer.toString(value));
	}

	@Override
	public void setIntHeader(String name, int value) {
		setHeader(name, Integer.toString(value));
	}

	@Override
	public void addDateHeader(String name, long date) {
		if (this.headers.giveWay(name)) {
			super.setDateHeader(name, date);
		}
		else {
			super.addDateHeader(name, date);
		}
	}

	@Override
	public void reset() {
		super.reset();
		this.headers.restore();
	}

}
