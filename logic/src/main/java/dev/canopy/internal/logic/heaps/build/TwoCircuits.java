package dev.canopy.internal.logic.heaps.build;

import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetworkBuilder;
import dev.canopy.internal.netlist.Truth;
import dev.canopy.internal.netlist.work.Step;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Builds one sum twice, side by side. The circuit of adders is for the algebra: it has only
 * products and full and half adders. The circuit of LUTs is the result. Each of its LUTs but those
 * of a prefix tree is a signal of the first, so SAT can prove the two equal. For one thread.
 */
final class TwoCircuits {
  /** A {@link Bit} has one word for its table. */
  static final int WIDEST = 6;

  final Style style;
  final int k;
  final LutNetworkBuilder adders;
  final LutNetworkBuilder luts;

  /** Those among the LUTs, as in {@link SumCircuit#chains}. */
  final List<IntList> chains = new ArrayList<>();

  private final IntList levels = IntArrayList.of(0);

  /** {@code arrivals} has the level of each input. */
  TwoCircuits(Style style, IntList arrivals) {
    this.style = style;
    k = Math.min(WIDEST, style.k());
    adders = new LutNetworkBuilder(arrivals.size());
    luts = new LutNetworkBuilder(arrivals.size());
    levels.addAll(arrivals);
  }

  static Bit input(int literal) {
    return signal(literal, literal);
  }

  private static Bit signal(int ofAdders, int ofLuts) {
    return Lit.node(ofLuts) == 0
        ? new Bit(ofAdders, IntList.of(), Lit.mask(ofLuts))
        : new Bit(
            ofAdders, IntList.of(Lit.node(ofLuts)), Truth.variableWord(0, 0) ^ Lit.mask(ofLuts));
  }

  /**
   * A function of at most {@code k} bits, in both circuits. Bit {@code i} of a minterm is the value
   * of bit {@code i}.
   */
  Bit function(IntPredicate onSet, List<Bit> bits) {
    return standingFor(
        adders.add(bits.stream().mapToInt(Bit::adders).toArray(), Truth.of(bits.size(), onSet)),
        onSet,
        bits);
  }

  Bit function(IntPredicate onSet, Bit... bits) {
    return function(onSet, List.of(bits));
  }

  /** The same in the circuit of LUTs alone, for a literal that the adders have already. */
  Bit standingFor(int ofAdders, IntPredicate onSet, List<Bit> given) {
    List<Bit> bits = fitted(given);
    int[] support = support(bits);
    long[] values = new long[bits.size()];
    Step.TABLE.spend(bits.size());
    Arrays.setAll(
        values,
        i ->
            Truth.substitute(
                new long[] {bits.get(i).table()},
                bits.get(i)
                    .support()
                    .intStream()
                    .map(node -> Lit.of(1 + Arrays.binarySearch(support, node)))
                    .toArray(),
                support.length)[0]);
    return new Bit(
        ofAdders,
        IntList.of(support),
        Truth.evaluate(Truth.of(bits.size(), onSet), values, values.length));
  }

  /** The literals of the sum and the carry of two or three, in the circuit of adders. */
  int[] adder(int... literals) {
    return IntStream.of(1, 2)
        .map(
            weight ->
                adders.add(
                    literals,
                    Truth.of(
                        literals.length, minterm -> (Integer.bitCount(minterm) & weight) != 0)))
        .toArray();
  }

  private static int[] support(List<Bit> bits) {
    Step.NODE.spend(bits.size());
    return LutNetworkBuilder.distinctNodes(
        bits.stream().flatMapToInt(bit -> bit.support().intStream()).map(Lit::of).toArray());
  }

  /** Whether one LUT can read them all. */
  boolean fit(List<Bit> bits) {
    return support(bits).length <= k;
  }

  /** With LUTs for as few of them as it takes to fit. */
  List<Bit> fitted(List<Bit> given) {
    List<Bit> bits = new ArrayList<>(given);
    while (!fit(bits)) {
      Bit widest =
          bits.stream()
              .filter(Bit::isWide)
              .min(
                  Comparator.<Bit>comparingInt(
                          bit ->
                              support(bits.stream().filter(other -> !other.equals(bit)).toList())
                                  .length)
                      .thenComparingInt(this::ready))
              .orElseThrow();
      bits.set(bits.indexOf(widest), solid(widest));
    }
    return bits;
  }

  /** The same bit as the output of a LUT. */
  Bit solid(Bit bit) {
    return signal(bit.adders(), literal(bit));
  }

  /** Its literal in the circuit of LUTs. */
  int literal(Bit bit) {
    int literal =
        luts.add(bit.support().intStream().map(Lit::of).toArray(), new long[] {bit.table()});
    if (luts.size() > levels.size()) {
      levels.add(
          1 + Arrays.stream(luts.fanins(Lit.node(literal))).map(levels::getInt).max().orElse(0));
    }
    return literal;
  }

  /** The level after which a LUT can read it. */
  int ready(Bit bit) {
    int latest = 0;
    for (int i = 0; i < bit.support().size(); i++) {
      latest = Math.max(latest, levels.getInt(bit.support().getInt(i)));
    }
    return latest;
  }

  /**
   * Counts at most three bits of weight 2 with the carries of the {@code low} ones. Returns the
   * bits of the count, the lowest first.
   */
  List<Bit> count(List<Bit> low, List<Bit> high) {
    List<Bit> bits = fitted(Stream.concat(low.stream(), high.stream()).toList());
    IntList column = IntArrayList.toList(low.stream().mapToInt(Bit::adders));
    IntList next = IntArrayList.toList(high.stream().mapToInt(Bit::adders));
    List<Bit> count = new ArrayList<>();
    for (int weight = 1; !column.isEmpty(); weight *= 2) {
      while (column.size() > 1) {
        IntList some = column.subList(0, Math.min(3, column.size()));
        int[] results = adder(some.toIntArray());
        some.clear();
        column.add(results[0]);
        next.add(results[1]);
      }
      int own = weight;
      count.add(
          solid(
              standingFor(
                  column.getInt(0),
                  minterm ->
                      ((Integer.bitCount(minterm) + Integer.bitCount(minterm >> low.size())) & own)
                          != 0,
                  bits)));
      column = next;
      next = new IntArrayList();
    }
    return count;
  }

  /** The bits of a heap's sum, by the adders of the style. */
  List<Bit> sum(BitHeap heap) {
    if (style.trees()) {
      CounterTree.reduce(this, heap);
    }
    return style.chains()
        ? Chains.sum(this, heap)
        : style.trees() && k > Style.LEAST_K
            ? PrefixAdder.sum(this, heap)
            : Rippling.sum(this, heap);
  }
}
