package dev.gatehouse.ratelimit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.LongSupplier;

import org.jspecify.annotations.Nullable;

import dev.gatehouse.ratelimit.Tally.Shape;
import dev.gatehouse.ratelimit.TallyTable.Key;

/**
 * Counts in this JVM. A call holds the locks of all its keys, which makes it all or
 * nothing.
 */
final class MemoryStore implements RateLimitStore {

	static final int PASSES_PER_SWEEP = 64;

	private final Lock[] locks = new Lock[Long.SIZE];

	private final AtomicReferenceArray<@Nullable Shape> shapes = new AtomicReferenceArray<>(256);

	private final AtomicLong windowIds = new AtomicLong();

	private final AtomicInteger passes = new AtomicInteger();

	private final TallyTable tallies;

	private final LongSupplier clock;

	MemoryStore(int maxKeys, LongSupplier nanoClock) {
		Arrays.setAll(this.locks, (i) -> new ReentrantLock());
		this.tallies = new TallyTable(maxKeys, nanoClock);
		this.clock = nanoClock;
	}

	@Override
	public List<Balance> take(List<Charge> charges) {
		long stripes = 0;
		for (Charge charge : charges) {
			stripes |= stripeOf(charge.key());
		}
		lock(stripes);
		try {
			long now = this.clock.getAsLong();
			@Nullable Tally[] found = new Tally[charges.size()];
			boolean admitted = true;
			for (int i = 0; i < found.length; i++) {
				Charge charge = charges.get(i);
				found[i] = find(charge, now);
				admitted &= !charge.enforced() || allows(found[i], charge);
			}
			List<Balance> balances = new ArrayList<>(found.length);
			for (int i = 0; i < found.length; i++) {
				balances.add(answer(charges.get(i), found[i], admitted, now));
			}
			return balances;
		}
		finally {
			unlock(stripes);
		}
	}

	private @Nullable Tally find(Charge charge, long now) {
		Tally tally = this.tallies.get(keyOf(charge));
		if (tally == null || !tally.advance(now)) {
			return null;
		}
		if (!tally.fits(charge)) {
			tally.reshape(shapeOf(charge), now);
			this.tallies.put(keyOf(charge), tally);
			return tally.advance(now) ? tally : null;
		}
		return tally;
	}

	private static boolean allows(@Nullable Tally tally, Charge charge) {
		return charge.cost() <= ((tally != null) ? tally.remaining() : charge.limit());
	}

	private Balance answer(Charge charge, @Nullable Tally tally, boolean admitted, long now) {
		boolean allowed = allows(tally, charge);
		if (admitted && allowed && charge.cost() > 0) {
			if (tally == null) {
				tally = new Tally(this.windowIds.incrementAndGet(), shapeOf(charge), now);
				this.tallies.put(keyOf(charge), tally);
			}
			tally.take(charge.cost());
		}
		if (tally == null) {
			return new Balance(allowed, charge.limit(), (allowed && charge.smooth()) ? 0 : charge.windowMillis(), 0);
		}
		if (!allowed) {
			this.tallies.protect(keyOf(charge), tally);
		}
		long nanos = tally.nanosUntil(allowed ? charge.limit() : charge.cost(), now);
		return new Balance(allowed, tally.remaining(), (nanos + 999_999) / 1_000_000, tally.id());
	}

	@Override
	public void giveBack(Charge charge, long windowId) {
		locked(stripeOf(charge.key()), () -> {
			Tally tally = this.tallies.get(keyOf(charge));
			if (tally != null && tally.id() == windowId && tally.advance(this.clock.getAsLong())) {
				tally.giveBack(charge.cost());
				if (tally.isWhole()) {
					this.tallies.remove(keyOf(charge));
				}
			}
		});
	}

	@Override
	public void reset(String policy, String key) {
		locked(stripeOf(key), () -> this.tallies.remove(new Key(policy, key)));
	}

	@Override
	public void resetAll() {
		locked(-1L, this.tallies::clear);
	}

	/**
	 * Note that another store has decided a request. Caffeine drops expired entries only
	 * while it is in use, so those of an outage would stay until the next.
	 */
	void passedOver() {
		if (!isEmpty() && this.passes.incrementAndGet() % PASSES_PER_SWEEP == 0) {
			this.tallies.dropExpired();
		}
	}

	boolean isEmpty() {
		return this.tallies.isEmpty();
	}

	long size() {
		return this.tallies.size();
	}

	private static Key keyOf(Charge charge) {
		return new Key(charge.policy(), charge.key());
	}

	/**
	 * Sharing shapes halves a tally's size. A resolver can make any number of them, so
	 * only recent ones are remembered.
	 */
	private Shape shapeOf(Charge charge) {
		int slot = Math.floorMod(31 * charge.policy().hashCode() + Long.hashCode(charge.limit()), this.shapes.length());
		Shape shape = this.shapes.get(slot);
		if (shape == null || !shape.fits(charge)) {
			shape = Shape.of(charge);
			this.shapes.set(slot, shape);
		}
		return shape;
	}

	/**
	 * A set of locks is a set of bits, and taking them in order rules out deadlock.
	 */
	private static long stripeOf(String key) {
		return 1L << (key.hashCode() & 63);
	}

	private void locked(long stripes, Runnable work) {
		lock(stripes);
		try {
			work.run();
		}
		finally {
			unlock(stripes);
		}
	}

	private void lock(long stripes) {
		for (long rest = stripes; rest != 0; rest &= rest - 1) {
			this.locks[Long.numberOfTrailingZeros(rest)].lock();
		}
	}

	private void unlock(long stripes) {
		for (long rest = stripes; rest != 0; rest &= rest - 1) {
			this.locks[Long.numberOfTrailingZeros(rest)].unlock();
		}
	}

}
