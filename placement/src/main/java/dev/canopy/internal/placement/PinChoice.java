package dev.canopy.internal.placement;

import dev.canopy.internal.logic.sat.LutFunction;
import dev.canopy.internal.netlist.Cell;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.Names;
import dev.canopy.internal.netlist.Shell;
import dev.canopy.internal.netlist.Truth;
import dev.canopy.internal.targets.ice40.Ice40;
import it.unimi.dsi.fastutil.ints.IntArrays;
import it.unimi.dsi.fastutil.ints.IntList;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.IntUnaryOperator;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;

/**
 * Puts each free LUT's latest fanins on its fastest pins. But nextpnr finds the LUT of a carry by
 * its pins, so no free one may have a carry's input on I3, or its operands on I1 and I2.
 */
final class PinChoice {
  private final PlacedGraph graph;
  private final PlacedTiming timing;
  private final Set<IntList> operands = new HashSet<>();
  private final IntSet operandNodes = new IntOpenHashSet();
  private final IntSet carryInputs = new IntOpenHashSet();

  /** {@code logic} is that of the graph, with the design's sinks. */
  PinChoice(PlacedGraph graph, LutNetwork logic) {
    this.graph = graph;
    timing = new PlacedTiming(graph).update();
    Shell shell = graph.fixtures.given.shell();
    ToIntFunction<String> sinks = Names.places(shell.sinks());
    for (Cell cell :
        shell.cells().stream().filter(own -> own.model().equals("SB_CARRY")).toList()) {
      Map<String, Integer> nodes = new HashMap<>();
      cell.pins().stream()
          .filter(pin -> sinks.applyAsInt(pin.net()) >= 0)
          .forEach(
              pin -> nodes.put(pin.port(), Lit.node(logic.output(sinks.applyAsInt(pin.net())))));
      operands.add(IntList.of(nodes.getOrDefault("I0", 0), nodes.getOrDefault("I1", 0)));
      carryInputs.add(nodes.getOrDefault("CI", 0).intValue());
    }
    operands.remove(IntList.of(0, 0));
    carryInputs.remove(0);
    operands.forEach(operandNodes::addAll);
  }

  boolean feedsCarry(int node) {
    return operandNodes.contains(node);
  }

  /** The LUT with its fanins from I3 down, and the constant on any unused pin before the last. */
  LutFunction of(int node) {
    int[] fanins = graph.layout.luts().fanins(node);
    int[] order = IntStream.range(0, Ice40.K).toArray();
    IntArrays.stableSort(
        order,
        0,
        fanins.length,
        (a, b) ->
            Integer.compare(
                timing.reach(graph.firstEdge[node] + b), timing.reach(graph.firstEdge[node] + a)));
    IntUnaryOperator on = rank -> order[rank] < fanins.length ? fanins[order[rank]] : 0;
    for (int other = 1; other < Ice40.K && carryInputs.contains(on.applyAsInt(0)); other++) {
      IntArrays.swap(order, 0, other);
    }
    for (int other = 2;
        other < Ice40.K && operands.contains(IntList.of(on.applyAsInt(2), on.applyAsInt(1)));
        other++) {
      IntArrays.swap(order, other - 1, other);
    }
    int width =
        1
            + IntStream.range(0, Ice40.K)
                .filter(rank -> order[rank] < fanins.length)
                .max()
                .orElse(-1);
    return new LutFunction(
        IntStream.range(0, width).map(on).toArray(),
        Truth.reordered(graph.layout.luts().table(node), order));
  }
}
