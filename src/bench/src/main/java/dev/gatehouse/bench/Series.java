package dev.gatehouse.bench;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;

/**
 * One figure, measured once in each round.
 */
final class Series {

	private final List<Double> values = new ArrayList<>();

	void add(double value) {
		this.values.add(value);
	}

	/**
	 * Divide round by round, so that what slowed the machine in a round cancels out.
	 */
	Series over(Series other) {
		Series ratios = new Series();
		for (int i = 0; i < this.values.size(); i++) {
			ratios.add(this.values.get(i) / other.values.get(i));
		}
		return ratios;
	}

	double median() {
		List<Double> sorted = this.values.stream().sorted().toList();
		return (sorted.get((sorted.size() - 1) / 2) + sorted.get(sorted.size() / 2)) / 2;
	}

	/**
	 * The median, then the lowest and highest.
	 */
	String format(int decimals) {
		String number = "%,." + decimals + "f";
		return String.format(Locale.ROOT, number + " (" + number + " to " + number + ")", median(),
				Collections.min(this.values), Collections.max(this.values));
	}

}
