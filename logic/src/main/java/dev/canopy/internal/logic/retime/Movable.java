package dev.canopy.internal.logic.retime;

import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.Names;
import dev.canopy.internal.netlist.Shell;
import dev.canopy.internal.netlist.state.FlipFlop;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import java.util.function.ToIntFunction;

/** Finds the flip-flops that may move. */
public final class Movable {

  private final int[] states;
  private final int[] drivers;

  /** For each node, the flip-flop that it is, or -1. */
  private final int[] flipFlopAt;

  private final BitSet movable = new BitSet();

  private Movable(Shell shell, LutNetwork logic, Set<String> held) {
    List<FlipFlop> all = FlipFlop.allOf(shell);
    ToIntFunction<String> sinks = Names.places(shell.sinks());
    states =
        all.stream()
            .map(FlipFlop::output)
            .mapToInt(Names.places(shell.sources()))
            .map(source -> source + 1)
            .toArray();
    drivers =
        all.stream()
            .map(FlipFlop::input)
            .mapToInt(sinks)
            .map(sink -> Lit.node(logic.output(sink)))
            .toArray();
    flipFlopAt = new int[logic.size()];
    Arrays.fill(flipFlopAt, -1);
    for (int i = 0; i < states.length; i++) {
      flipFlopAt[states[i]] = i;
      movable.set(i, !held.contains(all.get(i).output()));
    }
  }

  /**
   * By their places in {@link FlipFlop#allOf}. {@code held} has the nets of those that must stay.
   */
  public static BitSet of(Shell shell, LutNetwork logic, Set<String> held) {
    Movable finder = new Movable(shell, logic, held);
    finder.breakChains();
    return finder.movable;
  }

  /** Holds one flip-flop in each ring without a gate, and one in so many along a shift register. */
  private void breakChains() {
    int[] lengths = new int[states.length];
    IntArrayList open = new IntArrayList();
    for (int first = 0; first < states.length; first++) {
      int at = first;
      for (; at >= 0 && movable.get(at) && lengths[at] == 0; at = flipFlopAt[drivers[at]]) {
        lengths[at] = -1;
        open.push(at);
      }
      if (at >= 0 && lengths[at] < 0) {
        movable.clear(at);
      }
      while (!open.isEmpty()) {
        int next = open.popInt();
        int before = flipFlopAt[drivers[next]];
        lengths[next] = before >= 0 && movable.get(before) ? lengths[before] + 1 : 1;
        if (lengths[next] > RegisterGraph.LONGEST) {
          movable.clear(next);
        }
      }
    }
  }
}
