package dev.canopy.internal.run;

import dev.canopy.Cancellation;
import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.netlist.work.Processor;
import dev.canopy.internal.netlist.work.Work;
import dev.canopy.internal.search.Limit;
import dev.canopy.internal.search.StopReason;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/**
 * The time of a run, or of a part of it, and its {@link Limit}. Under an effort or a count of
 * rollouts that time is counted {@link Work}; otherwise it is the system's. Any of the run's lanes
 * may read it.
 */
public final class Budget {
  /** An effort of 1 is a second on so many cores. */
  public static final int CORES_OF_EFFORT = 2;

  private static final int STALL_PER_GATE = 200;
  private static final int LEAST_STALL = 10_000;

  /** How long the proof of finished work may go on after a stop. */
  private static final double GRACE_SECONDS = 0.25;

  /** Counted work has no deadline to keep, so proofs may pass it by this part. */
  private static final double COUNTED_GRACE = 0.2;

  /**
   * A JVM starts slowly, so the machine's pace counts as full for these seconds before any is seen.
   */
  private static final double TRUSTED_SECONDS = 2;

  /** What a run's budget and all its parts have in common. */
  private static final class Run {
    final Processor processor;
    final long started;
    final double deadline;
    final long stall;
    final double secondsPerRollout;
    final Cancellation cancellation;
    final Thread caller = Thread.currentThread();
    final double firstElapsed;
    final double firstCounted = Work.counted();
    volatile double reserve;
    volatile boolean interrupted;
    volatile double stopSeen = Double.POSITIVE_INFINITY;

    Run(Settings settings, int gates, long started, Cancellation cancellation) {
      this.started = started;
      this.cancellation = cancellation;
      processor = Plans.processor(settings);
      deadline = settings.isSet(Keys.TIME) ? settings.seconds(Keys.TIME) : Double.POSITIVE_INFINITY;
      secondsPerRollout = Plans.secondsPerRollout(settings);
      firstElapsed = (double) (System.nanoTime() - started) / 1e9;
      stall =
          settings.isSet(Keys.STALL)
              ? settings.number(Keys.STALL)
              : settings.is(Keys.STALL, "auto")
                  ? Math.max(LEAST_STALL, (long) STALL_PER_GATE * gates)
                  : Limit.NONE;
    }
  }

  private final Run run;
  private final double began;
  private final double ends;
  private final double runEnds;
  private final long rollouts;
  private final Limit limit;

  /** {@code started} is the {@link System#nanoTime} from which a time limit counts. */
  public Budget(Settings resolved, int gates, long started, Cancellation cancellation) {
    run = new Run(resolved, gates, started, cancellation);
    began = 0;
    ends =
        resolved.isSet(Keys.EFFORT)
            ? resolved.real(Keys.EFFORT) * CORES_OF_EFFORT / run.processor.width()
            : run.deadline;
    runEnds = ends;
    rollouts = resolved.isSet(Keys.ROLLOUTS) ? resolved.number(Keys.ROLLOUTS) : Limit.NONE;
    limit = Limit.of(rollouts, this::interrupt);
  }

  private Budget(Budget whole, double seconds, long rollouts) {
    this(whole, whole.now(), whole.now() + seconds, rollouts);
  }

  private Budget(Budget whole, double began, double ends, long rollouts) {
    run = whole.run;
    runEnds = whole.runEnds;
    this.began = began;
    this.ends = ends;
    this.rollouts = rollouts;
    limit = whole.limit.atMost(rollouts).until(() -> now() >= ends);
  }

  /** A budget of its own, from now on, with this part of what is left. It spends this one's. */
  public Budget part(double share) {
    return new Budget(
        this,
        share == 0 ? 0 : share * timeLeft(),
        countsRollouts() ? (long) (share * (double) limit.left()) : Limit.NONE);
  }

  /** The same with at most so much time. */
  public Budget lasting(double most) {
    return new Budget(this, Math.min(most, timeLeft()), rolloutsLeft());
  }

  /** The same budget, which ends so many seconds before its work would. */
  public Budget without(double seconds) {
    return new Budget(this, began, now() + timeLeft() - seconds, rollouts);
  }

  private double now() {
    return isCounted() ? Work.counted() : elapsed();
  }

  /** The time that it has had. */
  public double used() {
    return now() - began;
  }

  /** The time that is left, whatever the rollouts; infinite if it has no end. */
  public double timeLeft() {
    return Math.max(0, Math.min(ends - now(), isCounted() ? ends : untilDeadline()));
  }

  /** The same, or what the remaining rollouts are expected to take, if that is less. */
  public double left() {
    return Math.min(timeLeft(), workOf(rolloutsLeft()) / cores());
  }

