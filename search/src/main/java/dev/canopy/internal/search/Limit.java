package dev.canopy.internal.search;

import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * When work ends: after so many rollouts, after a stall, at a good enough cost, or on a signal such
 * as the time. A limit may be a part of another; it then spends that one's rollouts, and ends with
 * it at the latest. Any thread may call any method.
 */
public final class Limit {
  /** A number of rollouts that is never reached. */
  public static final long NONE = Long.MAX_VALUE;

  /** A target that is never reached. */
  public static final long NO_TARGET = -1;

  private final @Nullable Limit whole;
  private final long rollouts;
  private final long stall;
  private final long target;
  private final Supplier<@Nullable StopReason> signal;
  private final AtomicLong spent = new AtomicLong();
  private volatile long lastGain;
  private volatile boolean reached;

  private Limit(
      @Nullable Limit whole,
      long rollouts,
      long stall,
      long target,
      Supplier<@Nullable StopReason> signal) {
    this.whole = whole;
    this.rollouts = rollouts;
    this.stall = stall;
    this.target = target;
    this.signal = signal;
  }

  /** {@code signal} gives a reason to stop at once, or null. */
  public static Limit of(long rollouts, Supplier<@Nullable StopReason> signal) {
    return new Limit(null, rollouts, NONE, NO_TARGET, signal);
  }

  public static Limit ofRollouts(long rollouts) {
    return of(rollouts, () -> null);
  }

  /** A part of at most this many rollouts. */
  public Limit atMost(long most) {
    return new Limit(this, most, NONE, NO_TARGET, () -> null);
  }

  /** A part whose time is up when {@code over} says so. */
  public Limit until(BooleanSupplier over) {
    return new Limit(
        this, NONE, NONE, NO_TARGET, () -> over.getAsBoolean() ? StopReason.TIME : null);
  }

  /**
   * A part that ends after {@code idle} rollouts without a {@link #gain}, or at a gain to {@code
   * cost}.
   */
  public Limit watching(long idle, long cost) {
    return new Limit(this, NONE, idle, cost, () -> null);
  }

  /** Grants up to {@code wanted} rollouts; {@link #giveBack} returns those that were not made. */
  public long claim(long wanted) {
    long before = spent.getAndUpdate(used -> used + Math.min(wanted, rollouts - used));
    long own = Math.min(wanted, rollouts - before);
    long granted = whole == null ? own : whole.claim(own);
    if (granted < own) {
      spent.addAndGet(granted - own);
    }
    return granted;
  }

  public void giveBack(long unused) {
    for (Limit limit = this; limit != null; limit = limit.whole) {
      limit.spent.addAndGet(-unused);
    }
  }

  /** The rollouts that may still be claimed; about {@link #NONE} if they are not counted. */
  public long left() {
    return Math.min(rollouts - spent(), whole == null ? NONE : whole.left());
  }

  public long spent() {
    return spent.get();
  }

  /** The best result has come down to this cost. Only this limit hears of it. */
  public void gain(long cost) {
    lastGain = spent.get();
    if (cost <= target) {
      reached = true;
    }
  }

  public long sinceGain() {
    return spent.get() - lastGain;
  }

  /** Why even work that has its rollouts must stop, or null. */
  private @Nullable StopReason interrupt() {
    StopReason outer = whole == null ? null : whole.interrupt();
    return reached ? StopReason.TARGET : outer != null ? outer : signal.get();
  }

  /** Why no more work may start, or null. */
  public @Nullable StopReason reason() {
    StopReason reason = interrupt();
    for (Limit limit = this; limit != null && reason == null; limit = limit.whole) {
      reason =
          limit.spent() >= limit.rollouts
              ? StopReason.ROLLOUTS
              : limit.sinceGain() >= limit.stall ? StopReason.STALL : null;
    }
    return reason;
  }

  public boolean isOver() {
    return reason() != null;
  }
}
