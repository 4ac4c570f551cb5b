package dev.canopy.internal.logic.reuse;

import dev.canopy.internal.netlist.CellPaths;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.Shell;
import dev.canopy.internal.netlist.Simulation;
import dev.canopy.internal.netlist.Topological;
import dev.canopy.internal.netlist.Truth;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Guesses which sources of two versions of a design are the same signal. Synthesis numbers its
 * cells anew after any edit, so the output of a carry or the like is known by the functions on its
 * inputs, and by its name only if that fails. A wrong guess costs only the LUTs that rest on it.
 */
public final class SourceMatching {
  /** The counters and line numbers in the names that Yosys makes up. */
  private static final Pattern NUMBERING = Pattern.compile("(?<=[$:])\\d+");

  private SourceMatching() {}

  /** For each source of the earlier design, its place among the present one's, or -1. */
  public static int[] of(
      Shell earlier, LutNetwork earlierLogic, Shell present, LutNetwork presentLogic) {
    int[] places = new int[earlierLogic.inputs()];
    Arrays.fill(places, -1);
    BitSet taken = new BitSet();
    pair(keys(earlier, earlierLogic), keys(present, presentLogic), places, taken);
    pair(lastingNames(earlier), lastingNames(present), places, taken);
    return places;
  }

  /**
   * The sources' names without Yosys's numbering. Those that are then equal are numbered in their
   * order.
   */
  private static List<String> lastingNames(Shell shell) {
    Map<String, Integer> counts = new HashMap<>();
    return shell.sources().stream()
        .map(name -> NUMBERING.matcher(name).replaceAll(""))
        .map(name -> name + " " + counts.merge(name, 1, Integer::sum))
        .toList();
  }

  /** Equal keys are paired in their order. */
  private static <K> void pair(List<K> earlier, List<K> present, int[] places, BitSet taken) {
    Map<K, Deque<Integer>> open = new HashMap<>();
    IntStream.range(0, present.size())
        .filter(source -> !taken.get(source))
        .forEach(
            source ->
                open.computeIfAbsent(present.get(source), any -> new ArrayDeque<>()).add(source));
    for (int source = 0; source < places.length; source++) {
      Deque<Integer> equal = open.get(earlier.get(source));
      if (places[source] < 0 && equal != null && !equal.isEmpty()) {
        places[source] = equal.remove();
        taken.set(places[source]);
      }
    }
  }

  /**
   * Each key is also the source's values in a simulation, from which those of the cells behind it
   * follow.
   */
  private static List<Long> keys(Shell shell, LutNetwork logic) {
    int[][] fanins = IntStream.range(0, logic.size()).mapToObj(logic::fanins).toArray(int[][]::new);
    Map<Integer, CellPaths.Passage> drivers = new HashMap<>();
    for (CellPaths.Passage passage : CellPaths.of(shell, CellPaths.Assumptions.NONE).passages()) {
      int[] read = passage.sinks().intStream().map(sink -> Lit.node(logic.output(sink))).toArray();
      passage
          .sources()
          .intStream()
          .forEach(
              source -> {
                drivers.put(source + 1, passage);
                fanins[source + 1] = read;
              });
    }
    List<String> names = lastingNames(shell);
    long[] values = new long[logic.size()];
    for (int node : Topological.order(fanins, IntStream.range(1, logic.size()).toArray())) {
      CellPaths.Passage cell = drivers.get(node);
      if (logic.isGate(node)) {
        values[node] =
            Truth.evaluate(
                logic.table(node),
                Arrays.stream(fanins[node]).mapToLong(fanin -> values[fanin]).toArray(),
                fanins[node].length);
      } else if (cell != null) {
        values[node] =
            cell.sinks()
                .intStream()
                .mapToLong(sink -> Simulation.value(values, logic.output(sink)))
                .reduce(
                    mixed(cell.model().hashCode(), cell.sources().indexOf(node - 1)),
                    SourceMatching::mixed);
      } else if (node > 0) {
        values[node] = names.get(node - 1).chars().asLongStream().reduce(0, SourceMatching::mixed);
      }
    }
    return Arrays.stream(values, 1, logic.firstGate()).boxed().toList();
  }

  private static long mixed(long hash, long more) {
    return new SplittableRandom(31 * hash + more).nextLong();
  }
}
