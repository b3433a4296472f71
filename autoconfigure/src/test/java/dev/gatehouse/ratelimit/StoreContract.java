package dev.gatehouse.ratelimit;

import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.LongFunction;
import java.util.function.ToLongFunction;
import java.util.stream.LongStream;
import java.util.stream.Stream;

import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

import dev.gatehouse.ratelimit.RateLimitStore.Balance;
import dev.gatehouse.ratelimit.RateLimitStore.Charge;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

/**
 * What every store must do. Windows are long, so that the time which really passes does
 * not matter.
 */
abstract class StoreContract {

	static final long HOUR = Duration.ofHours(1).toMillis();

	private static final long SLOP = Duration.ofMinutes(1).toMillis();

	abstract RateLimitStore store();

	abstract void advance(Duration time);

	void giveBack(Charge charge, long windowId) {
		store().giveBack(charge, windowId);
	}

	@BeforeEach
	void startEmpty() {
		store().resetAll();
	}

	@Test
	void admitsExactlyTheLimit() {
		Charge charge = interval("p", "a", 3);
		assertThat(Stream.generate(() -> take(charge)).limit(5)).extracting(Balance::allowed, Balance::remaining)
			.containsExactly(tuple(true, 2L), tuple(true, 1L), tuple(true, 0L), tuple(false, 0L), tuple(false, 0L));
	}

	@Test
	void windowStartsAtTheFirstRequestAndRefusalsDoNotExtendIt() {
		Charge charge = interval("p", "a", 1);
		assertThat(take(charge).resetMillis()).isEqualTo(HOUR);
		advance(Duration.ofMinutes(45));
		assertThat(take(charge).resetMillis()).isBetween(HOUR / 4 - SLOP, HOUR / 4);
		advance(Duration.ofMinutes(40));
		assertThat(take(charge)).extracting(Balance::allowed, Balance::resetMillis).containsExactly(true, HOUR);
	}

	@Test
	void keysAndPoliciesAreApart() {
		take(interval("p", "a", 1));
		assertThat(take(interval("p", "b", 1)).allowed()).isTrue();
		assertThat(take(interval("q", "a", 1)).allowed()).isTrue();
	}

	@ParameterizedTest
	@ValueSource(strings = { "a", "elsewhere" })
	void refusedRequestCostsNothingAndOpensNoWindow(String key) {
		take(interval("tight", "a", 1));
		assertThat(store().take(List.of(interval("loose", key, 5), interval("tight", "a", 1))))
			.extracting(Balance::allowed, Balance::remaining)
			.containsExactly(tuple(true, 5L), tuple(false, 0L));
		advance(Duration.ofMinutes(30));
		assertThat(take(interval("loose", key, 5))).extracting(Balance::remaining, Balance::resetMillis)
			.containsExactly(4L, HOUR);
	}

	@ParameterizedTest
	@ValueSource(strings = { "a", "elsewhere" })
	void allOrNothingHoldsUnderConcurrency(String key) {
		List<Charge> charges = List.of(interval("loose", key, 500), interval("tight", "a", 100));
		List<Charge> reversed = List.of(charges.get(1), charges.get(0));
		assertThat(Parallel.run(16, 400,
				(i) -> store().take((i % 2 == 0) ? charges : reversed).stream().allMatch(Balance::allowed)))
			.filteredOn(Boolean::booleanValue)
			.hasSize(100);
		assertThat(take(charges.get(0)).remaining()).isEqualTo(399);
	}

	@Test
	void reportOnlyChargeHoldsUpNothing() {
		List<Charge> charges = List.of(new Charge("watch", "a", 1, HOUR, false, 1, false), interval("p", "a", 5));
		store().take(charges);
		assertThat(store().take(charges)).extracting(Balance::allowed, Balance::remaining)
			.containsExactly(tuple(false, 0L), tuple(true, 3L));
	}

	@ParameterizedTest
	@ValueSource(booleans = { false, true })
	void costIsTakenWholeOrNotAtAll(boolean smooth) {
		LongFunction<Balance> costing = (cost) -> take(new Charge("p", "a", 10, HOUR, smooth, cost, true));
		assertThat(costing.apply(11)).extracting(Balance::allowed, Balance::resetMillis).containsExactly(false, HOUR);
		assertThat(LongStream.of(0, 7, 4, 3, 0).mapToObj(costing)).extracting(Balance::allowed, Balance::remaining)
			.containsExactly(tuple(true, 10L), tuple(true, 3L), tuple(false, 3L), tuple(true, 0L), tuple(true, 0L));
	}

	@Test
	void changedLimitAppliesToWhatWasUsed() {
		Stream.generate(() -> interval("p", "a", 3)).limit(4).forEach(this::take);
		assertThat(take(interval("p", "a", 10)).remaining()).isEqualTo(6);
		assertThat(take(interval("p", "a", 2))).extracting(Balance::allowed, Balance::remaining)
			.containsExactly(false, 0L);
		assertThat(take(interval("p", "a", 10)).remaining()).isEqualTo(5);
	}

