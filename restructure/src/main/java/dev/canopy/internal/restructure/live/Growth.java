package dev.canopy.internal.restructure.live;

import dev.canopy.internal.netlist.Lit;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.LongHeapPriorityQueue;
import java.util.BitSet;
import java.util.SplittableRandom;
import java.util.function.IntPredicate;

/**
 * Chooses the LUTs of a region by following the logic from a seed. It avoids those that are taken.
 */
final class Growth {
  /** A signal with more readers says little about which of them belong together. */
  private static final int MOST_READERS = 48;

  private static final int FEW_READERS = 8;
  private static final int SCALE = 1024;
  private static final int NOISE = 300;

  private final LiveGraph graph;
  private final Claims claims;
  private final BitSet fixed;
  private final int[] insideAt;
  private final int[] seenAt;
  private final int[] scoredAt;

  /**
   * For a LUT beside the region: its fanins that the region has or reads, and its readers there.
   */
  private final int[] sharedFanins;

  private final int[] innerReaders;
  private final LongHeapPriorityQueue wanted = new LongHeapPriorityQueue();
  private int stamp;

  /** No region ever has the {@code fixed} LUTs. */
  Growth(LiveGraph graph, Claims claims, BitSet fixed) {
    this.fixed = fixed;
    this.graph = graph;
    this.claims = claims;
    insideAt = new int[graph.capacity];
    seenAt = new int[graph.capacity];
    scoredAt = new int[graph.capacity];
    sharedFanins = new int[graph.capacity];
    innerReaders = new int[graph.capacity];
  }

  boolean isFree(int node) {
    return graph.isLut(node) && !claims.taken[node] && !fixed.get(node);
  }

  /** Adds next the LUT that is most closely tied to the region, so that it has few ports. */
  IntArrayList around(int seed, int size, SplittableRandom random) {
    boolean all = !isPromising(seed);
    return grow(seed, size, 4 * size, lut -> all || isPromising(lut), random);
  }

  /**
   * Whether a LUT is free, and could go or could free another. One that drives an output from
   * inputs and widely read signals alone, as at each bit of a register file, does neither.
   */
  boolean isPromising(int node) {
    if (!isFree(node)) {
      return false;
    }
    boolean promising = graph.polarities(Lit.of(node)) == 0;
    for (int fanin : graph.fanins[node]) {
      promising |= graph.isLut(fanin) && graph.readerCount(fanin) <= FEW_READERS;
    }
    return promising;
  }

  /**
   * As {@link #around}, but one connected piece of the LUTs that are admitted, asked in the order
   * in which they would join.
   */
  IntArrayList within(int seed, int size, IntPredicate admit, SplittableRandom random) {
    return grow(seed, size, 1, admit, random);
  }

  private IntArrayList grow(
      int seed, int size, int starts, IntPredicate admit, SplittableRandom random) {
    stamp++;
    wanted.clear();
    IntArrayList luts = new IntArrayList();
    int scanned = 0;
    while (luts.size() < size && (scanned < starts || !wanted.isEmpty())) {
      // Where nothing touches the region, LUTs with the next numbers are likely to be kin.
      int node =
          wanted.isEmpty()
              ? graph.firstLut
                  + (seed - graph.firstLut + scanned++) % (graph.capacity - graph.firstLut)
              : (int) wanted.dequeueLong();
      if (isFree(node) && insideAt[node] != stamp && admit.test(node)) {
        insideAt[node] = stamp;
        luts.add(node);
        see(node, random);
        for (int fanin : graph.fanins[node]) {
          see(fanin, random);
          score(fanin, 0, 1, random);
        }
      }
    }
    return luts;
  }

  private void see(int signal, SplittableRandom random) {
    if (seenAt[signal] != stamp) {
      seenAt[signal] = stamp;
      int count = graph.readerCount(signal);
      int first = count > MOST_READERS ? random.nextInt(count - MOST_READERS / 4) : 0;
      for (int i = first; i < (count > MOST_READERS ? first + MOST_READERS / 4 : count); i++) {
        score(graph.reader(signal, i), 1, 0, random);
      }
    }
  }

  private void score(int node, int fanins, int readers, SplittableRandom random) {
    if (!isFree(node) || insideAt[node] == stamp) {
      return;
    }
    if (scoredAt[node] != stamp) {
      scoredAt[node] = stamp;
      sharedFanins[node] = 0;
      innerReaders[node] = 0;
    }
    sharedFanins[node] += fanins;
    innerReaders[node] += readers;
    long score =
        (long) SCALE * sharedFanins[node] / graph.fanins[node].length
            + (innerReaders[node] == 0
                ? 0
                : SCALE / 4 + SCALE / 2L * innerReaders[node] / graph.readerCount(node))
            + random.nextInt(NOISE);
    wanted.enqueue((-score << 32) | node);
  }
}
