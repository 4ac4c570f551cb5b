package dev.canopy.internal.logic.heaps.build;

import dev.canopy.internal.logic.algebra.Monomial;
import dev.canopy.internal.logic.algebra.Polynomial;
import dev.canopy.internal.logic.heaps.Phases;
import dev.canopy.internal.netlist.Lit;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Turns a polynomial into a heap of bits. For one thread. */
final class Rows {
  /** A shorter row gains nothing by its shared input. */
  private static final int SHORTEST = 3;

  final TwoCircuits circuits;
  final BitHeap heap;

  /** What the heap still lacks. */
  final Polynomial rest;

  private BitSet flipped = new BitSet();

  Rows(TwoCircuits circuits, Polynomial sum) {
    this.circuits = circuits;
    heap = new BitHeap(sum.bits);
    rest = sum.copy();
  }

  /** Returns whether it has found any product. */
  boolean recode(Recoding recoding) {
    boolean any = false;
    for (Optional<Product> next = Product.find(rest, recoding.leastTerms);
        next.isPresent();
        next = Product.find(rest, recoding.leastTerms)) {
      recoding.addRows(next.get(), this);
      any = true;
    }
    flipped = any ? Phases.fit(rest) : flipped;
    return any;
  }

  /** Adds all other terms, in rows where they share a factor. */
  void addRest() {
    for (Optional<int[]> next = longestRow(); next.isPresent(); next = longestRow()) {
      int variable = next.get()[0];
      int start = next.get()[1];
      Map<Integer, Integer> partners = Product.partners(rest, variable);
      List<Bit> row = new ArrayList<>();
      for (Integer other = partners.get(start);
          other != null;
          other = partners.get(start + row.size())) {
        Monomial term = Monomial.of(variable, other);
        BigInteger value = rest.coefficient(term);
        row.add(value.signum() < 0 ? heap.subtracting(start + row.size(), bit(term)) : bit(term));
        rest.add(term, value.negate());
      }
      heap.rows.add(new BitHeap.Row(start, row));
    }
    heap.addConstant(rest.coefficient(Monomial.ONE));
    rest.terms()
        .forEach(
            (term, value) -> {
              if (term.degree() > 0) {
                add(bit(term), value);
              }
            });
  }

  /** Its factor, its first column and its length. Of several, it is the lowest. */
  private Optional<int[]> longestRow() {
    int[] best = {0, 0, SHORTEST - 1};
    for (int variable : rest.variables()) {
      int length = 0;
      int last = -1;
      for (int column : Product.partners(rest, variable).keySet()) {
        length = column == last + 1 ? length + 1 : 1;
        last = column;
        int start = column - length + 1;
        best =
            length > best[2] || (length == best[2] && start < best[1])
                ? new int[] {variable, start, length}
                : best;
      }
    }
    return Optional.of(best).filter(own -> own[0] != 0);
  }

  private Bit bit(Monomial term) {
    return term.variables()
        .mapToObj(variable -> TwoCircuits.input(Lit.of(variable, flipped.get(variable))))
        .reduce((a, b) -> circuits.function(minterm -> minterm == 3, a, b))
        .orElseThrow();
  }

  /** In the fewest signed powers of two. */
  private void add(Bit bit, BigInteger weight) {
    for (BigInteger left = weight; left.signum() != 0 && left.getLowestSetBit() < heap.width; ) {
      int column = left.getLowestSetBit();
      boolean negative = left.testBit(column + 1);
      heap.add(column, negative ? heap.subtracting(column, bit) : bit);
      left = left.add(BigInteger.valueOf(negative ? 1 : -1).shiftLeft(column));
    }
  }
}