	@Test
	void shortenedWindowAppliesAtOnce() {
		take(interval("p", "a", 1));
		advance(Duration.ofMinutes(40));
		assertThat(take(new Charge("p", "a", 1, HOUR / 2, false, 1, true)).allowed()).isTrue();
	}

	@Test
	void smoothQuotaComesBackEvenlyAndNeverPilesUp() {
		Charge charge = new Charge("p", "a", 4, HOUR, true, 1, true);
		assertThat(take(charge).resetMillis()).isEqualTo(HOUR / 4);
		assertThat(admitted(charge)).isEqualTo(3);
		assertThat(take(charge).resetMillis()).isBetween(HOUR / 4 - SLOP, HOUR / 4);
		advance(Duration.ofMinutes(40));
		assertThat(admitted(charge)).isEqualTo(2);
		advance(Duration.ofMinutes(6));
		assertThat(admitted(charge)).as("the part of a unit that was left over").isOne();
		advance(Duration.ofHours(5));
		assertThat(admitted(charge)).isEqualTo(4);
	}

	@ParameterizedTest
	@ValueSource(booleans = { false, true })
	void chargeCanBeGivenBackButNotIntoALaterWindow(boolean smooth) {
		Charge charge = new Charge("p", "a", 2, HOUR, smooth, 1, true);
		long first = take(charge).windowId();
		assertThat(admitted(charge)).isOne();
		giveBack(charge, first);
		assertThat(admitted(charge)).isOne();
		advance(Duration.ofMinutes(61));
		assertThat(admitted(charge)).isEqualTo(2);
		giveBack(charge, first);
		assertThat(admitted(charge)).isZero();
	}

	@Test
	void resetForgetsOneKeyAndItsReservations() {
		long window = take(interval("p", "a", 1)).windowId();
		take(interval("p", "b", 1));
		assertThat(admitted(interval("p", "a", 1))).isZero();
		store().reset("p", "a");
		assertThat(admitted(interval("p", "a", 1))).isOne();
		giveBack(interval("p", "a", 1), window);
		assertThat(admitted(interval("p", "a", 1))).isZero();
		assertThat(admitted(interval("p", "b", 1))).isZero();
		store().resetAll();
		assertThat(admitted(interval("p", "b", 1))).isOne();
	}

	@Test
	void countsExactlyAtTheLargestSettings() {
		long year = Duration.ofDays(366).toMillis();
		Charge charge = new Charge("p", "a", Policy.MAX_LIMIT, year, false, Policy.MAX_LIMIT - 1, true);
		assertThat(take(charge)).extracting(Balance::remaining, Balance::resetMillis).containsExactly(1L, year);
		assertThat(admitted(new Charge("p", "a", Policy.MAX_LIMIT, year, false, 1, true))).isOne();
		assertThat(take(new Charge("q", "a", Policy.MAX_LIMIT, 1, true, 1, true)).remaining())
			.isEqualTo(Policy.MAX_LIMIT - 1);
	}

	@Test
	void agreesWithAPlainModel() {
		Random random = new Random(4);
		Map<String, long[]> usedAndEnd = new HashMap<>();
		long minute = 0;
		for (int step = 0; step < 300; step++) {
			if (random.nextInt(25) == 0) {
				minute += 25;
				advance(Duration.ofMinutes(25));
				long now = minute;
				usedAndEnd.values().removeIf((state) -> state[1] <= now);
			}
			List<Charge> charges = Stream.of("p", "q", "r")
				.limit(1 + random.nextInt(3))
				.map((policy) -> new Charge(policy, "k" + random.nextInt(3), 20, HOUR, false, 1 + random.nextInt(3),
						true))
				.toList();
			ToLongFunction<Charge> left = (charge) -> 20
					- usedAndEnd.getOrDefault(charge.policy() + charge.key(), new long[2])[0];
			boolean admitted = charges.stream().allMatch((charge) -> charge.cost() <= left.applyAsLong(charge));
			assertThat(Ledger.admits(charges, store().take(charges))).as("step %d", step).isEqualTo(admitted);
			for (Charge charge : admitted ? charges : List.<Charge>of()) {
				usedAndEnd.putIfAbsent(charge.policy() + charge.key(), new long[] { 0, minute + 60 });
				usedAndEnd.get(charge.policy() + charge.key())[0] += charge.cost();
			}
		}
	}

	static Charge interval(String policy, String key, long limit) {
		return new Charge(policy, key, limit, HOUR, false, 1, true);
	}

	Balance take(Charge charge) {
		return store().take(List.of(charge)).get(0);
	}

	long admitted(Charge charge) {
		return Stream.generate(() -> take(charge)).limit(20).takeWhile(Balance::allowed).count();
	}

}
