package dev.canopy.internal.logic.heaps.build;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Adds up a heap in few LUTs, however deep. The carry into a column follows from the operands and
 * the sum of the column below. So with five inputs, a ripple adder takes one LUT for each bit, and
 * a sixth input lets it gate or negate its row. For one thread.
 */
final class Rippling {
  static final int WITHOUT_CARRIES = 5;

  private final TwoCircuits circuits;
  private final BitHeap heap;

  private Rippling(TwoCircuits circuits, BitHeap heap) {
    this.circuits = circuits;
    this.heap = heap;
  }

  /** Returns the bits of the sum. */
  static List<Bit> sum(TwoCircuits circuits, BitHeap heap) {
    Rippling rippling = new Rippling(circuits, heap);
    heap.rows.sort(Comparator.comparingInt(BitHeap.Row::column));
    heap.rows.forEach(rippling::addRow);
    heap.rows.clear();
    heap.loosen();
    IntStream.range(0, circuits.k < TwoCircuits.WIDEST ? 0 : heap.width).forEach(rippling::count);
    IntStream.range(0, heap.width).forEach(rippling::finish);
    return IntStream.range(0, heap.width).mapToObj(heap::take).toList();
  }

  private void addRow(BitHeap.Row row) {
    int end = Math.min(heap.width, row.column() + row.bits().size());
    int[] filled =
        IntStream.range(row.column(), end)
            .filter(column -> !heap.column(column).isEmpty())
            .toArray();
    int first = 2 * filled.length > end - row.column() ? filled[0] : end;
    heap.add(row.column(), row.bits().subList(0, Math.max(0, first - row.column())));
    Bit carry = heap.column(first).size() > 1 && first < end ? heap.take(first) : Bit.ZERO;
    for (int column = first; column < end; column++) {
      carry = add(column, row.bits().get(column - row.column()), operand(column), carry);
    }
    heap.add(end, carry);
  }

  /**
   * A bit and a 1 are its complement here and itself in the next column, which is free if that has
   * no other.
   */
  private Bit operand(int column) {
    Bit bit = heap.take(column);
    if ((bit.equals(Bit.ZERO) || heap.column(column + 1).isEmpty()) && heap.takeOne(column)) {
      heap.add(column + 1, bit);
      return bit.not();
    }
    return bit;
  }

  /** Leaves the sum in the column, and returns the carry. */
  private Bit add(int column, Bit first, Bit second, Bit carry) {
    List<Bit> bits = new ArrayList<>(List.of(first, second, carry));
    for (int i : circuits.k < WITHOUT_CARRIES ? new int[] {2, 1, 0} : new int[] {1, 0, 2}) {
      bits.set(i, circuits.fit(bits) ? bits.get(i) : circuits.solid(bits.get(i)));
    }
    int[] results = circuits.adder(first.adders(), second.adders(), carry.adders());
    Bit sum =
        circuits.solid(
            circuits.standingFor(results[0], minterm -> Integer.bitCount(minterm) % 2 == 1, bits));
    heap.add(column, sum);
    // Where the operands differ, the carry is the complement of the sum.
    bits.set(2, circuits.k < WITHOUT_CARRIES ? bits.get(2) : sum.not());
    return circuits.standingFor(results[1], minterm -> Integer.bitCount(minterm) > 1, bits);
  }

  /** These counters remove a bit for each LUT, as a long adder does. */
  private void count(int column) {
    while (heap.column(column).size() > 5
        || (heap.column(column).size() == 5 && !heap.column(column + 1).isEmpty())) {
      int low = Math.min(6, heap.column(column).size());
      heap.add(column, circuits.count(heap.take(column, low), heap.take(column + 1, 6 - low)));
    }
  }

  /** Leaves one bit in the lowest column that has more. */
  private void finish(int lowest) {
    while (heap.column(lowest).size() > 1) {
      Bit carry = heap.column(lowest).size() > 2 ? heap.take(lowest) : Bit.ZERO;
      int column = lowest;
      // While all below is finished, the carry must be added in any case.
      for (boolean last = true;
          column < heap.width && heap.column(column).size() >= (last ? 1 : 2);
          column++) {
        carry = add(column, heap.take(column), heap.take(column), carry);
        last &= heap.column(column).size() == 1;
      }
      heap.add(column, carry);
    }
  }
}
