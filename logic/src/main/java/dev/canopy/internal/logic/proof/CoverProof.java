package dev.canopy.internal.logic.proof;

import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.Limits;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.LutNetworkBuilder;
import dev.canopy.internal.netlist.Simulation;
import dev.canopy.internal.netlist.Truth;
import dev.canopy.internal.netlist.work.Step;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import java.util.function.IntFunction;

/**
 * Proves a LUT network equivalent to the graph that it covers, with one truth table for each LUT.
 * The cuts and literals are only claims: false ones make the proof fail.
 */
public final class CoverProof {
  private final Aig graph;
  private final LutNetwork network;

  /** The network's literal for each node of the graph that is proved to have one, else -1. */
  private final int[] proved;

  private final int[] seenAt;
  private final long[] values;
  private final IntArrayList cone = new IntArrayList();
  private final long[] pins = new long[Limits.WIDEST_LUT];

  private CoverProof(Aig graph, LutNetwork network) {
    this.graph = graph;
    this.network = network;
    proved = Lit.tableWithInputs(graph.size(), graph.inputs());
    Arrays.fill(proved, graph.firstGate(), graph.size(), -1);
    seenAt = new int[graph.size()];
    values = new long[graph.size()];
  }

  /**
   * Whether the claims hold and account for every output.
   *
   * @param cutOf the leaves of each root of the cover; none for any other gate
   * @param literals the network's literal that each root is said to equal
   */
  public static boolean holds(
      Aig graph, IntFunction<int[]> cutOf, LutNetwork network, int[] literals) {
    CoverProof proof = new CoverProof(graph, network);
    for (int root = graph.firstGate(); root < graph.size(); root++) {
      int[] leaves = cutOf.apply(root);
      if (leaves.length > 0) {
        Step.TABLE.spend(1);
        if (!proof.collectCone(root, leaves) || !proof.equalsCone(root, leaves, literals[root])) {
          return false;
        }
        proof.proved[root] = literals[root];
      }
    }
    return Arrays.equals(Lit.map(proof.proved, graph.outputs()), network.outputs());
  }

  /** Returns whether the leaves are all proved, and cut the root off. */
  private boolean collectCone(int root, int[] leaves) {
    for (int leaf : leaves) {
      if (proved[leaf] < 0) {
        return false;
      }
      seenAt[leaf] = root;
    }
    cone.clear();
    cone.add(root);
    for (int i = 0; i < cone.size(); i++) {
      if (!graph.isGate(cone.getInt(i))) {
        return false;
      }
      for (int side = 0; side < 2; side++) {
        int fanin = graph.faninNode(cone.getInt(i), side);
        if (seenAt[fanin] != root) {
          seenAt[fanin] = root;
          cone.add(fanin);
        }
      }
    }
    Arrays.sort(cone.elements(), 0, cone.size());
    return true;
  }

  /** Tries every value of the signals that the leaves became. */
  private boolean equalsCone(int root, int[] leaves, int literal) {
    int[] reads = new int[leaves.length];
    for (int i = 0; i < reads.length; i++) {
      reads[i] = proved[leaves[i]];
    }
    int[] signals = LutNetworkBuilder.distinctNodes(reads);
    int node = Lit.node(literal);
    int[] fanins = network.fanins(node);
    // A leaf that is itself a LUT over the other leaves can be the result in either role.
    boolean asWire = node == 0 || Arrays.binarySearch(signals, node) >= 0;
    boolean asLut = network.isGate(node);
    for (int fanin : fanins) {
      asLut &= Arrays.binarySearch(signals, fanin) >= 0;
    }
    for (int word = 0; word < Truth.words(signals.length); word++) {
      for (int i = 0; i < reads.length; i++) {
        values[leaves[i]] = pattern(signals, Lit.node(reads[i]), word) ^ Lit.mask(reads[i]);
      }
      for (int i = 0; i < cone.size(); i++) {
        int gate = cone.getInt(i);
        values[gate] =
            Simulation.value(values, graph.literal0(gate))
                & Simulation.value(values, graph.literal1(gate));
      }
      long expected = values[root] ^ Lit.mask(literal);
      for (int i = 0; asLut && i < fanins.length; i++) {
        pins[i] = pattern(signals, fanins[i], word);
      }
      asWire = asWire && pattern(signals, node, word) == expected;
      asLut = asLut && Truth.evaluate(network.table(node), pins, fanins.length) == expected;
    }
    return asWire || asLut;
  }

  private static long pattern(int[] signals, int node, int word) {
    return node == 0 ? 0 : Truth.variableWord(Arrays.binarySearch(signals, node), word);
  }
}
