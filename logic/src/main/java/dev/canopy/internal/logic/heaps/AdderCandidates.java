package dev.canopy.internal.logic.heaps;

import dev.canopy.internal.logic.sums.Majorities;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LooseNetwork;
import dev.canopy.internal.netlist.work.Step;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntComparators;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/**
 * Guesses which gates are the carries of adders. However a sum is drawn, it is a tree of XORs. So
 * each two or three terms of such a tree are taken for the inputs of an adder, and simulation says
 * whether some gate is their carry, be it one of a prefix tree or of a compressor. A sum that the
 * design lacks is added.
 */
final class AdderCandidates {
  private static final int MOST_TERMS = 5;
  private static final int MOST_WAYS = 24;

  /** The design's gates, and the added sums. */
  final LooseNetwork drawn;

  final Signatures signatures;

  /** For each XOR, sets of nodes of which it is the parity. The first is as it is drawn. */
  final Map<Integer, List<IntList>> parities = new TreeMap<>();

  /** By the node of the carry. */
  final Map<Integer, Adder> adders = new TreeMap<>();

  final Aig aig;
  final LocalProofs proofs;
  private final BitSet xors = new BitSet();

  /** The outputs, and the nodes that an XOR reads. */
  private final BitSet terms = new BitSet();

  /** The gates that are drawn as the carry of some literals. */
  private final Map<IntList, Integer> drawnCarries = new HashMap<>();

  /** For each set of nodes that has been tried, the node of its sum, or 0 if it has no carry. */
  private final Map<IntList, Integer> tried = new HashMap<>();

  AdderCandidates(Aig aig, Majorities shapes, Signatures signatures) {
    this.aig = aig;
    this.signatures = signatures;
    drawn = new LooseNetwork(aig.asLuts());
    proofs = new LocalProofs(aig, drawn);
    Arrays.stream(aig.outputs()).map(Lit::node).forEach(terms::set);
    Map<Integer, List<IntList>> sums = new TreeMap<>(shapes.parities);
    sums.keySet().forEach(xors::set);
    addHiddenSums(shapes, sums);
    sums.values().forEach(ways -> ways.forEach(way -> way.intStream().forEach(terms::set)));
    for (int node = aig.firstGate(); node < aig.size(); node++) {
      if (terms.get(aig.fanin0(node)) && terms.get(aig.fanin1(node))) {
        drawnCarries.put(IntList.of(aig.literal0(node), aig.literal1(node)), Lit.of(node));
      }
    }
    for (Majorities.Carry carry : shapes.carries) {
      int phase = carry.literals().getInt(2) & 1;
      drawnCarries.putIfAbsent(
          IntArrayList.toList(carry.literals().intStream().map(literal -> literal ^ phase)),
          Lit.of(carry.gate()) ^ phase);
    }
    sums.forEach(this::explore);
    // A comparison has carries and no sums.
    for (Majorities.Carry carry : shapes.carries) {
      if (!hasFullAdder(carry.gate())) {
        tryAdder(carry.leaves(), 0);
      }
    }
  }

  /**
   * Near the top of a sum, some patterns cannot occur, and so its bits may be drawn with other
   * gates. Some gate still joins the two terms.
   */
  private void addHiddenSums(Majorities shapes, Map<Integer, List<IntList>> sums) {
    BitSet bits = (BitSet) xors.clone();
    shapes.carries.forEach(carry -> bits.set(carry.gate()));
    BitSet results = (BitSet) bits.clone();
    sums.values().forEach(ways -> ways.get(0).intStream().forEach(bits::set));

    for (int gate = aig.firstGate(); gate < aig.size(); gate++) {

      boolean both = bits.get(aig.fanin0(gate)) && bits.get(aig.fanin1(gate));
      if (both || results.get(aig.fanin0(gate)) || results.get(aig.fanin1(gate))) {
        IntList pair = IntList.of(Lit.of(aig.fanin0(gate)), Lit.of(aig.fanin1(gate)));
        long[] values = signatures.sum(pair);
        IntList alike = signatures.find(values);
        int first = gate;
        int sum =
            alike.intStream().anyMatch(xors::get)
                ? 0
                : Lit.node(
                    proofs.sum(
                        alike
                            .intStream()
                            .filter(
                                node ->
                                    both
                                        ? node >= first
                                        : node > first
                                            && (aig.fanin0(node) == first
                                                || aig.fanin1(node) == first))
                            .map(node -> signatures.literal(node, values)),
                        pair,
                        gate));
        if (sum != 0) {
          sums.put(sum, List.of(IntList.of(aig.fanin0(gate), aig.fanin1(gate))));
          xors.set(sum);
          bits.set(sum);
          results.set(sum);
        }
      }
    }
  }

  private boolean hasFullAdder(int carry) {
    return Optional.ofNullable(adders.get(carry)).filter(Adder::isFull).isPresent();
  }

