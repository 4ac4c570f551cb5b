package dev.canopy.internal.search;

import dev.canopy.internal.cover.Cover;
import dev.canopy.internal.netlist.work.Lanes;
import java.util.Arrays;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import org.HdrHistogram.Histogram;
import org.jctools.queues.atomic.MpscUnboundedAtomicArrayQueue;
import org.jspecify.annotations.Nullable;

/** Runs the workers of one search and ends it. Workers call the methods other than {@link #run}. */
final class Control {

  private record Improvement(int cost, long rollouts) {}

  private final Limit limit;
  private final long spentBefore;
  private final AtomicReference<@Nullable StopReason> reason = new AtomicReference<>();
  private final MpscUnboundedAtomicArrayQueue<Improvement> improvements =
      new MpscUnboundedAtomicArrayQueue<>(256);
  private final Lanes lanes;

  private int reported;

  Control(Limit limit, int workers) {
    lanes = Lanes.of(workers);
    this.limit = limit;
    spentBefore = limit.spent();
  }

  static Histogram newLatencyHistogram() {
    return new Histogram(2);
  }

  /** Workers use this object, and all else that they share, in their turns. */
  Lanes lanes() {
    return lanes;
  }

  /** Grants up to {@code wanted} rollouts, which the worker then makes; 0 means stop. */
  int claim(int wanted) {
    StopReason over = lanes.hasFailed() ? StopReason.CANCELLED : limit.reason();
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
      int startCost,
      IntFunction<Histogram> worker,
      Runnable catchUp,
      Supplier<Cover> best,
      SearchListener listener) {
    limit.gain(startCost);
    if (lanes.count() == 1 && listener.equals(SearchListener.NONE)) {
      Histogram latency = worker.apply(0);
      catchUp.run();
      return result(best, latency);
    }
    Histogram[] latencies = new Histogram[lanes.count()];
    reported = startCost;
    lanes.run(
        index -> latencies[index] = worker.apply(index),
        () -> {
          report(catchUp, listener);
          listener.tick(rollouts(), best);
        });
    report(catchUp, listener);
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

  private void report(Runnable catchUp, SearchListener listener) {
    for (Improvement next = improvements.poll(); next != null; next = improvements.poll()) {
      if (next.cost() < reported) {
        reported = next.cost();
        listener.improved(reported, next.rollouts());
      }
    }
    catchUp.run();
  }
}
