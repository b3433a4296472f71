package dev.gatehouse.addresses;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletRequestWrapper;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.jspecify.annotations.Nullable;

import org.springframework.http.HttpStatus;

import dev.gatehouse.ProblemException;
import dev.gatehouse.Stage;
import dev.gatehouse.internal.advice.SettingsAdvisor;
import dev.gatehouse.internal.exchange.RequestTarget;
import dev.gatehouse.internal.net.IpAddress;
import dev.gatehouse.internal.problem.Problems;
import dev.gatehouse.internal.route.PerRoute;
import dev.gatehouse.internal.route.ProtectingRules;
import dev.gatehouse.internal.stage.StageInfo;

final class DefaultAddressesFilter implements AddressesFilter, StageInfo {

	private static final List<String> FORWARDING_HEADERS = List.of("X-Forwarded-For", "Forwarded", "X-Real-IP");

	private static final Pattern WITH_PORT = Pattern.compile("(\\[.*]|[^:]*):\\d+");

	private final PerRoute<AddressRule> rules;

	// Each list has its own routes, so that one that sets only the other lifts nothing.
	private final ProtectingRules<AddressRule> allowing;

	private final ProtectingRules<AddressRule> denying;

	private final Problems problems;

	private final SettingsAdvisor advice;

	private volatile boolean warned;

	DefaultAddressesFilter(PerRoute<AddressRule> rules, Problems problems, SettingsAdvisor advice) {
		this.rules = rules;
		this.allowing = rules.protecting("allow");
		this.denying = rules.protecting("deny");
		this.problems = problems;
		this.advice = advice;
	}

	@Override
	public void doFilter(ServletRequest servletRequest, ServletResponse response, FilterChain chain)
			throws IOException, ServletException {
		HttpServletRequest request = (HttpServletRequest) servletRequest;
		IpAddress client = clientOf(request);
		boolean admitted = true;
		boolean ruled = false;
		for (AddressRule rule : this.allowing.all(request)) {
			ruled |= !rule.allow().isEmpty();
			admitted &= rule.allow().isEmpty() || rule.allow().contains(client);
		}
		for (AddressRule rule : this.denying.all(request)) {
			ruled |= !rule.deny().isEmpty();
			admitted &= !rule.deny().contains(client);
		}
		if (ruled && !this.warned) {
			warnOfUntrustedProxy(request, client);
		}
		// An address that cannot be read may be any.
		if (!ruled || (admitted && client != null)) {
			chain.doFilter(request, response);
			return;
		}
		this.problems.send(request, (HttpServletResponse) response, new ProblemException(HttpStatus.FORBIDDEN,
				"ADDRESS_NOT_ALLOWED", "Requests from this address are not allowed."), Stage.ADDRESSES);
	}

	private static @Nullable IpAddress clientOf(HttpServletRequest request) {
		String text = Objects.toString(request.getRemoteAddr(), "");
		IpAddress address = IpAddress.parse(text);
		if (address != null) {
			return address;
		}
		// Where the server reads forwarded headers, it may leave a port on.
		Matcher parts = WITH_PORT.matcher(text);
		return parts.matches() ? IpAddress.parse(parts.group(1)) : null;
	}

	private void warnOfUntrustedProxy(HttpServletRequest request, @Nullable IpAddress client) {
		if (client == null || FORWARDING_HEADERS.stream().allMatch((name) -> request.getHeader(name) == null)) {
			return;
		}
		ServletRequest original = request;
		while (original instanceof ServletRequestWrapper wrapper) {
			original = wrapper.getRequest();
		}
		String peer = original.getRemoteAddr();
		// A server that reads the headers itself has made the client its peer.
		if (peer.equals(request.getRemoteAddr()) && FORWARDING_HEADERS.stream()
			.noneMatch((name) -> Objects.toString(request.getHeader(name), "").contains(peer))) {
			this.warned = true;
			this.advice.warnOnce("addresses.proxy", "An address rule was applied to " + client
					+ ", which forwarded the request for another client. If that is your proxy, all clients behind it "
					+ "are let in or refused alike. Trust it, and check that gatehouse.proxy.header is one that it sends:",
					Map.of("gatehouse.proxy.trusted", List.of(client.toString())));
		}
	}

	@Override
	public boolean isActive() {
		return !this.rules.values().stream().allMatch(AddressRule::isEmpty) || !warnings().isEmpty();
	}

	@Override
	public String summary() {
		AddressRule global = this.rules.getGlobal();
		return (global == null || global.isEmpty()) ? "on some routes"
				: global.properties().allow().size() + " allowed, " + global.properties().deny().size() + " denied";
	}

	@Override
	public List<String> warnings() {
		return this.rules.values().stream().flatMap((rule) -> Stream.ofNullable(rule.warning())).toList();
	}

	@Override
	public @Nullable Map<String, Object> explain(RequestTarget target) {
		Map<String, Object> lists = new TreeMap<>();
		if (this.allowing.all(target).stream().anyMatch((rule) -> !rule.allow().isEmpty())) {
			lists.computeIfAbsent("allow",
					(key) -> this.allowing.explain(target, (rule) -> AddressRule.describe(rule.properties().allow())));
		}
		if (this.denying.all(target).stream().anyMatch((rule) -> !rule.deny().isEmpty())) {
			lists.computeIfAbsent("deny",
					(key) -> this.denying.explain(target, (rule) -> AddressRule.describe(rule.properties().deny())));
		}
		return lists.isEmpty() ? null : lists;
	}

}
