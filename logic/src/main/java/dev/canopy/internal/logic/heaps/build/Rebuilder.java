package dev.canopy.internal.logic.heaps.build;

import dev.canopy.internal.logic.algebra.Identity;
import dev.canopy.internal.logic.algebra.Rebuilding;
import dev.canopy.internal.logic.heaps.Heap;
import dev.canopy.internal.logic.heaps.Heaps;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LooseNetwork;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.LutNetworkBuilder;
import dev.canopy.internal.netlist.Truth;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Puts new circuits in the place of a design's heaps. For one thread. */
public final class Rebuilder {
  /**
   * Nothing of it is proved.
   *
   * @param luts the design's other gates, with the LUTs of the new circuits
   * @param loose the same, in which the design's gates have their numbers
   * @param chains as in {@link SumCircuit#chains}, by the literals of {@code loose}
   */
  public record Result(
      Rebuilding step, LutNetwork luts, LooseNetwork loose, List<IntList> chains) {}

  private record Choice(Heap.Form form, SumCircuit circuit, double score) {}

  private final Heaps heaps;
  private final List<IntList> chains = new ArrayList<>();
  private final LooseNetwork both;
  private final LooseNetwork luts;
  private final BitSet needed;
  private final List<Identity> identities = new ArrayList<>();

  private Rebuilder(Heaps heaps) {
    this.heaps = heaps;
    both = new LooseNetwork(heaps.drawn());
    luts = new LooseNetwork(heaps.drawn());
    needed = heaps.adders().needed();
  }

  /** Nothing if the new circuits close a loop, or it is stopped. */
  public static Optional<Result> of(
      Heaps heaps, Function<Heap, Style> styles, BooleanSupplier stop) {
    Rebuilder rebuilder = new Rebuilder(heaps);
    for (Heap heap : heaps.all()) {
      if (stop.getAsBoolean()) {
        return Optional.empty();
      }
      rebuilder.replace(heap, styles.apply(heap));
    }
    return rebuilder.result();
  }

  /**
   * A gate outside may be drawn over a heap's inner gates, and would keep the old circuit alive. It
   * then reads the word.
   */
  private void cutOffOldCircuits() {
    BitSet inner = new BitSet();
    BitSet words = new BitSet();
    identities.forEach(
        own -> {
          own.gates().forEach(inner::set);
          own.given().intStream().map(Lit::node).forEach(words::set);
        });
    inner.andNot(words);
    for (int node : heaps.drawn().order(both.outputs())) {
      if (!words.get(node)
          && !inner.get(node)
          && Arrays.stream(heaps.drawn().fanins(node)).anyMatch(inner::get)) {
        if (needed.get(node)) {
          both.adopt(node, heaps.adders());
          luts.adopt(node, heaps.adders());
        } else {
          inner.set(node);
        }
      }
    }
  }

  private Optional<Result> result() {
    cutOffOldCircuits();
    return Rebuilding.of(both, identities, List.of())
        .flatMap(
            step ->
                luts.sorted()
                    .map(
                        after ->
                            new Result(
                                step, LutNetworkBuilder.cleaned(after.network()), luts, chains)));
  }

  private void replace(Heap heap, Style style) {
    Choice best =
        heap.forms().stream()
            .flatMap(form -> choices(heap, form, style))
            .min(Comparator.comparingDouble(Choice::score))
            .orElseThrow();
    Heap.Form form = best.form();
    int below = form.sum().bits - heap.word().size();
    int[] operands = form.operands().toIntArray();
    int[] literals = luts.append(best.circuit().luts(), operands);
    int[] made = Lit.map(literals, best.circuit().luts().outputs());
    best.circuit()
        .chains()
        .forEach(chain -> chains.add(IntList.of(Lit.map(literals, chain.toIntArray()))));
    IntStream.range(0, heap.word().size())
        .filter(i -> isWanted(heap, i))
        .forEach(i -> luts.equate(heap.word().getInt(i), made[below + i]));
    form.order()
        .intStream()
        .filter(step -> step > 0)
        .forEach(node -> both.adopt(node, heaps.adders()));
    IntList given = new IntArrayList(heap.word());
    int first = both.size();
    if (below > 0) {
      given.add(
          0, Lit.of(both.add(form.lowest().toIntArray(), Truth.of(2, minterm -> minterm == 3))));
    }
    LutNetwork adders = best.circuit().adders();
    IntList word = IntArrayList.wrap(Lit.map(both.append(adders, operands), adders.outputs()));
    IntList order = new IntArrayList(form.order());
    for (int node = both.size() - 1; node >= first; node--) {
      order.add(node);
    }
    identities.add(new Identity(given, word, order));
  }

  private boolean isWanted(Heap heap, int bit) {
    return bit >= 0
        && both.isGate(Lit.node(heap.word().getInt(bit)))
        && needed.get(Lit.node(heap.word().getInt(bit)));
  }

  private Stream<Choice> choices(Heap heap, Heap.Form form, Style style) {
    int below = form.sum().bits - heap.word().size();
    IntList arrivals =
        style.isTimed()
            ? arrivals(form.operands(), style.k())
            : IntList.of(new int[form.operands().size()]);
    int leaves =
        heap.forms().stream().mapToInt(own -> sparedLuts(own, style.k())).max().orElseThrow()
            - sparedLuts(form, style.k());
    return SumCircuit.all(form.sum(), arrivals, bit -> isWanted(heap, bit - below), style).stream()
        .map(
            circuit ->
                new Choice(
                    form,
                    circuit,
                    StrictMath.log(1.0 + leaves + circuit.cells())
                        + style.levelPrice() * StrictMath.log(1.0 + circuit.depth())));
  }

  private static int sparedLuts(Heap.Form form, int k) {
    return form.spared().intStream().map(reads -> (reads + k - 3) / (k - 1)).sum();
  }

  /** An estimate of their levels, with the heaps that have been rebuilt so far. */
  private IntList arrivals(IntList literals, int k) {
    double[] levels = new double[luts.size()];
    double ofGate = StrictMath.log(2) / StrictMath.log(k);
    for (int node : luts.order(literals.toIntArray())) {
      int[] fanins = luts.fanins(node);
      levels[node] =
          Arrays.stream(fanins).mapToDouble(fanin -> levels[fanin]).max().orElse(0)
              + (fanins.length < 2 ? 0 : node < heaps.drawn().size() ? ofGate : 1);
    }
    return IntArrayList.toList(
        literals.intStream().map(literal -> (int) Math.ceil(levels[Lit.node(literal)])));
  }
}
