package dev.canopy.internal.placement;

import dev.canopy.internal.logic.mapped.Draft;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.LutNetworkBuilder;
import dev.canopy.internal.netlist.MappedDesign;
import dev.canopy.internal.netlist.Names;
import dev.canopy.internal.netlist.Simulation;
import dev.canopy.internal.netlist.Truth;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;

/**
 * Makes a layout of other logic for the same design. A LUT that seems to compute what an old one
 * did takes its tile.
 */
final class Adoption {

  private Adoption() {}

  /**
   * {@code logic} has the design's sources and sinks. Nothing if it reads a source that it may not.
   */
  static Optional<Layout> of(Fixtures fixtures, Layout old, LutNetwork logic) {
    LutNetwork plain =
        MappedDesign.of(fixtures.given.shell(), List.of(), logic, literal -> -1).logic();
    Draft draft = new Draft(plain.inputs());
    IntStream.range(plain.firstGate(), plain.size())
        .forEach(node -> draft.add(plain.fanins(node), plain.table(node), 0));
    ToIntFunction<Integer> sinkOf =
        Names.places(Arrays.stream(fixtures.given.logic().outputs()).boxed().toList());
    BitSet claimed = new BitSet();
    int[] outputs = new int[fixtures.roots.length];
    for (int root = 0; root < outputs.length; root++) {
      int literal = plain.output(sinkOf.applyAsInt(Lit.of(fixtures.roots[root])));
      int node = Lit.node(literal);
      if (node == 0) {
        node = draft.add(new int[0], Truth.of(0, minterm -> literal == Lit.TRUE), 0);
      } else if (!plain.isGate(node)) {
        node = draft.add(new int[] {node}, Truth.variable(0, 1), 0);
      } else if (claimed.get(node)) {
        node = draft.add(plain.fanins(node), plain.table(node), 0);
      }
      claimed.set(node);
      outputs[root] = Lit.of(node);
    }
    LutNetwork luts = draft.logic(outputs);
    Layout layout =
        new Layout(luts, origins(fixtures, luts), tiles(old, luts), old.siteTiles()).pruned();
    boolean allowed =
        IntStream.range(0, layout.luts().size())
            .flatMap(node -> Arrays.stream(layout.luts().fanins(node)))
            .allMatch(
                fanin -> luts.isGate(fanin) || fixtures.sourceNets[fanin - 1] != Fixtures.NONE);
    return allowed ? Optional.of(layout) : Optional.empty();
  }

  /** Those of the roots, and of the LUTs that are built as given ones are. */
  private static IntList origins(Fixtures fixtures, LutNetwork luts) {
    LutNetworkBuilder builder = new LutNetworkBuilder(luts.inputs());
    int[] given = builder.append(fixtures.given.logic());
    Int2IntOpenHashMap free = new Int2IntOpenHashMap();
    IntStream.range(luts.firstGate(), given.length).forEach(node -> free.put(given[node], node));
    Arrays.stream(fixtures.roots).forEach(root -> free.remove(given[root]));
    int[] origins = builder.append(luts);
    BitSet roots = new BitSet();
    Arrays.stream(luts.outputs()).map(Lit::node).forEach(roots::set);
    Arrays.setAll(
        origins,
        node -> !luts.isGate(node) ? node : roots.get(node) ? 0 : free.remove(origins[node]));
    IntStream.range(0, fixtures.roots.length)
        .forEach(root -> origins[Lit.node(luts.output(root))] = fixtures.roots[root]);
    return IntArrayList.wrap(origins);
  }

  private static IntList tiles(Layout old, LutNetwork luts) {
    long[] before = Simulation.signatures(old.luts());
    Map<Long, Integer> places = new HashMap<>();
    for (int node = luts.firstGate(); node < before.length; node++) {
      places.merge(before[node], old.lutTiles().getInt(node), (a, b) -> Layout.NOWHERE);
    }
    return IntArrayList.toList(
        Arrays.stream(Simulation.signatures(luts))
            .mapToInt(signature -> places.getOrDefault(signature, Layout.NOWHERE)));
  }
}