  private void explore(int node, List<IntList> drawnWays) {
    List<IntList> ways = new ArrayList<>(drawnWays);
    for (int i = 0; i < ways.size(); i++) {
      IntList way = ways.get(i);
      if (way.size() <= 3) {
        tryAdder(way, node);
      }
      for (int subset = 3; way.size() > 2 && subset < (1 << way.size()) - 1; subset++) {
        if (Integer.bitCount(subset) == 2 || Integer.bitCount(subset) == 3) {
          IntList some = pick(way, subset);
          int sum = tryAdder(some, 0);
          if (sum != 0 && sum != node) {
            addWay(ways, exchanged(way, some, sum), 2 * MOST_WAYS);
          }
        }
      }
      for (int term : way.toIntArray()) {
        parities
            .getOrDefault(term, List.of())
            .forEach(below -> addWay(ways, exchanged(way, below, term), MOST_WAYS));
      }
    }
    parities.put(node, ways);
  }

  private static IntList pick(IntList nodes, int subset) {
    IntList some = new IntArrayList(3);
    for (int rest = subset; rest != 0; rest &= rest - 1) {
      some.add(nodes.getInt(Integer.numberOfTrailingZeros(rest)));
    }
    return some;
  }

  /** Some terms, with a node in the place of those whose parity it is, or the other way round. */
  private static IntList exchanged(IntList way, IntList some, int parity) {
    IntList all = new IntArrayList(way);
    for (int i = 0; i <= some.size(); i++) {
      int term = i < some.size() ? some.getInt(i) : parity;
      if (!all.rem(term)) {
        all.add(term);
      }
    }
    all.sort(IntComparators.NATURAL_COMPARATOR);
    return all;
  }

  private static void addWay(List<IntList> ways, IntList way, int most) {
    Step.NODE.spend(4);
    if (ways.size() < most && way.size() >= 2 && way.size() <= MOST_TERMS && !ways.contains(way)) {
      ways.add(way);
    }
  }

  /**
   * Returns the node of their sum, or 0 if no gate is their carry. {@code parity} is that node if
   * it is known, or 0.
   */
  private int tryAdder(IntList nodes, int parity) {
    Step.NODE.spend(2);
    Integer known = tried.get(nodes);
    if (known != null && (known != 0 || parity == 0)) {
      return known;
    }
    int sum = 0;
    // A majority is the complement of that of the complements, so it has four phases too.
    for (int phases = 0; phases < 4; phases++) {
      IntList inputs = new IntArrayList(nodes.size());
      for (int i = 0; i < nodes.size(); i++) {
        inputs.add(Lit.of(nodes.getInt(i)) ^ ((phases >> i) & 1));
      }
      int carry = carryOf(inputs, parity);
      if (carry != 0
          && !hasFullAdder(Lit.node(carry))
          && (nodes.size() == 3 || parity != 0 || terms.get(Lit.node(carry)))) {
        long[] values = signatures.sum(inputs);
        sum = sum != 0 ? sum : parity != 0 ? parity : sumOf(inputs, values);
        if (sum != Lit.node(carry)
            && (sum < aig.size() || nodes.size() == 3 || !adders.containsKey(Lit.node(carry)))) {
          adders.put(Lit.node(carry), new Adder(inputs, signatures.literal(sum, values), carry));
        }
      }
    }
    tried.put(nodes, sum);
    return sum;
  }

  /**
   * Its literal, or 0. Few patterns tell a long carry from its upper part, but only the whole goes
   * into a sum.
   */
  private int carryOf(IntList inputs, int parity) {
    Integer exact = drawnCarries.get(inputs);
    if (exact != null) {
      return exact;
    }
    long[] values = signatures.carry(inputs);
    IntList alike = signatures.find(values);
    int[] summed =
        alike
            .intStream()
            .filter(
                node ->
                    terms.get(node)
                        && aig.isGate(node)
                        && node != parity
                        && !inputs.contains(Lit.of(node))
                        && !inputs.contains(Lit.of(node, true)))
            .toArray();
    if (alike.isEmpty() || !isNew(alike, inputs) || summed.length > 1) {
      return parity == 0
          ? 0
          : proofs.carry(
              Arrays.stream(summed).map(node -> signatures.literal(node, values)), inputs, parity);
    }
    int node = summed.length == 1 ? summed[0] : alike.getInt(alike.size() - 1);
    return node >= aig.size() ? 0 : signatures.literal(node, values);
  }

  /** Whether some nodes of one class are gates, and none of an adder's own inputs. */
  private boolean isNew(IntList alike, IntList inputs) {
    return aig.isGate(alike.getInt(0))
        && inputs.intStream().map(Lit::node).noneMatch(alike::contains);
  }

  private int sumOf(IntList inputs, long[] values) {
    IntList alike = signatures.find(values);
    int[] found = alike.intStream().filter(node -> alike.size() == 1 || xors.get(node)).toArray();
    if (found.length == 1
        && isNew(alike, inputs)
        && inputs
            .intStream()
            .map(Lit::node)
            .allMatch(node -> node < found[0] || node >= aig.size())) {
      return found[0];
    }
    signatures.add(values);
    return drawn.add(inputs.toIntArray(), Adder.sumTable(inputs.size()));
  }
}
