package dev.canopy.internal.cover;

import dev.canopy.internal.logic.DepthLabels;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.Parallel;
import dev.canopy.internal.netlist.work.Work;
import dev.canopy.internal.targets.LutLibrary;
import dev.canopy.internal.targets.PortTimes;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Enumerates cuts bottom-up on several threads. The result does not depend on their number.
 *
 * <p>Each node keeps its cheapest cuts by area flow, and always its fanin cut, a cut that meets its
 * {@link DepthLabels label}, and its cut in the guiding cover if there is one.
 */
public final class CutEnumerator {
  private static final int CHUNK = 256;

  /** Which thread takes a gate is chance, so counted time moves on only between slices of them. */
  private static final int SLICES = 64;

  private static final int LEAST_SLICE = 2048;

  final Aig aig;
  final DepthLabels labels;
  final LutLibrary library;

  /**
   * Labels for a library's large LUT, whose best cuts lie too deep to survive pruning on the way.
   */
  final @Nullable DepthLabels largeLabels;

  final @Nullable TopDownCuts topDown;
  final CutOptions options;
  final @Nullable Cover guide;
  final int[] fanouts;

  // Written once by the thread that takes a node, and read by others only after its flag in `done`.
  final long[][] cuts;
  final int[][] candidates;
  final long[] flow;
  final int[] leastDepth;

  private final AtomicIntegerArray done;
  private final AtomicInteger next = new AtomicInteger();
  private volatile boolean complete = true;
  private volatile boolean abandoned;

  private CutEnumerator(
      Aig aig, DepthLabels labels, LutLibrary library, CutOptions options, @Nullable Cover guide) {
    this.library = library;
    largeLabels = library.k() > labels.k() ? DepthLabels.of(aig, library.k()) : null;
    topDown =
        options.method() == CutOptions.Method.PRUNED
            ? null
            : new TopDownCuts(aig, labels, options.method() == CutOptions.Method.PARTIAL);
    this.aig = aig;
    this.labels = labels;
    this.options = options;
    this.guide = guide;
    fanouts = aig.expectedFanouts();
    cuts = new long[aig.size()][];
    candidates = new int[aig.size()][];
    Arrays.fill(cuts, new long[0]);
    Arrays.fill(candidates, new int[0]);
    flow = new long[aig.size()];
    leastDepth = new int[aig.size()];
    Arrays.setAll(leastDepth, node -> aig.isGate(node) ? 0 : labels.label(node));
    done = new AtomicIntegerArray(aig.size());
  }

  public static CutSet enumerate(Aig aig, DepthLabels labels, CutOptions options) {
    return enumerate(aig, labels, options, null, () -> false).orElseThrow();
  }

  /** Returns nothing if {@code stop}, which any thread may ask, says so before the end. */
  public static Optional<CutSet> enumerate(
      Aig aig,
      DepthLabels labels,
      CutOptions options,
      @Nullable Cover guide,
      BooleanSupplier stop) {
    return new CutEnumerator(aig, labels, LutLibrary.plain(labels.k()), options, guide).run(stop);
  }

  /** Cuts ranked by a library's areas and delays. A cut of fewest levels is always kept. */
  public static Optional<CutSet> enumerate(
      Aig aig,
      LutLibrary library,
      PortTimes times,
      CutOptions options,
      @Nullable Cover guide,
      BooleanSupplier stop) {
    DepthLabels labels =
        library.isPlain()
            ? DepthLabels.of(aig, library.k(), times)
            : DepthLabels.of(aig, library.smallSize());
    CutEnumerator state = new CutEnumerator(aig, labels, library, options, guide);
    System.arraycopy(times.arrivals(aig), 0, state.leastDepth, 0, aig.firstGate());
    return state.run(stop);
  }

  private Optional<CutSet> run(BooleanSupplier stop) {
    int[] levels = aig.levels();
    int[] order = byLevel(aig, levels);
    int depth = order.length == 0 ? 1 : levels[order[order.length - 1]];
    // A thread can only stay busy on gates that do not wait for another's.
    int width = order.length / depth;
    int lanes = topDown != null ? 1 : Math.max(1, Math.min(options.threads(), width / 2));
    int threads =
        lanes == 1
            ? 1
            : Math.min(
                Math.min(Work.processor().threads(), Runtime.getRuntime().availableProcessors()),
                width / 2);
    int chunk = Math.max(1, Math.min(CHUNK, width / (4 * threads)));
    List<CutMerger> mergers = Stream.generate(() -> new CutMerger(this)).limit(threads).toList();
    BooleanSupplier early = Work.processor().counted() && topDown == null ? () -> false : stop;
    int slice = Math.max(LEAST_SLICE, order.length / SLICES);
    for (int first = 0; first < order.length && !abandoned; first += slice) {
      int end = Math.min(order.length, first + slice);
      abandoned = stop.getAsBoolean();
      next.set(first);
      LongAdder nanos = new LongAdder();
      Parallel.run(
          threads,
          thread ->
              nanos.add(Work.apart(() -> work(mergers.get(thread), order, end, chunk, early))),
          () -> abandoned = true);
      Work.add((double) nanos.sum() / 1e9 / lanes);
    }
    return abandoned
        ? Optional.empty()
        : Optional.of(
            new CutSet(
                aig,
                library,
                cuts,
                candidates,
                leastDepth,
                complete && (topDown == null || topDown.isComplete())));
  }

  private static int[] byLevel(Aig aig, int[] levels) {
    int[] start = new int[aig.size() + 1];
    for (int node = aig.firstGate(); node < aig.size(); node++) {
      start[levels[node] + 1]++;
    }
    for (int level = 1; level < start.length; level++) {
      start[level] += start[level - 1];
    }
    int[] order = new int[aig.gateCount()];
    for (int node = aig.firstGate(); node < aig.size(); node++) {
      order[start[levels[node]]++] = node;
    }
    return order;
  }

  private void work(CutMerger merger, int[] order, int end, int chunk, BooleanSupplier stop) {
    int sinceAsked = 0;
    for (int from = next.getAndAdd(chunk); from < end; from = next.getAndAdd(chunk)) {
      for (int i = from; i < Math.min(end, from + chunk); i++) {
        int node = order[i];
        if ((++sinceAsked % CHUNK == 0 || topDown != null || library.isChoosy())
            && stop.getAsBoolean()) {
          abandoned = true;
        }
        if (!await(aig.fanin0(node))
            || !await(aig.fanin1(node))
            || !await(Lit.node(aig.nextChoice(node)))) {
          return;
        }
        if (!merger.merge(node) && complete) {
          complete = false;
        }
        done.setRelease(node, 1);
      }
    }
  }

  private boolean await(int node) {
    for (int spins = 1; aig.isGate(node) && done.getAcquire(node) == 0 && !abandoned; spins++) {
      if (spins % 4096 == 0) {
        LockSupport.parkNanos(1000);
      } else {
        Thread.onSpinWait();
      }
    }
    return !abandoned;
  }
}
