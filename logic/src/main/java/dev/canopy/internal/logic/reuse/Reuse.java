package dev.canopy.internal.logic.reuse;

import dev.canopy.internal.logic.rewrite.Structures;
import dev.canopy.internal.logic.sat.Equivalence;
import dev.canopy.internal.netlist.AigBuilder;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.LutNetworkBuilder;
import dev.canopy.internal.netlist.PathRule;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import java.util.Arrays;
import java.util.BitSet;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** The LUTs of an earlier result that are proved to compute signals of a present netlist. */
public final class Reuse {
  private static final int CONFLICTS = 3000;

  private final LutNetwork present;

  /** The earlier LUTs and then the present ones, with the present outputs. */
  private final LutNetwork both;

  /**
   * For each present node, its literal in {@link #both}, and that of an equal earlier LUT or -1.
   */
  private final int[] own;

  private final int[] earlier;

  /**
   * Proves what it can before a stop. LUTs of more than {@code k} inputs are left out, as are those
   * that would give a signal a new path from a guarded input.
   *
   * @param places for each input of the earlier netlist, the present one's, or -1
   */
  public Reuse(
      LutNetwork given,
      int[] places,
      LutNetwork present,
      int k,
      PathRule rule,
      Structures structures,
      BooleanSupplier stop) {
    this.present = present;
    LutNetworkBuilder builder = new LutNetworkBuilder(present.inputs());
    addUsable(given, places, k, builder);
    int earlierNodes = builder.size();

    own = builder.append(present);
    both = builder.buildAll(Lit.map(own, present.outputs()));

    AigBuilder gates = new AigBuilder(present.inputs(), 4 * both.gateCount());
    int[] literals = structures.decompose(both, gates, new SplittableRandom(1));
    int[] merged = Equivalence.merged(gates.build(literals), earlierNodes, CONFLICTS, stop);
    Int2IntOpenHashMap firstOfClass = new Int2IntOpenHashMap();
    IntStream.range(0, earlierNodes)
        .forEach(
            node ->
                firstOfClass.putIfAbsent(
                    Lit.node(merged[node]), Lit.of(node) ^ (merged[node] & 1)));
    earlier =
        Arrays.stream(Lit.map(merged, own))
            .map(
                literal ->
                    firstOfClass.containsKey(Lit.node(literal))
                        ? firstOfClass.get(Lit.node(literal)) ^ (literal & 1)
                        : -1)
            .toArray();
    dropNewPaths(rule.forbidsNothing() ? new int[0] : rule.guardedInputs().stream().toArray());
  }

  private static void addUsable(LutNetwork given, int[] places, int k, LutNetworkBuilder builder) {
    int[] literals = new int[given.size()];
    for (int node = 1; node < given.size(); node++) {
      int[] reads = Arrays.stream(given.fanins(node)).map(fanin -> literals[fanin]).toArray();
      if (!given.isGate(node)) {
        literals[node] = places[node - 1] < 0 ? -1 : Lit.of(places[node - 1] + 1);
      } else {
        literals[node] =
            reads.length > k || Arrays.stream(reads).anyMatch(read -> read < 0)
                ? -1
                : builder.add(reads, given.table(node));
      }
    }
  }

  private void dropNewPaths(int[] guarded) {
    for (int first = 0; first < guarded.length; first += Long.SIZE) {
      long[] reached =
          both.reachedFrom(
              Arrays.copyOfRange(guarded, first, Math.min(guarded.length, first + Long.SIZE)));
      for (int node = present.firstGate(); node < present.size(); node++) {
        if (earlier[node] >= 0
            && (reached[Lit.node(earlier[node])] & ~reached[Lit.node(own[node])]) != 0) {
          earlier[node] = -1;
        }
      }
    }
  }

  /** Whether no earlier LUT computes a present signal. */
  public boolean isEmpty() {
    return Arrays.stream(earlier)
        .noneMatch(literal -> literal >= 0 && both.isGate(Lit.node(literal)));
  }

  /** The part of the netlist's outputs, of those that have logic, which earlier LUTs give whole. */
  public double share() {
    return Arrays.stream(present.outputs())
        .map(Lit::node)
        .filter(present::isGate)
        .map(node -> earlier[node] >= 0 ? 1 : 0)
        .average()
        .orElse(0);
  }

  /**
   * In a netlist of this design, the LUTs outside the cones of the outputs that the earlier result
   * gives.
   */
  public BitSet newIn(LutNetwork network) {
    BitSet old = new BitSet();
    IntStream.range(0, present.outputCount())
        .filter(output -> earlier[Lit.node(present.output(output))] >= 0)
        .forEach(output -> old.set(Lit.node(network.output(output))));
    for (int node = network.size() - 1; network.isGate(node); node--) {
      if (old.get(node)) {
        Arrays.stream(network.fanins(node)).forEach(old::set);
      }
    }
    old.set(0, network.firstGate());
    old.flip(0, network.size());
    return old;
  }

  /** The present netlist with every earlier LUT that fits. */
  public LutNetwork all() {
    return with(node -> true);
  }

  /**
   * The same with those that leave its paths in time.
   *
   * @param arrivals gives the time of each node of a netlist
   * @param slacks those of the present nodes
   */
  public LutNetwork inTime(Function<LutNetwork, int[]> arrivals, int[] slacks) {
    int[] times = arrivals.apply(both);
    return with(
        node -> times[Lit.node(earlier[node])] <= times[Lit.node(own[node])] + slacks[node]);
  }

  private LutNetwork with(IntPredicate taken) {
    LutNetworkBuilder builder = new LutNetworkBuilder(present.inputs());
    int[] old = builder.append(both);
    int[] literals = Lit.tableWithInputs(present.size(), present.inputs());
    for (int node = present.firstGate(); node < present.size(); node++) {
      literals[node] =
          earlier[node] >= 0 && taken.test(node)
              ? Lit.map(old, earlier[node])
              : builder.add(
                  Arrays.stream(present.fanins(node)).map(fanin -> literals[fanin]).toArray(),
                  present.table(node));
    }
    return builder.build(Lit.map(literals, present.outputs()));
  }
}
