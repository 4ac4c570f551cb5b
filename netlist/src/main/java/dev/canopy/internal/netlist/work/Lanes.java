package dev.canopy.internal.netlist.work;

import dev.canopy.internal.netlist.Parallel;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import java.util.function.IntConsumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Some lines of work that run side by side, once. On a counted {@link Processor} they use what they
 * share {@link #inTurn}, and their result then depends on no timing. On any other they run freely.
 */
public final class Lanes {
  /** For code that could share its state, and does not. */
  public static final Lanes ALONE = new Lanes(1, null);

  private static final long TICK_NANOS = 10_000_000;

  /** A flag that lanes in turns see after a fixed lag, so that they seldom wait to read it. */
  public final class Signal {
    private final long lag;
    private final AtomicLong raised = new AtomicLong(Long.MAX_VALUE);

    private Signal(double seconds) {
      lag = turns == null ? 0 : turns.span((long) (seconds * 1e9));
    }

    public void raise() {
      Turns.Place place = turns == null ? null : Lane.current().place;
      long key = place == null ? acting : place.shown();
      raised.accumulateAndGet(key, Math::min);
    }

    /**
     * Whether it was raised in an earlier turn, or a lane has failed. For a lane that has its turn.
     */
    public boolean wasRaised() {
      return failed || raised.get() != Long.MAX_VALUE;
    }

    /** Also true once a lane has failed. Not for a lane that has its turn. */
    public boolean isRaised() {
      Turns.Place place = turns == null ? null : Lane.current().place;
      if (place == null) {
        return failed || (turns == null && raised.get() != Long.MAX_VALUE);
      }
      long key = place.shown() - lag;
      place.await(key);
      return failed || raised.get() <= key;
    }
  }

  private final int count;
  private final @Nullable Turns turns;
  private volatile boolean failed;

  /** The key of the lane that has its turn. */
  private long acting;

  private Lanes(int count, @Nullable Turns turns) {
    this.count = count;
    this.turns = turns;
  }

  /** For the thread that will run them, with no work in between. */
  public static Lanes of(int count) {
    Lane lane = Lane.current();
    return new Lanes(
        count,
        lane.processor.counted() && count > 1
            ? new Turns(count, lane.processor.threads(), lane.time)
            : null);
  }

  /** Lanes that wait for the world outside, and so can take no turns. */
  public static Lanes free(int count) {
    return new Lanes(count, null);
  }

  public int count() {
    return count;
  }

  /** Whether a lane must read what they share only {@link #inTurn}. */
  public boolean takeTurns() {
    return turns != null;
  }

  /** The part of a core that each has. */
  public double coreShare() {
    return turns == null ? 1 : Math.min(1, (double) Work.processor().width() / count);
  }

  public boolean hasFailed() {
    return failed;
  }

  public Signal signal(double lagSeconds) {
    return new Signal(lagSeconds);
  }

  /** Runs a step on shared state. Where lanes run freely, that state must guard itself. */
  public <T> T inTurn(Supplier<T> step) {
    if (turns == null) {
      return step.get();
    }
    Lane lane = Lane.current();
    Turns.Place place = lane.place;
    if (place == null) {
      return step.get();
    }
    place.await(place.shown());
    acting = place.shown();
    T result = lane.unseen(step);
    lane.advance(1);
    return result;
  }

  /**
   * Runs each lane on a thread of its own, and rethrows the first failure after all have ended.
   *
   * @param tick runs many times a second on the calling thread, and counts as no work
   */
  public void run(IntConsumer task, Runnable tick) {
    Lane parent = Lane.current();
    Thread owner = Thread.currentThread();
    List<Lane> lanes =
        Stream.generate(() -> parent.child(count, 1 / coreShare())).limit(count).toList();
    AtomicInteger running = new AtomicInteger(count);
    try {
      Parallel.run(
          count + 1,
          thread -> {
            if (thread == 0) {
              watch(parent, running, tick);
              return;
            }
            try {
              runLane(lanes.get(thread - 1), thread - 1, task);
            } finally {
              running.decrementAndGet();
              LockSupport.unpark(owner);
            }
          },
          () -> failed = true);
    } finally {
      parent.time = lanes.stream().mapToLong(lane -> lane.time).max().orElseThrow();
    }
  }

  private void runLane(Lane lane, int index, IntConsumer task) {
    Optional<Turns.Place> place = Optional.ofNullable(turns).map(own -> own.place(index));
    lane.place = place.orElse(null);
    place.ifPresent(Turns.Place::begin);
    try {
      lane.run(
          () -> {
            task.accept(index);
            return true;
          });
    } finally {
      place.ifPresent(Turns.Place::end);
    }
  }

  private void watch(Lane own, AtomicInteger running, Runnable tick) {
    while (running.get() > 0) {
      LockSupport.parkNanos(TICK_NANOS);
      own.time = turns == null ? own.time : turns.time(own.time);
      Work.apart(tick);
    }
  }

  /** Applies a function to items that share nothing, as on so many lanes; keeps the order. */
  public static <T, R> List<R> map(List<T> items, int count, Function<T, R> function) {
    if (count == 1 || items.size() <= 1) {
      return items.stream().map(function).toList();
    }
    Lane parent = Lane.current();
    List<Lane> lanes =
        Stream.generate(() -> parent.child(items.size(), 1)).limit(items.size()).toList();
    List<R> results =
        Parallel.map(
            IntStream.range(0, items.size()).boxed().toList(),
            Math.min(count, parent.processor.threads()),
            i -> lanes.get(i).run(() -> function.apply(items.get(i))));
    long[] loads = new long[count];
    for (Lane lane : lanes) {
      loads[0] += lane.time - parent.time;
      Arrays.sort(loads);
    }
    parent.time += loads[count - 1];
    return results;
  }
}
