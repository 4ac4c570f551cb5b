package dev.canopy.internal.logic.sums;

import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LooseNetwork;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.Truth;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntLinkedOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;

/**
 * A graph with a three-way XOR beside each majority, whether or not it had that sum. Its
 * <em>landmarks</em> are the inputs and outputs, the pins of those adders, and the <em>hubs</em>:
 * gates with so many readers that they steer a whole word.
 */
final class AdderGraph {
  /** The most nodes that {@link #near} returns. */
  static final int MOST_NEAR = Integer.SIZE - 1;

  private static final int MOST_BELOW = 22;
  private static final int HUB_FANOUTS = 12;

  /** A landmark with more gates than this between it and the next ones is left as it is. */
  private static final int MOST_BETWEEN = 60;

  private static final long[] SUM = Truth.of(3, minterm -> Integer.bitCount(minterm) % 2 == 1);

  final LutNetwork network;

  /** The literal here of each node of the given graph. */
  final int[] literals;

  final BitSet sums = new BitSet();
  final BitSet hubs = new BitSet();
  final BitSet landmarks = new BitSet();

  /** For a landmark, the nearest landmarks that it reads, and those that so read it. */
  private final int[][] below;

  private final IntArrayList[] above;
  private final List<Majorities.Carry> carries;

  AdderGraph(Aig aig, List<Majorities.Carry> carries) {
    this.carries = carries;
    literals = new int[aig.size()];
    network = withSums(aig.asLuts(), carries);
    int[] fanouts = aig.fanoutCounts();
    for (int node = aig.firstGate(); node < aig.size(); node++) {
      hubs.set(here(node), fanouts[node] >= HUB_FANOUTS);
    }
    landmarks.set(0, network.firstGate());
    landmarks.or(hubs);
    landmarks.or(sums);
    Arrays.stream(network.outputs()).forEach(output -> landmarks.set(Lit.node(output)));
    carries.forEach(carry -> landmarks.set(here(carry.gate())));
    sums.stream().flatMap(sum -> Arrays.stream(network.fanins(sum))).forEach(landmarks::set);

    below = new int[network.size()][0];
    above = new IntArrayList[network.size()];
    landmarks.stream().forEach(this::link);
  }

  /**
   * The same logic, in which each carry follows from its sum if that is {@code wanted}. Those sums
   * are then in use, so that a checker finds them.
   */
  LutNetwork withSumsInUse(BitSet wanted) {
    Map<IntList, Integer> byLeaves = new HashMap<>();
    sums.stream()
        .filter(wanted::get)
        .forEach(sum -> byLeaves.put(IntList.of(network.fanins(sum)), sum));
    LooseNetwork logic = new LooseNetwork(network);
    for (Majorities.Carry carry : carries) {
      int[] inputs = Lit.map(literals, carry.literals().toIntArray());
      Integer sum = byLeaves.get(IntArrayList.toList(Arrays.stream(inputs).map(Lit::node)));
      if (sum != null) {
        inputs[2] = Lit.of(sum, true) ^ ((inputs[0] ^ inputs[1] ^ inputs[2]) & 1);
        logic.define(
            literals[carry.gate()], inputs, Truth.of(3, minterm -> Integer.bitCount(minterm) > 1));
      }
    }
    return logic.sorted().orElseThrow().network();
  }

  private int here(int node) {
    return Lit.node(literals[node]);
  }

  /** A sum comes right after its last leaf, and so before the carry and the next sum. */
  private LutNetwork withSums(LutNetwork gates, List<Majorities.Carry> carries) {
    Map<Integer, List<IntList>> byLastLeaf =
        carries.stream()
            .map(Majorities.Carry::leaves)
            .distinct()
            .collect(Collectors.groupingBy(leaves -> leaves.getInt(2)));
    List<int[]> fanins = new ArrayList<>();
    List<long[]> tables = new ArrayList<>();
    for (int node = 0; node < gates.size(); node++) {
      literals[node] = Lit.of(fanins.size());
      fanins.add(Arrays.stream(gates.fanins(node)).map(this::here).toArray());
      tables.add(gates.table(node));
      int first = node == gates.inputs() ? 0 : node;
      for (int last = first; last <= node && node >= gates.inputs(); last++) {
        for (IntList leaves : byLastLeaf.getOrDefault(last, List.of())) {
          sums.set(fanins.size());
          fanins.add(leaves.intStream().map(this::here).toArray());
          tables.add(SUM);
        }
      }
    }
    return new LutNetwork(
        gates.inputs(),
        fanins.toArray(new int[0][]),
        tables.toArray(new long[0][]),
        Lit.map(literals, gates.outputs()));
  }

  private void link(int landmark) {
    above[landmark] = new IntArrayList();
    IntArrayList seen = IntArrayList.of(network.fanins(landmark).clone());
    for (int i = 0; i < seen.size(); i++) {
      if (seen.size() > MOST_BETWEEN) {
        return;
      }
      if (!landmarks.get(seen.getInt(i))) {
        for (int fanin : network.fanins(seen.getInt(i))) {
          if (!seen.contains(fanin)) {
            seen.add(fanin);
          }
        }
      }
    }
    below[landmark] = seen.intStream().filter(landmarks::get).toArray();
    for (int node : below[landmark]) {
      if (isLocal(node)) {
        above[node].add(landmark);
      }
    }
  }

  private boolean isLocal(int node) {
    return network.isGate(node) && !hubs.get(node);
  }

  /** The nearest landmarks below one, and earlier ones beside it that read only those. */
  int[] near(int landmark, IntPredicate wantedBeside) {
    IntArrayList cone = IntArrayList.of(landmark);
    for (int i = 0; i < cone.size(); i++) {
      int node = cone.getInt(i);
      if ((i == 0 || isLocal(node)) && cone.size() + below[node].length <= MOST_BELOW) {
        Arrays.stream(below[node]).filter(next -> !cone.contains(next)).forEach(cone::add);
      }
    }
    cone.removeInt(0);
    IntLinkedOpenHashSet near = new IntLinkedOpenHashSet(cone);
    for (int i = 0; i < cone.size(); i++) {
      IntArrayList readers = above[cone.getInt(i)];
      for (int j = 0; j < readers.size() && near.size() < MOST_NEAR; j++) {
        int reader = readers.getInt(j);
        if (reader < landmark
            && wantedBeside.test(reader)
            && Arrays.stream(below[reader]).allMatch(near::contains)) {
          near.add(reader);
        }
      }
    }
    return near.toIntArray();
  }
}
