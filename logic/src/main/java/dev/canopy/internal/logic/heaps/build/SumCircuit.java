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
 * @param chains the ripple adders among the LUTs that are meant for carry chains. Each has the
 *     literal of its first carry, and then those of the two operands and the sum of each stage.
 */
public record SumCircuit(LutNetwork adders, LutNetwork luts, int depth, List<IntList> chains) {
  /** About those that it takes, since a chain's carries take none. */
  int cells() {
    return luts.pruned(new int[luts.size()]).gateCount()
        - chains.stream().mapToInt(chain -> chain.size() / 3).sum();
  }

  /**
   * One for each way to take the products.
   *
   * @param arrivals the level of each variable
   */
  public static List<SumCircuit> all(
      Polynomial sum, IntList arrivals, IntPredicate wanted, Style style) {
    List<SumCircuit> all =
        new ArrayList<>(List.of(of(new Rows(new TwoCircuits(style, arrivals), sum), wanted)));
    for (Recoding recoding : Recoding.values()) {
      Rows rows = new Rows(new TwoCircuits(style, arrivals), sum);
      if (style.recodes()
          && style.k() >= recoding.leastK
          && !(style.isTimed() && recoding == Recoding.ODD_DIGITS)
          && rows.recode(recoding)) {
        all.add(of(rows, wanted));
      }
    }
    return all;
  }

  private static SumCircuit of(Rows rows, IntPredicate wanted) {
    TwoCircuits circuits = rows.circuits;
    rows.addRest();
    List<Bit> sum = circuits.sum(rows.heap);
    List<Bit> kept =
        IntStream.range(0, sum.size())
            .mapToObj(i -> wanted.test(i) ? circuits.solid(sum.get(i)) : Bit.ZERO)
            .toList();
    int[] outputs = kept.stream().mapToInt(circuits::literal).toArray();
    return new SumCircuit(
        circuits.adders.build(sum.stream().mapToInt(Bit::adders).toArray()),
        circuits.luts.buildAll(outputs),
        kept.stream().mapToInt(circuits::ready).max().orElse(0),
        circuits.chains);
  }
}
