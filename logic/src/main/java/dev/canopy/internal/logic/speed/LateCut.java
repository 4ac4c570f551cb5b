package dev.canopy.internal.logic.speed;

import dev.canopy.internal.netlist.Truth;
import dev.canopy.internal.netlist.WideSimulator;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.Arrays;
import java.util.List;

/** A wide cut of a LUT, which grows through its latest leaves. For one thread. */
final class LateCut {
  private static final int MOST_LEAVES = 13;
  private static final int MOST_INNER = 24;

  private final List<Lut> luts;
  private final IntList arrivals;
  private final int inputs;
  private final int mostLeaves;
  private final IntArrayList leaves = new IntArrayList();
  private final IntArrayList inner = new IntArrayList();
  private final Int2ObjectOpenHashMap<long[]> tables = new Int2ObjectOpenHashMap<>();
  private final WideSimulator simulator = new WideSimulator(Truth.words(MOST_LEAVES));

  /** The lists may grow and change between two cuts. */
  LateCut(List<Lut> luts, IntList arrivals, int inputs, int k) {
    this.luts = luts;
    this.arrivals = arrivals;
    this.inputs = inputs;
    mostLeaves = Math.min(MOST_LEAVES, 3 * k - 1);
  }

  void open(int root) {
    inner.clear();
    leaves.clear();
    leaves.add(root);
    expand(0);
  }

  /** When the latest leaf arrives. */
  int latest() {
    return leaves.intStream().map(arrivals::getInt).max().orElse(0);
  }

  /** Grows until no leaf is later than this; returns false if the cut would be too large. */
  boolean growUntil(int time) {
    for (int i = 0; i < leaves.size(); i++) {
      if (arrivals.getInt(leaves.getInt(i)) > time) {
        if (leaves.getInt(i) <= inputs || inner.size() >= MOST_INNER) {
          return false;
        }
        expand(i--);
      }
    }
    for (int i = 0; i < leaves.size() && inner.size() < MOST_INNER; i++) {
      if (leaves.getInt(i) > inputs && newLeaves(leaves.getInt(i)) == 0) {
        expand(i--);
      }
    }
    return !leaves.isEmpty() && leaves.size() <= mostLeaves;
  }

  private int newLeaves(int lut) {
    int count = 0;
    for (int read : luts.get(lut).reads) {
      count += leaves.contains(read) || inner.contains(read) ? 0 : 1;
    }
    return count;
  }

  private void expand(int place) {
    int lut = leaves.removeInt(place);
    inner.add(lut);
    for (int read : luts.get(lut).reads) {
      if (!leaves.contains(read) && !inner.contains(read)) {
        leaves.add(read);
      }
    }
  }

  /** The root's function of the leaves. */
  Lut function() {
    int[] reads = leaves.toIntArray();
    Arrays.sort(reads);
    tables.clear();
    for (int i = 0; i < reads.length; i++) {
      tables.put(reads[i], Truth.variable(i, reads.length));
    }
    return new Lut(reads, table(inner.getInt(0), Truth.words(reads.length)));
  }

  private long[] table(int node, int words) {
    if (!tables.containsKey(node)) {
      Lut lut = luts.get(node);
      long[][] pins = new long[lut.reads.length][];
      Arrays.setAll(pins, pin -> table(lut.reads[pin], words));
      long[] result = new long[words];
      simulator.evaluate(lut.table, pins, pins.length, words, result);
      tables.put(node, result);
    }
    return tables.get(node);
  }
}
