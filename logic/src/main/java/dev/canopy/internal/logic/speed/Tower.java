package dev.canopy.internal.logic.speed;

import dev.canopy.internal.targets.LutLibrary;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Decomposes a wide function so that it meets a deadline. Early signals are encoded, a {@link
 * BoundSet} at a time, until one LUT can take the rest; the late ones cross only that LUT.
 */
final class Tower {
  /** The bound sets of each size that are grown further. */
  private static final int BEAM = 6;

  /** What a LUT weighs against a signal fewer. */
  private static final double LUT_WEIGHT = 0.3;

  private final LutLibrary library;
  private final int k;
  private final int deadline;
  private final int leaves;
  private final int[] arrivals;
  private final List<Lut> luts = new ArrayList<>();

  private Tower(int[] leafArrivals, int deadline, LutLibrary library) {
    this.library = library;
    this.deadline = deadline;
    k = library.smallSize();
    leaves = leafArrivals.length;
    arrivals = Arrays.copyOf(leafArrivals, Long.SIZE);
  }

  /**
   * Small LUTs for a function of leaves that arrive at these times, or none if it finds none. The
   * leaves are the first signals, the LUTs follow them, and the last is the function.
   */
  static List<Lut> of(long[] table, int[] arrivals, int deadline, LutLibrary library) {
    Lut function = new Lut(IntStream.range(0, arrivals.length).toArray(), table).reduced();
    List<Lut> flat = new Tower(arrivals, deadline, library).build(function, false);
    return flat.isEmpty() ? new Tower(arrivals, deadline, library).build(function, true) : flat;
  }

  /** {@code tall} encodes the earliest signals first, which takes more LUTs but may fit more. */
  private List<Lut> build(Lut function, boolean tall) {
    int latest = deadline - 2 * library.delay(k, 0);
    Lut rest = function;
    while (rest.reads.length > k) {
      BoundSet set = null;
      int[] times = Arrays.stream(rest.reads).map(read -> arrivals[read]).sorted().toArray();
      if (times[times.length - k] > latest) {
        return List.of();
      }
      for (int time : tall ? Arrays.stream(times).distinct().toArray() : new int[] {latest}) {
        set = set == null && time <= latest ? best(rest, read -> arrivals[read] <= time) : set;
      }
      if (set == null) {
        return List.of();
      }
      List<Lut> parts = set.encode(leaves + luts.size());
      rest = parts.get(parts.size() - 1);
      parts.subList(0, parts.size() - 1).forEach(this::add);
    }
    return add(rest) <= deadline ? luts : List.of();
  }

  private int add(Lut lut) {
    int time = library.arrival(lut.reads, arrivals);
    arrivals[leaves + luts.size()] = time;
    luts.add(lut);
    return time;
  }

  /** The set of early signals whose code takes most signals off the function, if any does. */
  private @Nullable BoundSet best(Lut function, IntPredicate early) {
    int surplus = function.reads.length - k;
    BoundSet best = null;
    double highest = 0;
    List<BoundSet> beam = List.of(new BoundSet(function));
    for (int size = 1; size <= k && !beam.isEmpty(); size++) {
      List<BoundSet> grown = new ArrayList<>();
      LongOpenHashSet seen = new LongOpenHashSet();
      for (BoundSet set : beam) {
        for (int pin = 0; pin < set.free.length; pin++) {
          if (early.test(set.free[pin]) && seen.add(set.members | (1L << set.free[pin]))) {
            grown.add(set.with(pin));
          }
        }
      }
      grown.removeIf(set -> set.classCount() > BoundSet.MOST_CLASSES);
      grown.sort(Comparator.comparingInt(BoundSet::classCount).thenComparingInt(this::latest));
      beam = size == 1 ? grown : grown.subList(0, Math.min(BEAM, grown.size()));
      if (!beam.isEmpty() && size > beam.get(0).bits()) {
        int bits = beam.get(0).bits();
        double worth = k + Math.min(surplus, size - bits) - LUT_WEIGHT * bits;
        best = worth > highest ? beam.get(0) : best;
        highest = Math.max(worth, highest);
      }
    }
    return best;
  }

  private int latest(BoundSet set) {
    int latest = Integer.MIN_VALUE;
    for (int signal : set.bound) {
      latest = Math.max(latest, arrivals[signal]);
    }
    return latest;
  }
}
