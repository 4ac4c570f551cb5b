package dev.canopy.internal.logic.heaps.build;

import dev.canopy.internal.logic.algebra.Polynomial;
import dev.canopy.internal.netlist.LutNetwork;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * A new circuit for a sum. The inputs of both networks are its variables, and their outputs its
 * bits.
 *
 * @param adders for the algebra
 * @param luts the result, in which a bit that is not wanted is 0
 * @param depth the level of the latest bit that is
 */
public record SumCircuit(LutNetwork adders, LutNetwork luts, int depth) {
  /** A full adder must fit a LUT. */
  public static final int LEAST_K = 3;

  /**
   * One for each way to take the products.
   *
   * @param arrivals the level of each variable
   * @param fast whether to build trees, rather than the fewest LUTs
   */
  public static List<SumCircuit> all(
      Polynomial sum, IntList arrivals, IntPredicate wanted, int k, boolean fast) {
    List<SumCircuit> all =
        new ArrayList<>(List.of(of(new Rows(new TwoCircuits(k, arrivals), sum), wanted, fast)));
    for (Recoding recoding : Recoding.values()) {
      Rows rows = new Rows(new TwoCircuits(k, arrivals), sum);
      if (k >= recoding.leastK
          && !(fast && recoding == Recoding.ODD_DIGITS)
          && rows.recode(recoding)) {
        all.add(of(rows, wanted, fast));
      }
    }
    return all;
  }

  private static SumCircuit of(Rows rows, IntPredicate wanted, boolean fast) {
    TwoCircuits circuits = rows.circuits;
    rows.addRest();
    if (fast) {
      CounterTree.reduce(circuits, rows.heap);
    }
    List<Bit> sum =
        fast && circuits.k > LEAST_K
            ? PrefixAdder.sum(circuits, rows.heap)
            : Rippling.sum(circuits, rows.heap);
    List<Bit> kept =
        IntStream.range(0, sum.size())
            .mapToObj(i -> wanted.test(i) ? circuits.solid(sum.get(i)) : Bit.ZERO)
            .toList();
    int[] outputs = kept.stream().mapToInt(circuits::literal).toArray();
    return new SumCircuit(
        circuits.adders.build(sum.stream().mapToInt(Bit::adders).toArray()),
        circuits.luts.build(outputs),
        kept.stream().mapToInt(circuits::ready).max().orElse(0));
  }
}
