package dev.canopy.internal.netlist.rules;

import dev.canopy.internal.netlist.Topological;
import dev.canopy.internal.netlist.state.FlipFlop;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;

/**
 * Finds the flip-flops that may miss their first clock edges. All that such a one affects is a
 * function of the last few values of the input ports, and so only starts later. Anywhere else a
 * loop or a memory would keep the error, or would run on and be out of step.
 */
final class StartUp {
  private StartUp() {}

  /**
   * The nodes that must work from the first edge on. {@code sensitive} are those that must not
   * glitch.
   */
  static BitSet punctual(Wiring wiring, BitSet sensitive) {
    int size = wiring.logic.size();
    IntArrayList[] fanins =
        IntStream.range(0, size)
            .mapToObj(node -> IntArrayList.wrap(wiring.fanins(node)))
            .toArray(IntArrayList[]::new);
    wiring.clockedPins.forEach(
        pin -> pin.driven().intStream().forEach(node -> fanins[node].add(pin.node())));
    BitSet remembers = new BitSet();
    wiring.launched.keySet().forEach(node -> remembers.set(node, !wiring.fromPorts.get(node)));
    FlipFlop.allOf(wiring.shell).forEach(own -> remembers.clear(wiring.node(own.output())));
    wiring.unknown.keySet().forEach(remembers::set);
    // A memory is a loop of its own.
    remembers.stream().forEach(node -> fanins[node].add(node));
    int[][] graph = Arrays.stream(fanins).map(IntArrayList::toIntArray).toArray(int[][]::new);
    int[] roots =
        IntStream.concat(Topological.behindLoops(graph).stream(), sensitive.stream()).toArray();
    BitSet punctual = new BitSet();
    Arrays.stream(Topological.order(graph, roots)).forEach(punctual::set);
    return punctual;
  }
}
