package dev.canopy.internal.logic.heaps;

import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.Truth;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.List;
import java.util.stream.IntStream;

/** A full or half adder. All are literals, and the inputs add up to the sum and twice the carry. */
record Adder(IntList inputs, int sum, int carry) {
  private static final List<long[]> SUMS = tables(0);
  private static final List<long[]> CARRIES = tables(1);

  private static List<long[]> tables(int bit) {
    return IntStream.rangeClosed(0, 6)
        .mapToObj(
            width -> Truth.of(width, minterm -> ((Integer.bitCount(minterm) >> bit) & 1) != 0))
        .toList();
  }

  static long[] sumTable(int width) {
    return SUMS.get(width);
  }

  static long[] carryTable(int width) {
    return CARRIES.get(width);
  }

  boolean isFull() {
    return inputs.size() == 3;
  }

  IntStream results() {
    return IntStream.of(Lit.node(sum), Lit.node(carry));
  }
}
