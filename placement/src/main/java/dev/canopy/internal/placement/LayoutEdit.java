package dev.canopy.internal.placement;

import dev.canopy.internal.logic.sat.LutFunction;
import dev.canopy.internal.netlist.circuit.Definition;
import dev.canopy.internal.targets.family.Fabric;
import dev.canopy.internal.targets.family.Family;
import dev.canopy.internal.targets.timing.Timing;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Changes to a layout, with the times that it had before them. So each LUT and flip-flop takes part
 * in one change at most. The result is not yet legal. For one thread.
 */
final class LayoutEdit {
  /** The part of the period within which a path counts as critical, at most. */
  private static final double CRITICAL = 0.08;

  /** The part of the possible changes that a round makes, so that rounds differ. */
  private static final double CHANCE = 0.6;

  /** What a new cell is charged for a full tile, over the delay of the shortest wire. */
  private static final double CROWDING_PRICE = 0.07;

  final PlacedGraph graph;
  final Slacks slacks;
  final Fixtures fixtures;

  // By their outputs.
  final Map<Integer, Layout.Lut> luts = new LinkedHashMap<>();
  final Map<Integer, Layout.FlipFlop> flipFlops = new LinkedHashMap<>();

  final List<Definition> definitions;

  /** The flip-flops that go if nothing reads them. */
  final IntSet spare = new IntOpenHashSet();

  /** The slack up to which a signal is critical. */
  final int window;

  /** The delay of the shortest wire. */
  final int hop;

  /** The cells that may still be added. */
  int room;

  private final SplittableRandom random;
  private final IntSet touched = new IntOpenHashSet();
  private final int[] held;
  private int highest;

  LayoutEdit(PlacedGraph graph, Slacks slacks, int room, SplittableRandom random) {
    this.graph = graph;
    this.slacks = slacks;
    this.room = room;
    this.random = random;
    fixtures = graph.fixtures;
    graph.layout.luts().forEach(this::put);
    graph.layout.flipFlops().forEach(this::put);
    definitions = new ArrayList<>(graph.layout.definitions());
    highest = graph.layout.highest();
    window = (int) (CRITICAL * slacks.period * (0.25 + 0.75 * random.nextDouble()));
    hop = graph.wires.between(1, 0);
    held = new int[fixtures.grid.size()];
    IntStream.range(0, graph.places.length)
        .filter(cell -> fixtures.fabric.counts(graph.packed.cell(cell)))
        .forEach(cell -> held[graph.tile(cell)]++);
  }

  void put(Layout.Lut lut) {
    luts.put(lut.output(), lut);
  }

  void put(Layout.FlipFlop flipFlop) {
    flipFlops.put(flipFlop.output(), flipFlop);
  }

  /** Adds a LUT, and returns its signal. */
  int add(String neighbour, LutFunction function, int tile) {
    int signal = fresh();
    put(Layout.Lut.of(fixtures.name(neighbour, signal), signal, function, Grid.place(tile, 0)));
    return signal;
  }

  int fresh() {
    touched.add(++highest);
    return highest;
  }

  /** Some of the critical ones among some signals, the most critical first. */
  int[] critical(Collection<Integer> signals) {
    return signals.stream()
        .filter(signal -> slacks.ofSignal(signal) <= window && random.nextDouble() < CHANCE)
        .sorted(Comparator.comparingInt(slacks::ofSignal))
        .mapToInt(Integer::intValue)
        .toArray();
  }

  boolean isUntouched(int signal) {
    return !touched.contains(signal);
  }

  void touch(int signal) {
    touched.add(signal);
  }

  int readers(int signal) {
    return graph.packed.readers.get(signal);
  }

  /** When a signal of the layout reaches a tile. */
  int reach(int signal, int tile) {
    int driver = graph.driver(signal);
    return slacks.arrival(signal)
        + (driver == PlacedGraph.NO_CELL ? 0 : graph.between(graph.tile(driver), tile));
  }

  /** When a LUT's output is ready, with the latest signals on the fastest pins. */
  int through(IntStream reaches) {
    int[] sorted = reaches.sorted().toArray();
    return IntStream.range(0, sorted.length)
        .map(i -> sorted[i] + fixtures.fabric.pins().getInt(Family.K - sorted.length + i))
        .max()
        .orElse(Timing.UNTIMED);
  }

  /**
   * Lin, Jagannathan and Cong's price of one more cell in a tile: a charge for each full area
   * around it.
   */
  int crowding(int tile) {
    return (int)
        (CROWDING_PRICE
            * hop
            * IntStream.rangeClosed(0, 2)
                .filter(
                    reach ->
                        fixtures
                            .grid
                            .around(tile, reach)
                            .allMatch(other -> held[other] >= Fabric.COLUMNS))
                .map(reach -> reach + 1)
                .sum());
  }

  Layout build() {
    return new Layout(
            List.copyOf(luts.values()),
            List.copyOf(flipFlops.values()),
            definitions,
            graph.layout.places(),
            highest)
        .pruned(fixtures.roots, own -> spare.contains(own.output()));
  }
}
