package dev.canopy.internal.search;

import dev.canopy.internal.cover.Cover;
import dev.canopy.internal.netlist.Parallel;
import java.util.Arrays;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import org.HdrHistogram.Histogram;
import org.jctools.queues.atomic.MpscUnboundedAtomicArrayQueue;
import org.jspecify.annotations.Nullable;

/** Runs the workers of one search and ends it. Workers call the methods other than {@link #run}. */
final class Control {
  private static final long TICK_NANOS = 10_000_000;

  private record Improvement(int cost, long rollouts) {}

  private final Limit limit;
  private final long spentBefore;
  private final AtomicReference<@Nullable StopReason> reason = new AtomicReference<>();
  private final MpscUnboundedAtomicArrayQueue<Improvement> improvements =
      new MpscUnboundedAtomicArrayQueue<>(256);
  private final Thread owner = Thread.currentThread();

  Control(Limit limit) {
    this.limit = limit;
    spentBefore = limit.spent();
  }

  static Histogram newLatencyHistogram() {
    return new Histogram(2);
  }

  /** Grants up to {@code wanted} rollouts, which the worker then makes; 0 means stop. */
  int claim(int wanted) {
    StopReason over = limit.reason();
    if (over != null) {
      stop(over);
    }
    int granted = reason.get() == null ? (int) limit.claim(wanted) : 0;
    if (granted == 0) {
      stop(StopReason.ROLLOUTS);
    }
    return granted;
  }

  long rollouts() {
    return limit.spent() - spentBefore;
  }

  long sinceGain() {
    return limit.sinceGain();
  }

  void improved(int cost) {
    limit.gain(cost);
    improvements.offer(new Improvement(cost, rollouts()));
    if (limit.reason() == StopReason.TARGET) {
      stop(StopReason.TARGET);
    }
  }

  private void stop(StopReason why) {
    reason.compareAndSet(null, why);
  }

  /**
   * Runs the workers, with the calling thread as the owner of the best solution. A failure on any
   * thread stops them all and is rethrown here.
   *
   * @param worker runs one worker to its end, and returns its latencies
   * @param catchUp brings the owner's view of the best solution up to date
   */
  SearchResult run(
      int threads,
      int startCost,
      IntFunction<Histogram> worker,
      Runnable catchUp,
      Supplier<Cover> best,
      SearchListener listener) {
    limit.gain(startCost);
    if (threads == 1 && listener.equals(SearchListener.NONE)) {
      Histogram latency = worker.apply(0);
      catchUp.run();
      return result(best, latency);
    }
    AtomicInteger running = new AtomicInteger(threads);
    Histogram[] latencies = new Histogram[threads];
    Parallel.run(
        threads + 1,
        index -> {
          if (index == 0) {
            watch(running, startCost, catchUp, best, listener);
            return;
          }
          try {
            latencies[index - 1] = worker.apply(index - 1);
          } finally {
            running.decrementAndGet();
            LockSupport.unpark(owner);
          }
        },
        () -> stop(StopReason.CANCELLED));
    Histogram latency = newLatencyHistogram();
    Arrays.stream(latencies).forEach(latency::add);
    return result(best, latency);
  }

  private SearchResult result(Supplier<Cover> best, Histogram latency) {
    return new SearchResult(
        best.get(),
        rollouts(),
        Objects.requireNonNullElse(reason.get(), StopReason.FINISHED),
        latency);
  }

  private void watch(
      AtomicInteger running,
      int startCost,
      Runnable catchUp,
      Supplier<Cover> best,
      SearchListener listener) {
    int cost = startCost;
    while (true) {
      // Read before draining, so that the last pass sees all that the workers ever sent.
      boolean last = running.get() == 0;
      for (Improvement next = improvements.poll(); next != null; next = improvements.poll()) {
        if (next.cost() < cost) {
          cost = next.cost();
          listener.improved(cost, next.rollouts());
        }
      }
      catchUp.run();
      if (last) {
        return;
      }
      listener.tick(rollouts(), best);
      LockSupport.parkNanos(TICK_NANOS);
    }
  }
}