  /** The core seconds of counted work that it holds in all. */
  public double size() {
    return Math.min((ends - began) * cores() * pace(), workOf(rollouts));
  }

  /** What is left of {@link #size}. */
  public double workLeft() {
    return Math.min(timeLeft() * cores() * pace(), workOf(rolloutsLeft()));
  }

  /** The core seconds that so many rollouts are expected to take. */
  public double workOf(long count) {
    return count == Limit.NONE ? Double.POSITIVE_INFINITY : (double) count * run.secondsPerRollout;
  }

  public int cores() {
    return isCounted()
        ? run.processor.width()
        : Math.min(run.processor.width(), Runtime.getRuntime().availableProcessors());
  }

  /** The counted work that a second has brought so far, which is less on a slow or busy machine. */
  private double pace() {
    return isCounted()
        ? 1
        : Math.min(
            1,
            (Work.counted() - run.firstCounted + TRUSTED_SECONDS)
                / (elapsed() - run.firstElapsed + TRUSTED_SECONDS));
  }

  /** Whether the result must not depend on the system's clock. */
  public boolean isCounted() {
    return run.processor.counted();
  }

  /** The effort that the run has spent. */
  public double effort() {
    return Work.counted() * cores() / CORES_OF_EFFORT;
  }

  /** The system's seconds since the run began. */
  public double elapsed() {
    return (double) (System.nanoTime() - run.started) / 1e9;
  }

  /** The system's seconds that are left for work, which stops early enough to write the result. */
  public double untilDeadline() {
    return run.deadline - run.reserve - elapsed();
  }

  /** What to tell the user of the seconds to come; nothing if no time or effort ends the run. */
  public OptionalDouble expectedSeconds() {
    double slowness = isCounted() ? (elapsed() + TRUSTED_SECONDS) / (now() + TRUSTED_SECONDS) : 1;
    double seconds = Math.max(0, Math.min(run.deadline - elapsed(), (runEnds - now()) * slowness));
    return Double.isFinite(seconds) ? OptionalDouble.of(seconds) : OptionalDouble.empty();
  }

  public double reserve() {
    return run.reserve;
  }

  public void reserve(double secondsToFinish) {
    run.reserve = secondsToFinish;
  }

  public boolean countsRollouts() {
    return rollouts != Limit.NONE;
  }

  public long rolloutsLeft() {
    return countsRollouts() ? limit.left() : Limit.NONE;
  }

  public long spent() {
    return limit.spent();
  }

  public Limit limit() {
    return limit;
  }

  public long stall() {
    return run.stall;
  }

  /**
   * Moves the calling thread's interrupt into the budget, since file channels refuse to write on an
   * interrupted thread. Returns whether there has ever been one.
   */
  public boolean absorbInterrupt() {
    if (run.caller.isInterrupted()) {
      run.interrupted = true;
      Thread.interrupted();
    }
    return run.interrupted;
  }

  /** Why all work must stop now, or null. */
  public @Nullable StopReason interrupt() {
    StopReason outside = outsideStop();
    return outside != null ? outside : now() >= ends ? named(StopReason.TIME) : null;
  }

  private @Nullable StopReason outsideStop() {
    if (run.cancellation.isCancelled() || run.caller.isInterrupted() || run.interrupted) {
      return StopReason.CANCELLED;
    }
    return Double.isFinite(run.deadline) && untilDeadline() <= 0 ? StopReason.TIME : null;
  }

  /** A reason as the user should hear it: counted time is effort. */
  public StopReason named(StopReason reason) {
    boolean counted = reason == StopReason.TIME && isCounted() && outsideStop() == null;
    return !counted ? reason : Double.isFinite(runEnds) ? StopReason.EFFORT : StopReason.ROLLOUTS;
  }

  public boolean isOver() {
    return interrupt() != null;
  }

  /** Whether the run has no time even for the short steps that finish it. */
  public boolean mustEnd() {
    return outsideStop() != null
        || (isCounted() && now() > (1 + COUNTED_GRACE) * runEnds + GRACE_SECONDS);
  }

  /** Whether the time that was set aside for finishing has gone too, or the run is cancelled. */
  public boolean isTooLate() {
    return outsideStop() == StopReason.CANCELLED || elapsed() >= run.deadline;
  }

  /** Whether even a proof must stop. */
  public boolean isOverdue() {
    if (outsideStop() == null) {
      return mustEnd();
    }
    double now = elapsed();
    double seen = Math.min(run.stopSeen, now);
    run.stopSeen = seen;
    return now > seen + GRACE_SECONDS;
  }
}
