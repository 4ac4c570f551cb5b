package dev.canopy.internal.placement;

import dev.canopy.internal.logic.mapped.Draft;
import dev.canopy.internal.logic.sat.LutFunction;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.LutNetworkBuilder;
import dev.canopy.internal.netlist.Names;
import dev.canopy.internal.netlist.Simulation;
import dev.canopy.internal.netlist.Truth;
import dev.canopy.internal.targets.CarryLuts;
import dev.canopy.internal.targets.InnerLogic;
import dev.canopy.internal.targets.LutLibrary;
import dev.canopy.internal.targets.Objective;
import dev.canopy.internal.targets.Surroundings;
import dev.canopy.internal.targets.Target;
import dev.canopy.internal.targets.TimingAnalysis;
import dev.canopy.internal.targets.family.Family;
import dev.canopy.internal.targets.timing.Timing;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The plain LUTs of a placement as a problem for the usual search. Its LUTs take the mean of their
 * present delays, and all other edges keep theirs. Immutable.
 */
public final class PlacedLogic {
  /** The setup time of an output that ends no path. */
  private static final int ASIDE = -(1 << 24);

  private final PlacedGraph graph;
  private final Slacks slacks;
  private final List<Layout.Lut> luts;
  private final BitSet inLuts = new BitSet();

  // The signal behind each port.
  private final List<Integer> inputs;
  private final List<Integer> outputs;

  /** Its gates are the {@link #luts}. */
  private final LutNetwork given;

  PlacedLogic(PlacedGraph graph, Slacks slacks) {
    this.graph = graph;
    this.slacks = slacks;
    luts = graph.layout.inOrder();
    IntStream.range(0, luts.size()).flatMap(graph::edgesOf).forEach(inLuts::set);
    IntSet made = IntOpenHashSet.toSet(luts.stream().mapToInt(Layout.Lut::output));
    outputs =
        Stream.of(
                otherEdges().map(edge -> graph.ways.get(edge).signal()),
                graph.fixtures.roots.intStream().filter(made::contains),
                graph.layout.flipFlops().stream().mapToInt(Layout.FlipFlop::data))
            .flatMapToInt(own -> own)
            .distinct()
            .sorted()
            .boxed()
            .toList();
    inputs =
        Stream.of(
                outputs.stream().mapToInt(Integer::intValue),
                luts.stream().flatMapToInt(Layout.Lut::inputs),
                otherEdges().map(edge -> graph.ways.get(edge).to()))
            .flatMapToInt(own -> own)
            .filter(signal -> signal >= 0 && !made.contains(signal))
            .distinct()
            .sorted()
            .boxed()
            .toList();
    ToIntFunction<Integer> placeOf =
        Names.places(
            Stream.concat(inputs.stream(), luts.stream().map(Layout.Lut::output)).toList());
    Draft draft = new Draft(inputs.size());
    luts.stream()
        .map(Layout.Lut::function)
        .forEach(
            own ->
                draft.add(
                    Arrays.stream(own.fanins)
                        .map(node -> placeOf.applyAsInt(node - 1) + 1)
                        .toArray(),
                    own.table,
                    0));
    given =
        draft.logic(
            outputs.stream().mapToInt(signal -> Lit.of(placeOf.applyAsInt(signal) + 1)).toArray());
  }

  private IntStream otherEdges() {
    return graph.paths.order().intStream().filter(edge -> !inLuts.get(edge));
  }

  public LutNetwork logic() {
    return LutNetworkBuilder.cleaned(given);
  }

