package dev.canopy.internal.logic.algebra;

import dev.canopy.internal.logic.proof.Verdict;
import dev.canopy.internal.logic.sat.Equivalence;
import dev.canopy.internal.netlist.GateGraph;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.LutView;
import dev.canopy.internal.netlist.Truth;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.function.BooleanSupplier;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * The claim that two words of one network are equal, with its certificate. The difference of the
 * two numbers is a polynomial. Putting the function of a LUT in the place of its variable keeps the
 * value, so the claim holds if that leaves 0. This is backward rewriting, as in Kaufmann, Biere and
 * Kauers.
 *
 * @param given the literals of one word, the lowest first
 * @param made those of the other
 * @param order the LUTs to rewrite. Any order is sound, and only a good one keeps the polynomial
 *     small. A negative number names a LUT that is never 1, which SAT must prove. The products of
 *     its inputs that it would be 1 for are then 0.
 */
public record Identity(IntList given, IntList made, IntList order) {
  private static final int MOST_TERMS_PER_LUT = 64;
  private static final int SPARE_TERMS = 10_000;

  /** False also if the polynomial grows too large, or it is stopped. */
  public boolean holds(LutNetwork network, BooleanSupplier stop) {
    if (given.size() != made.size() || !gates().allMatch(network::isGate)) {
      return false;
    }
    Polynomial difference = new Polynomial(given.size());
    difference.addWord(given, 1);
    difference.addWord(made, -1);
    for (int node : order.toIntArray()) {
      if (difference.terms().size() > SPARE_TERMS + (long) MOST_TERMS_PER_LUT * order.size()
          || stop.getAsBoolean()) {
        return false;
      }
      apply(difference, node, network);
    }
    int[] zeros = order.intStream().filter(step -> step < 0).map(step -> Lit.of(-step)).toArray();
    return difference.terms().isEmpty()
        && (zeros.length == 0
            || Equivalence.check(
                        GateGraph.of(network.withOutputs(zeros)),
                        new GateGraph.Builder(network.inputs()).build(new int[zeros.length]),
                        stop)
                    .verdict()
                == Verdict.EQUIVALENT);
  }

  /** Makes one step of an order. */
  public static void apply(Polynomial polynomial, int step, LutView network) {
    int[] fanins = network.fanins(Math.abs(step));
    long[] table = network.table(Math.abs(step));
    if (step > 0) {
      polynomial.substitute(step, fanins, table);
    } else {
      IntStream.range(0, 1 << fanins.length)
          .filter(minterm -> Truth.bit(table, minterm))
          .forEach(minterm -> polynomial.exclude(fanins, minterm));
    }
  }

  public Identity mapped(IntUnaryOperator literals) {
    return new Identity(
        IntArrayList.toList(given.intStream().map(literals)),
        IntArrayList.toList(made.intStream().map(literals)),
        IntArrayList.toList(
            order
                .intStream()
                .map(
                    step ->
                        Integer.signum(step)
                            * Lit.node(literals.applyAsInt(Lit.of(Math.abs(step)))))));
  }

  public IntStream gates() {
    return order.intStream().map(Math::abs);
  }

  /** All that it names. */
  public IntStream literals() {
    return IntStream.concat(
        IntStream.concat(given.intStream(), made.intStream()), gates().map(Lit::of));
  }
}
