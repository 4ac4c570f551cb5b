package dev.canopy.internal.logic.algebra;

import dev.canopy.internal.logic.proof.Verdict;
import dev.canopy.internal.logic.rewrite.Structures;
import dev.canopy.internal.logic.sat.Equivalence;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.LutNetworkBuilder;
import dev.canopy.internal.netlist.Truth;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.Arrays;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The claim that some literals of one network equal others, which SAT proves on a window. The rows
 * of a divider are too deep to be compared at once, and some of their claims only hold by
 * induction.
 *
 * @param cut literals of the nodes at which the window ends. They count as free inputs, so any
 *     choice is sound.
 * @param assumed literals that an earlier lemma has shown to equal the constant 1
 */
public record Lemma(IntList cut, IntList assumed, IntList given, IntList made) {
  /** That some literals are always 1. */
  public static Lemma ofFacts(IntList cut, IntList assumed, IntList facts) {
    return new Lemma(
        cut, assumed, facts, IntArrayList.toList(facts.intStream().map(any -> Lit.TRUE)));
  }

  /** What a later lemma may assume. */
  IntStream facts() {
    return IntStream.range(0, Math.min(given.size(), made.size()))
        .filter(i -> made.getInt(i) == Lit.TRUE)
        .map(given::getInt);
  }

  /** Whether it follows from its assumptions. False also if it is stopped. */
  boolean holds(LutNetwork network, BooleanSupplier stop) {
    if (given.size() != made.size()) {
      return false;
    }
    IntSet ends = IntOpenHashSet.toSet(cut.intStream().map(Lit::node));
    int[] nodes = network.cone(claims(), ends::contains);
    IntPredicate isFree = node -> node > 0 && (ends.contains(node) || !network.isGate(node));
    LutNetworkBuilder window =
        new LutNetworkBuilder((int) Arrays.stream(nodes).filter(isFree).count());
    Int2IntOpenHashMap literals = new Int2IntOpenHashMap();
    int inputs = 0;
    for (int node : nodes) {
      if (isFree.test(node)) {
        literals.put(node, Lit.of(++inputs));
      } else if (node > 0) {
        literals.put(
            node,
            window.add(
                Arrays.stream(network.fanins(node)).map(literals::get).toArray(),
                network.table(node)));
      }
    }
    IntUnaryOperator inWindow = literal -> literals.get(Lit.node(literal)) ^ (literal & 1);
    long[] and = Truth.of(2, minterm -> minterm == 3);
    int condition =
        assumed
            .intStream()
            .map(inWindow)
            .reduce(Lit.TRUE, (a, b) -> window.add(new int[] {a, b}, and));
    List<int[]> outputs =
        Stream.of(given, made)
            .map(
                side ->
                    side.intStream()
                        .map(
                            literal ->
                                window.add(
                                    new int[] {condition, inWindow.applyAsInt(literal)}, and))
                        .toArray())
            .toList();
    List<Aig> sides = new Structures().decomposeShared(window, outputs);
    return Equivalence.check(sides.get(0), sides.get(1), stop).verdict() == Verdict.EQUIVALENT;
  }

  private IntStream claims() {
    return Stream.of(assumed, given, made).flatMapToInt(IntList::intStream);
  }

  /** All that it names. */
  public IntStream literals() {
    return IntStream.concat(cut.intStream(), claims());
  }

  public Lemma mapped(IntUnaryOperator literals) {
    UnaryOperator<IntList> moved = own -> IntArrayList.toList(own.intStream().map(literals));
    return new Lemma(moved.apply(cut), moved.apply(assumed), moved.apply(given), moved.apply(made));
  }
}
