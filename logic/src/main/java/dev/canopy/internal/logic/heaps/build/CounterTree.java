package dev.canopy.internal.logic.heaps.build;

import dev.canopy.internal.netlist.work.Step;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Brings a heap down to two bits a column in few levels. At each level, the bits that have arrived
 * go into counters that fill a LUT. Smaller counters only serve to reach the height of that level,
 * as in Dadda's tree. For one thread.
 */
final class CounterTree {
  private static final int MOST_COUNT = 7;

  private final TwoCircuits circuits;
  private final BitHeap heap;
  private int level;

  private CounterTree(TwoCircuits circuits, BitHeap heap) {
    this.circuits = circuits;
    this.heap = heap;
  }

  static void reduce(TwoCircuits circuits, BitHeap heap) {
    heap.loosen();
    CounterTree tree = new CounterTree(circuits, heap);
    for (;
        IntStream.range(0, heap.width).anyMatch(column -> heap.column(column).size() > 2);
        tree.level++) {
      int height = tree.nextHeight();
      for (int column = 0; column < heap.width; column++) {
        tree.reduce(column, height);
      }
    }
  }

  private List<Bit> arrived(int column) {
    Step.NODE.spend(heap.column(column).size());
    return heap.column(column).stream().filter(bit -> circuits.ready(bit) <= level).toList();
  }

  /** The greatest below the present one, of the heights that whole levels bring down to two. */
  private int nextHeight() {
    int present =
        IntStream.range(0, heap.width).map(column -> arrived(column).size()).max().orElse(0);
    int height = 2;
    for (int next = 3;
        next < present;
        next = circuits.k < 5 ? next * 3 / 2 : next * circuits.k / 3) {
      height = next;
    }
    return height;
  }

  private void reduce(int column, int height) {
    List<Bit> bits = heap.column(column);
    while (bits.size() > 2) {
      List<Bit> low = group(arrived(column));
      List<Bit> high = companions(low, column + 1);
      boolean full =
          low.size() >= 3
              && (circuits.k < 5
                  || low.size() + high.size() == circuits.k
                  || low.stream().anyMatch(Bit::isWide));
      boolean due = bits.stream().filter(bit -> circuits.ready(bit) <= level + 1).count() > height;
      if (low.size() < 2 || !(full || due) || (low.size() == 2 && !mayHalve(column, low))) {
        break;
      }
      List<Bit> counted = high.isEmpty() && low.size() == 4 ? low.subList(0, 3) : low;
      counted.forEach(bits::remove);
      high.forEach(heap.column(column + 1)::remove);
      heap.add(column, circuits.count(counted, high));
    }
    solidify(column);
  }

  /**
   * A half adder removes no bit. It only keeps a carry from rippling, once all of a column has
   * come.
   */
  private boolean mayHalve(int column, List<Bit> two) {
    return arrived(column).size() == two.size()
        && heap.column(column).stream().allMatch(bit -> circuits.ready(bit) <= level + 1);
  }

  /** As many bits as one LUT can read, and among them one that is no LUT yet if there is room. */
  private List<Bit> group(List<Bit> arrived) {
    List<Bit> narrowFirst =
        arrived.stream().sorted(Comparator.comparingInt(bit -> bit.support().size())).toList();
    List<Bit> wideFirst = new ArrayList<>(narrowFirst);
    Collections.rotate(wideFirst, 1);
    List<Bit> narrow = fill(narrowFirst);
    List<Bit> wide = fill(wideFirst);
    return wide.size() >= Math.min(narrow.size(), circuits.k < 5 ? 3 : circuits.k) ? wide : narrow;
  }

  private List<Bit> fill(List<Bit> offered) {
    List<Bit> some = new ArrayList<>();
    for (int i = 0; i < offered.size() && some.size() < (circuits.k < 5 ? 3 : circuits.k); i++) {
      some.add(offered.get(i));
      if (!circuits.fit(some)) {
        return some.subList(0, some.size() - 1);
      }
    }
    return some;
  }

  /** The bits of the next column that the same counter should take. */
  private List<Bit> companions(List<Bit> low, int column) {
    List<Bit> all = new ArrayList<>(low);
    for (Bit bit :
        low.size() < 3 || circuits.k < 5 || heap.column(column).size() < 3
            ? List.<Bit>of()
            : arrived(column)) {
      all.add(bit);
      if (all.size() > circuits.k
          || 2 * all.size() - low.size() > MOST_COUNT
          || !circuits.fit(all)) {
        all.remove(all.size() - 1);
        break;
      }
    }
    return all.size() < 5 ? List.of() : all.subList(low.size(), all.size());
  }

  /**
   * Of the bits that are too wide for each other, every third waits for two narrow ones, if those
   * leave it room.
   */
  private void solidify(int column) {
    List<Bit> bits = heap.column(column);
    for (int i = 0, wide = 0; i < bits.size(); i++) {
      Bit bit = bits.get(i);
      if (bit.isWide()
          && circuits.ready(bit) <= level
          && (++wide % 3 != 0 || bit.support().size() + 2 > circuits.k)) {
        bits.set(i, circuits.solid(bit));
      }
    }
  }
}
