package dev.canopy.internal.memories;

import dev.canopy.internal.logic.Closure;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.targets.Memory;
import it.unimi.dsi.fastutil.ints.Int2IntMap;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * The inputs that SMAP gives an array: cuts of a seed's cone that hold as much as they can. As in
 * FlowPack, it takes the least cut that is nearest to the inputs, moves one of its nodes inside,
 * and goes on for as long as the cut fits.
 */
final class SeedCuts {
  /** The gates of a cone among which cuts are looked for. Its whole support is tried as well. */
  private static final int MOST_GATES = 100;

  private final Frames frames;
  private final Memory memory;

  /**
   * For each node, the sources that it depends on; too many of them if it has no array's inputs.
   */
  private final int[][] supports;

  SeedCuts(Frames frames, Memory memory) {
    this.frames = frames;
    this.memory = memory;
    LutNetwork graph = frames.graph;
    supports = new int[graph.size()][];
    for (int node = 0; node < supports.length; node++) {
      supports[node] =
          !graph.isGate(node)
              ? new int[] {node}
              : Arrays.stream(graph.fanins(node))
                  .flatMap(fanin -> Arrays.stream(supports[fanin]))
                  .sorted()
                  .distinct()
                  .limit(memory.mostInputs() + 1L)
                  .toArray();
    }
  }

  /** At most one for each width of the words, and the support. Each is in rising order. */
  Collection<IntList> of(int seed, SplittableRandom random) {
    LutNetwork graph = frames.graph;
    IntArrayList cone = IntArrayList.of(seed);
    Int2IntOpenHashMap places = new Int2IntOpenHashMap(new int[] {seed}, new int[] {0});
    BitSet opened = new BitSet();
    BitSet inside = new BitSet();
    for (int i = 0; i < cone.size(); i++) {
      int node = cone.getInt(i);
      inside.set(i, i == 0 || !frames.isFirstFrame(node));
      if (graph.isGate(node) && (i < MOST_GATES || inside.get(i))) {
        opened.set(i);
        for (int fanin : graph.fanins(node)) {
          if (!places.containsKey(fanin)) {
            places.put(fanin, cone.size());
            cone.add(fanin);
          }
        }
      }
    }
    Map<Integer, IntList> byWidth = new TreeMap<>();
    for (int[] cut = leastCut(cone, places, opened, inside);
        cut.length <= memory.mostInputs();
        cut = leastCut(cone, places, opened, inside)) {
      byWidth.put(
          memory.width(cut.length),
          IntArrayList.toList(Arrays.stream(cut).map(cone::getInt).sorted()));
      int[] gates = Arrays.stream(cut).filter(opened::get).toArray();
      if (gates.length == 0) {
        break;
      }
      inside.set(gates[random.nextInt(gates.length)]);
    }
    if (supports[seed].length <= memory.mostInputs()) {
      byWidth.put(0, IntArrayList.wrap(supports[seed]));
    }
    return byWidth.values();
  }

  /**
   * Place p has the vertices 2p, for "not inside", and 2p + 1, for "read by nothing inside". A node
   * of the cut has the first in the closure, and not the second.
   */
  private int[] leastCut(IntList cone, Int2IntMap places, BitSet opened, BitSet inside) {
    int[] weights = new int[2 * cone.size()];
    for (int place = 0; place < cone.size(); place++) {
      weights[2 * place] = inside.get(place) ? Integer.MAX_VALUE : opened.get(place) ? 1 : 0;
      weights[2 * place + 1] = -1;
    }
    Closure closure = new Closure(weights);
    opened.stream()
        .forEach(
            place -> {
              for (int fanin : frames.graph.fanins(cone.getInt(place))) {
                closure.require(2 * places.get(fanin) + 1, 2 * place);
              }
              closure.require(2 * place + 1, 2 * place);
            });
    BitSet outside = closure.lightest();
    return IntStream.range(0, cone.size())
        .filter(
            place -> !outside.get(2 * place + 1) && (!opened.get(place) || outside.get(2 * place)))
        .toArray();
  }
}
