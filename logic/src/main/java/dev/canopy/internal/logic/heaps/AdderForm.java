package dev.canopy.internal.logic.heaps;

import dev.canopy.internal.logic.algebra.Monomial;
import dev.canopy.internal.logic.algebra.Polynomial;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LooseNetwork;
import dev.canopy.internal.netlist.Truth;
import it.unimi.dsi.fastutil.ints.IntAVLTreeSet;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import it.unimi.dsi.fastutil.ints.IntSortedSet;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A design in which each carry that is needed, and its sum, read the inputs of their adder. That it
 * computes the same is a guess. Nodes keep their numbers.
 */
final class AdderForm {
  final LooseNetwork drawn;
  final LooseNetwork graph;
  final List<Adder> adders = new ArrayList<>();

  /** The nodes in use, fanins first. The two results of an adder are neighbours. */
  final int[] order;

  final int[] rank;

  /** The gates that read each node, as far as an output needs them. */
  final IntList[] readers;

  private final int gates;
  private final AdderCandidates found;

  /** By sets of nodes, the result of {@link #exclusion}. */
  private final Map<Monomial, Integer> exclusions = new HashMap<>();

  private final BitSet outputs = new BitSet();
  private final BitSet xors = new BitSet();
  private final Map<Integer, Adder> byResult = new HashMap<>();

  AdderForm(AdderCandidates found) {
    this.found = found;
    drawn = found.drawn;
    gates = found.aig.size();
    graph = new LooseNetwork(drawn);
    Arrays.stream(graph.outputs()).map(Lit::node).forEach(outputs::set);
    found.parities.forEach((node, ways) -> defineParity(node, ways.get(0), found.signatures));
    found
        .adders
        .values()
        .forEach(
            adder -> {
              xors.clear(Lit.node(adder.carry()));
              graph.define(
                  adder.carry(),
                  adder.inputs().toIntArray(),
                  Adder.carryTable(adder.inputs().size()));
            });
    BitSet undone = undoLoops();
    BitSet needed = graph.needed();
    List<Adder> chosen =
        found.adders.values().stream()
            .filter(
                adder ->
                    needed.get(Lit.node(adder.carry())) && !undone.get(Lit.node(adder.carry())))
            .sorted(Comparator.comparing(adder -> !adder.isFull()))
            .filter(this::claim)
            .toList();
    regroup(found, chosen, needed);
    undone.or(undoLoops());
    BitSet used = graph.needed();
    byResult.clear();
    chosen.stream()
        .filter(
            adder -> used.get(Lit.node(adder.carry())) && adder.results().noneMatch(undone::get))
        .filter(this::claim)
        .forEach(adders::add);
    order =
        Arrays.stream(graph.order(graph.outputs()))
            .flatMap(node -> adderOf(node).map(Adder::results).orElseGet(() -> IntStream.of(node)))
            .distinct()
            .toArray();
    rank = new int[graph.size()];
    readers =
        Stream.generate(() -> new IntArrayList(2)).limit(graph.size()).toArray(IntList[]::new);
    for (int i = 0; i < order.length; i++) {
      int node = order[i];
      rank[node] = i;
      Arrays.stream(graph.fanins(node))
          .filter(any -> used.get(node))
          .forEach(fanin -> readers[fanin].add(node));
    }
  }

  private void defineParity(int node, IntList terms, Signatures signatures) {
    IntList literals = IntArrayList.toList(terms.intStream().map(Lit::of));
    graph.define(
        signatures.literal(node, signatures.sum(literals)),
        literals.toIntArray(),
        Adder.sumTable(terms.size()));
    xors.set(node);
  }

  /** A node is the result of one adder at most. */
  private boolean claim(Adder adder) {
    boolean free = adder.results().noneMatch(byResult::containsKey);
    adder.results().filter(any -> free).forEach(node -> byResult.put(node, adder));
    return free;
  }

  /** Lets the XORs read the adders' sums, rather than the terms that those have taken in. */
  private void regroup(AdderCandidates found, List<Adder> chosen, BitSet needed) {
    BitSet taken = new BitSet();
    for (Adder adder : chosen) {
      adder.inputs().intStream().map(Lit::node).forEach(taken::set);
      graph.define(adder.sum(), adder.inputs().toIntArray(), Adder.sumTable(adder.inputs().size()));
    }
    found.parities.forEach(
        (node, ways) ->
            ways.stream()
                .filter(
                    way ->
                        xors.get(node)
                            && !byResult.containsKey(node)
                            && way.intStream()
                                .allMatch(term -> needed.get(term) || byResult.containsKey(term)))
                .filter(
                    way ->
                        way.equals(ways.get(0)) || way.intStream().anyMatch(byResult::containsKey))
                .min(
                    Comparator.comparingLong(
                        way ->
                            way.intStream().filter(taken::get).count()
                                + (way.intStream().anyMatch(term -> readsTaken(term, taken))
                                    ? 1
                                    : 0)))
                .ifPresent(way -> defineParity(node, way, found.signatures)));
  }

  private boolean readsTaken(int node, BitSet taken) {
    return isPlainXor(node) && Arrays.stream(graph.fanins(node)).filter(taken::get).count() > 1;
  }

  /** Returns the nodes that are as drawn again. */
  private BitSet undoLoops() {
    BitSet amid = graph.amidLoops();
    // Each loop has a node that reads a later one, or an added one.
    amid.stream()
        .filter(
            node ->
                node >= gates
                    || Arrays.stream(graph.fanins(node))
                        .noneMatch(fanin -> fanin > node && amid.get(fanin)))
        .boxed()
        .toList()
        .forEach(amid::clear);

    amid.stream().forEach(node -> graph.adopt(node, drawn));
    xors.andNot(amid);
    if (!amid.isEmpty()) {
      amid.or(undoLoops());
    }
    return amid;
  }

  Optional<Adder> adderOf(int node) {
    return Optional.ofNullable(byResult.get(node));
  }

  /** Whether it is a parity, and no adder's sum. */
  boolean isPlainXor(int node) {
    return xors.get(node) && !byResult.containsKey(node);
  }

  /** Its readers, where the outputs count as one. */
  int fanout(int node) {
    return readers[node].size() + (outputs.get(node) ? 1 : 0);
  }

  boolean isOutput(int node) {
    return outputs.get(node);
  }

  /** A new node for values of some nodes that cannot occur together, or 0 if none are known. */
  int exclusion(Monomial nodes) {
    return exclusions.computeIfAbsent(
        nodes,
        any ->
            IntStream.range(0, 1 << nodes.degree())
                .mapToObj(
                    phases ->
                        IntArrayList.toList(
                            IntStream.range(0, nodes.degree())
                                .map(i -> Lit.of(nodes.variable(i)) ^ ((phases >> i) & 1))))
                .filter(literals -> !found.signatures.meet(literals))
                .filter(found.proofs::exclude)
                .findFirst()
                .map(
                    literals -> {
                      long[] all =
                          Truth.of(
                              literals.size(),
                              minterm -> Integer.bitCount(minterm) == literals.size());
                      drawn.add(literals.toIntArray(), all);
                      return graph.add(literals.toIntArray(), all);
                    })
                .orElse(0));
  }

  /** The latest node comes first. */
  IntSortedSet latestFirst() {
    return new IntAVLTreeSet((a, b) -> Integer.compare(rank[b], rank[a]));
  }

  void rewrite(Polynomial polynomial, int node) {
    polynomial.substitute(node, graph.fanins(node), graph.table(node));
  }
}
