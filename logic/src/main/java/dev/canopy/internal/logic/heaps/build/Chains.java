package dev.canopy.internal.logic.heaps.build;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Adds up a heap by carry chains, each of which takes one cell for each bit that it removes. A
 * round of them halves the height, with as few as that takes. A carry is far faster than a wire, so
 * a sum is late by its rounds and by one ripple through the word. For one thread.
 */
final class Chains {
  /** A chain needs cells to start and to end, so a shorter one is better made of LUTs. */
  private static final int LEAST_STAGES = 4;

  private final TwoCircuits circuits;
  private final BitHeap heap;

  /** One that has reached some column. */
  private final class Open {
    private final IntList literals = new IntArrayList();
    private Bit carry;

    Open(Bit carry) {
      this.carry = carry;
      literals.add(circuits.literal(carry));
    }

    /** Returns the sum. */
    Bit add(Bit first, Bit second) {
      List<Bit> count = circuits.count(List.of(first, second, carry), List.of());
      Stream.of(first, second, count.get(0)).mapToInt(circuits::literal).forEach(literals::add);
      carry = count.get(1);
      return count.get(0);
    }

    /** Returns the carry. */
    Bit end() {
      Stream.of(Bit.ZERO, Bit.ZERO, carry).mapToInt(circuits::literal).forEach(literals::add);
      if (literals.size() > 3 * (LEAST_STAGES + 1)) {
        circuits.chains.add(literals);
      }
      return carry;
    }
  }

  private Chains(TwoCircuits circuits, BitHeap heap) {
    this.circuits = circuits;
    this.heap = heap;
  }

  /** Returns the bits of the sum. */
  static List<Bit> sum(TwoCircuits circuits, BitHeap heap) {
    heap.loosen();
    int height = 0;
    for (int column = 0; column < heap.width; column++) {
      heap.column(column).replaceAll(circuits::solid);
      heap.column(column).sort(Comparator.comparingInt(circuits::ready));
      height = Math.max(height, heap.column(column).size());
    }
    for (int next = Integer.highestOneBit(Math.max(0, height - 1)); next > 0; next /= 2) {
      new Chains(circuits, heap).reduce(next);
    }
    return IntStream.range(0, heap.width).mapToObj(heap::take).toList();
  }

  private void reduce(int height) {
    List<Open> open = new ArrayList<>();
    for (int column = 0; column < heap.width; column++) {
      int passing = 0;
      while (heightAfter(heap.column(column).size(), open.size(), passing) > height) {
        passing++;
      }
      List<Bit> results = new ArrayList<>();
      while (open.size() > passing) {
        results.add(open.remove(0).end());
      }
      while (open.size() < passing) {
        open.add(new Open(heap.column(column).size() > 2 * passing ? heap.take(column) : Bit.ZERO));
      }
      for (Open chain : open) {
        results.add(chain.add(heap.take(column), heap.take(column)));
      }
      for (Bit bit : results) {
        heap.add(column, bit);
      }
    }
    open.forEach(Open::end);
  }

  /** A chain that starts takes a third bit as its carry, and one that ends leaves its carry. */
  private static int heightAfter(int bits, int open, int passing) {
    return Math.max(open, passing) + Math.max(0, bits - 2 * passing - Math.max(0, passing - open));
  }
}
