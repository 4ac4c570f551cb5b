package dev.canopy.internal.restructure.tools;

import dev.canopy.internal.search.Limit;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.DoubleAdder;
import java.util.function.BooleanSupplier;
import java.util.function.DoubleSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Lets other workers help the one that has all the logic, whose result would void their regions.
 * That one, the leader, never depends on them. Any thread may call any method.
 */
public final class WorkerGroup {
  /** Work that can be shared. */
  interface SharedWork {
    /** A helper's hand: each call does a little, and returns whether there is more to do. */
    BooleanSupplier join(Limit own, SplittableRandom random);
  }

  /** One worker as a helper, who joins each piece of shared work once. For one thread. */
  public final class Member {
    private @Nullable SharedWork joined;

    public boolean isCalled() {
      return openWork() != null;
    }

    private @Nullable SharedWork openWork() {
      SharedWork offered = shared;
      return offered == null || offered.equals(joined) ? null : offered;
    }

    /** Helps with the leader's work until it ends; returns whether there was any. */
    public boolean help(Limit own, SplittableRandom random, DoubleSupplier meter) {
      SharedWork taken = openWork();
      if (taken == null) {
        return false;
      }
      joined = taken;
      double last = meter.getAsDouble();
      BooleanSupplier hand = taken.join(own, random);
      for (boolean more = true; more && taken.equals(shared) && !own.isOver(); ) {
        more = hand.getAsBoolean();
        double now = meter.getAsDouble();
        work.add(now - last);
        last = now;
      }
      return true;
    }
  }

  private final AtomicBoolean led = new AtomicBoolean();
  private final DoubleAdder work = new DoubleAdder();
  private volatile @Nullable SharedWork shared;

  /** For a worker that nobody helps. */
  public static WorkerGroup alone() {
    return new WorkerGroup();
  }

  /** Makes the caller the leader until it resigns, unless there is one. */
  public boolean tryToLead() {
    return led.compareAndSet(false, true);
  }

  public void resign() {
    led.set(false);
  }

  /** Offers work for as long as the leader is at its own part of it. */
  <T> T sharing(SharedWork offered, Supplier<T> own) {
    shared = offered;
    try {
      return own.get();
    } finally {
      shared = null;
    }
  }

  /** What the helpers have done so far, by their meters. */
  public double work() {
    return work.sum();
  }

  public boolean isLed() {
    return led.get();
  }
}
