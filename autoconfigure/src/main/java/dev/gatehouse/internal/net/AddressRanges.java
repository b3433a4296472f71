package dev.gatehouse.internal.net;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

import org.jspecify.annotations.Nullable;

import dev.gatehouse.internal.settings.Settings;

/**
 * A set of addresses, written as literals, CIDR ranges, {@code loopback} or
 * {@code private}.
 */
public final class AddressRanges {

	private static final Map<String, List<String>> NAMED = Map.of("loopback", List.of("127.0.0.0/8", "::1"), "private",
			List.of("10.0.0.0/8", "172.16.0.0/12", "192.168.0.0/16", "169.254.0.0/16", "100.64.0.0/10", "fc00::/7",
					"fe80::/10"));

	/** The addresses that cannot be reached from the internet. */
	public static final AddressRanges INTERNAL = new AddressRanges(
			NAMED.values().stream().flatMap(List::stream).flatMap((text) -> Stream.ofNullable(range(text))).toList());

	private final List<Range> ranges;

	private AddressRanges(List<Range> ranges) {
		this.ranges = ranges;
	}

	public static AddressRanges parse(List<String> values, Settings settings, String key) {
		List<Range> ranges = new ArrayList<>();
		for (String value : values) {
			for (String text : NAMED.getOrDefault(value.strip().toLowerCase(Locale.ROOT), List.of(value.strip()))) {
				Range range = range(text);
				if (range == null) {
					throw settings.invalid(key, value, "This is not an IP address or range. Names are not looked up.",
							"Use loopback, private, an address such as 10.0.0.7 or a range such as 10.0.0.0/8.");
				}
				ranges.add(range);
			}
		}
		return new AddressRanges(ranges);
	}

	private static @Nullable Range range(String text) {
		String[] parts = text.split("/", 2);
		IpAddress address = IpAddress.parse(parts[0]);
		if (address == null || (parts.length > 1 && !parts[1].matches("\\d{1,3}"))) {
			return null;
		}
		int bits = (parts.length == 1) ? 128 : Integer.parseInt(parts[1]) + (parts[0].contains(":") ? 0 : 96);
		return (bits <= 128) ? new Range(address.prefix(bits), bits) : null;
	}

	public boolean contains(@Nullable IpAddress address) {
		for (int i = 0; address != null && i < this.ranges.size(); i++) {
			Range range = this.ranges.get(i);
			if (address.prefix(range.bits()).equals(range.start())) {
				return true;
			}
		}
		return false;
	}

	public boolean isEmpty() {
		return this.ranges.isEmpty();
	}

	/**
	 * Whether one range holds every IPv4 address.
	 */
	public boolean isUnbounded() {
		return this.ranges.stream()
			.anyMatch((range) -> range.bits() == 0 || (range.bits() == 96 && range.start().isV4()));
	}

	private record Range(IpAddress start, int bits) {

	}

}