  /** No output may come to read another input, so no signal crosses to another clock. */
  public Target target(Objective objective) {
    ToIntFunction<Integer> inputOf = Names.places(inputs);
    ToIntFunction<Integer> outputOf = Names.places(outputs);
    int[] setups = new int[outputs.size()];
    Arrays.fill(setups, ASIDE);
    List<TimingAnalysis.Arc> arcs = new ArrayList<>();
    otherEdges()
        .forEach(
            edge -> {
              TimedCell.Way way = graph.ways.get(edge);
              int output = outputOf.applyAsInt(way.signal());
              if (way.to() >= 0) {
                arcs.add(
                    new TimingAnalysis.Arc(
                        output, inputOf.applyAsInt(way.to()), graph.delay(edge)));
              } else if (slacks.ofEdge(edge) != Timing.ENDLESS) {
                setups[output] =
                    Math.max(
                        setups[output],
                        (int) slacks.period - slacks.ofEdge(edge) - slacks.arrival(way.signal()));
              }
            });
    int[] arrivals = new int[inputs.size()];
    graph.packed.cells.stream()
        .flatMap(cell -> cell.starts().stream())
        .filter(start -> inputOf.applyAsInt(start.signal()) >= 0)
        .forEach(start -> arrivals[inputOf.applyAsInt(start.signal())] = start.time());
    BitSet registered = new BitSet();
    graph.layout.flipFlops().stream()
        .filter(
            own -> !graph.fixtures.fabric.pairs(2) && !graph.fixtures.roots.contains(own.data()))
        .forEach(own -> registered.set(outputOf.applyAsInt(own.data())));
    int level =
        (int)
            inLuts.stream()
                .filter(edge -> slacks.ofEdge(edge) < slacks.period / 2)
                .map(graph::delay)
                .average()
                .orElse(graph.between(0, 0));
    LutLibrary library =
        LutLibrary.uniform(
            IntStream.rangeClosed(0, Family.K)
                .map(width -> width == 0 ? 0 : CarryLuts.LUT)
                .toArray(),
            width -> level);
    Surroundings around =
        new Surroundings(
            IntArrayList.wrap(arrivals),
            IntArrayList.wrap(setups),
            arcs,
            new CarryLuts(Map.of(), registered, CarryLuts.LUT));
    return InnerLogic.target(InnerLogic.design(logic()), library, Map.of(), around, objective);
  }

  /**
   * The layout with logic that is proved equal to {@link #logic}. Each output keeps a LUT of its
   * own, and a LUT that seems to compute what an old one did takes its place.
   */
  public Layout with(LutNetwork other) {
    LutNetworkBuilder both = new LutNetworkBuilder(inputs.size());
    int[] old = both.append(given);
    int[] present = both.append(other);
    Map<Integer, Layout.Lut> same = new HashMap<>();
    Map<Long, Integer> places = new HashMap<>();
    long[] before = Simulation.signatures(given);
    Set<Integer> ports = Set.copyOf(outputs);
    for (int index = 0; index < luts.size(); index++) {
      places.merge(
          before[given.firstGate() + index], luts.get(index).place(), (a, b) -> Grid.NOWHERE);
      if (!ports.contains(luts.get(index).output())) {
        same.put(old[given.firstGate() + index], luts.get(index));
      }
    }
    Map<Integer, Layout.Lut> byOutput =
        luts.stream().collect(Collectors.toMap(Layout.Lut::output, lut -> lut));
    // For each node, a literal of the signal that stands for it, plus one.
    int[] literals = new int[other.size()];
    IntStream.range(0, inputs.size())
        .forEach(input -> literals[input + 1] = Lit.of(inputs.get(input) + 1));
    IntStream.range(0, outputs.size())
        .filter(
            output ->
                byOutput.containsKey(outputs.get(output))
                    && other.isGate(Lit.node(other.output(output))))
        .forEach(
            output ->
                literals[Lit.node(other.output(output))] =
                    Lit.of(outputs.get(output) + 1, Lit.isComplemented(other.output(output))));
    IntFunction<LutFunction> function =
        literal ->
            other.isGate(Lit.node(literal))
                ? LutFunction.of(
                    Arrays.stream(other.fanins(Lit.node(literal)))
                        .map(fanin -> literals[fanin])
                        .toArray(),
                    Truth.notIf(other.table(Lit.node(literal)), Lit.isComplemented(literal)))
                : LutFunction.of(new int[] {Lit.map(literals, literal)}, Truth.variable(0, 1));
    long[] after = Simulation.signatures(other);
    List<Layout.Lut> made = new ArrayList<>();
    int highest = graph.layout.highest();
    for (int node = other.firstGate(); node < other.size(); node++) {
      if (literals[node] == 0) {
        Layout.Lut twin = same.remove(present[node]);
        int signal = twin != null ? twin.output() : ++highest;
        literals[node] = Lit.of(signal + 1);
        made.add(
            Layout.Lut.of(
                twin != null ? twin.name() : graph.fixtures.name("logic", signal),
                signal,
                function.apply(Lit.of(node)),
                places.getOrDefault(after[node], Grid.NOWHERE)));
      }
    }
    for (int output = 0; output < outputs.size(); output++) {
      Layout.Lut lut = byOutput.get(outputs.get(output));
      if (lut != null) {
        made.add(
            Layout.Lut.of(
                lut.name(), lut.output(), function.apply(other.output(output)), lut.place()));
      }
    }
    Layout layout = graph.layout;
    return new Layout(made, layout.flipFlops(), layout.definitions(), layout.places(), highest)
        .pruned(graph.fixtures.roots, any -> false);
  }
}
