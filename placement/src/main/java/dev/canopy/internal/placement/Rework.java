package dev.canopy.internal.placement;

import dev.canopy.internal.logic.mapped.Draft;
import dev.canopy.internal.logic.resub.TwoLuts;
import dev.canopy.internal.logic.sat.LutFunction;
import dev.canopy.internal.netlist.ConeLuts;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.Names;
import dev.canopy.internal.netlist.Topological;
import dev.canopy.internal.targets.Device;
import dev.canopy.internal.targets.ice40.Ice40;
import dev.canopy.internal.targets.timing.Goal;
import dev.canopy.internal.targets.timing.Timing;
import dev.canopy.internal.targets.timing.TimingGraph;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntArrays;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import java.util.function.ToIntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * Remaps along the critical paths of a placement. A LUT takes in the one that makes it late, as one
 * LUT or as two with the late signals on top; or it gets a copy of that one where the wires are
 * shortest. A new LUT pays for a crowded tile, and the result is not yet legal. For one thread.
 */
final class Rework {
  /** The part of the period within which a path counts as critical, at most. */
  private static final double CRITICAL = 0.08;

  /** The picoseconds that a change must gain, and those that one more logic cell must. */
  private static final int LEAST_GAIN = 60;

  private static final int CELL_PRICE = 150;

  /** The part of the possible changes that a round makes, so that rounds differ. */
  private static final double CHANCE = 0.6;

  /**
   * New fanins and a function for a LUT, perhaps with a helper, which it reads as the next node.
   */
  private record Change(LutFunction function, Optional<LutFunction> helper, int tile, int cost) {}

  private final PlacedGraph graph;
  private final PlacedTiming timing;
  private final Slacks slacks;
  private final Device device;
  private final SplittableRandom random;
  private final LutNetwork luts;
  private final int[] prices;
  private final List<LutFunction> functions = new ArrayList<>();
  private final IntArrayList origins;
  private final IntArrayList tiles;
  private final int[] outputs;
  private final BitSet touched = new BitSet();

  /** The timing must be that of the graph. */
  Rework(PlacedGraph graph, PlacedTiming timing, Goal goal, SplittableRandom random) {
    slacks = new Slacks(timing, goal);
    this.graph = graph;
    this.timing = timing;
    this.random = random;
    device = graph.fixtures.device;
    Layout layout = graph.placed();
    luts = layout.luts();
    prices = Tiles.crowding(graph);
    origins = new IntArrayList(layout.origins());
    tiles = new IntArrayList(layout.lutTiles());
    outputs = luts.outputs();
  }

  /** With at most so many more logic cells. */
  Layout run(int spareCells) {
    int window = (int) (CRITICAL * slacks.period * (0.25 + 0.75 * random.nextDouble()));
    IntUnaryOperator slack = node -> slacks.ofSignal(graph.signalOf[node]);
    int[] critical =
        IntStream.range(luts.firstGate(), luts.size())
            .filter(node -> slack.applyAsInt(node) <= window)
            .toArray();
    IntArrays.stableSort(
        critical, (a, b) -> Integer.compare(slack.applyAsInt(a), slack.applyAsInt(b)));
    Map<Integer, LutFunction> changed = new HashMap<>();
    int spare = spareCells;
    for (int node : critical) {
      int late = latestFanin(node);
      if (luts.isGate(late)
          && !touched.get(node)
          && !touched.get(late)
          && random.nextDouble() < CHANCE) {
        boolean frees = graph.readers[graph.signalOf[late]] == 1;
        Optional<Change> best = best(node, late, frees, spare > 0);
        if (best.isPresent()) {
          spare -= (best.get().helper().isPresent() ? 1 : 0) - (frees ? 1 : 0);
          changed.put(node, best.get().function());
          best.get().helper().ifPresent(helper -> add(helper, best.get().tile()));
          touched.set(node);
          touched.set(late, frees);
        }
      }
    }
    copyForFlipFlops(changed, window);
    return rebuilt(changed);
  }

  private int add(LutFunction function, int tile) {
    functions.add(function);
    origins.add(0);
    tiles.add(tile);
    return tiles.size() - 1;
  }

  private int latestFanin(int node) {
    int[] fanins = luts.fanins(node);
    return IntStream.range(0, fanins.length)
        .boxed()
        .max(Comparator.comparingInt(pin -> timing.reach(graph.firstEdge[node] + pin)))
        .map(pin -> fanins[pin])
        .orElse(0);
  }

  private int arrival(int node) {
    return timing.arrivals[graph.signalOf[node]];
  }

  /** When a node of the layout reaches a tile. */
  private int reach(int node, int tile) {
    int signal = graph.signalOf[node];
    int driver = graph.drivers[signal];
    return arrival(node)
        + (driver == Fixtures.NONE ? 0 : device.between(graph.tiles[driver], tile));
  }

  private int through(IntStream reaches) {
    int[] sorted = reaches.sorted().toArray();
    return IntStream.range(0, sorted.length)
        .map(i -> sorted[i] + device.pin(Ice40.K - sorted.length + i))
        .max()
        .orElse(Timing.UNTIMED);
  }

  private Optional<Change> best(int node, int late, boolean frees, boolean mayGrow) {
    int tile = tiles.getInt(node);
    int[] leaves =
        IntStream.concat(Arrays.stream(luts.fanins(node)), Arrays.stream(luts.fanins(late)))
            .filter(leaf -> leaf != late)
            .distinct()
            .toArray();
    IntArrays.stableSort(leaves, (a, b) -> Integer.compare(reach(b, tile), reach(a, tile)));
    long[] table = ConeLuts.table(luts, node, leaves);
    int next = tiles.size();
    List<Change> changes = new ArrayList<>();
    LutFunction merged = LutFunction.reduced(leaves, table);
    if (merged.fanins.length <= Ice40.K) {
      changes.add(
          new Change(
              merged,
              Optional.empty(),
              0,
              through(Arrays.stream(merged.fanins).map(leaf -> reach(leaf, tile)))));
    } else if (frees || mayGrow) {
      IntUnaryOperator named = variable -> variable == leaves.length ? next : leaves[variable];
      UnaryOperator<LutFunction> onNodes =
          own -> new LutFunction(Arrays.stream(own.fanins).map(named).toArray(), own.table);
      for (int count = 1; count < Ice40.K; count++) {
        TwoLuts.of(table, leaves.length, Ice40.K, (1 << count) - 1, random)
            .ifPresent(
                two ->
                    changes.add(
                        placed(
                            onNodes.apply(two.outer()), onNodes.apply(two.helper()), tile, frees)));
      }
      if (!frees) {
        changes.add(placed(function(node).reading(late, next), function(late), tile, false));
      }
    }
    return changes.stream()
        .filter(change -> change.cost() < arrival(node) - LEAST_GAIN)
        .min(Comparator.comparingInt(Change::cost));
  }

  private LutFunction function(int node) {
    return new LutFunction(luts.fanins(node), luts.table(node));
  }

  /**
   * The helper goes where it makes the LUT earliest: around that, or around one of its own fanins.
   */
  private Change placed(LutFunction outer, LutFunction helper, int tile, boolean frees) {
    int next = tiles.size();
    return IntStream.concat(
            IntStream.of(tile),
            Arrays.stream(helper.fanins)
                .map(fanin -> graph.drivers[graph.signalOf[fanin]])
                .filter(cell -> cell != Fixtures.NONE)
                .map(cell -> graph.tiles[cell]))
        .flatMap(near -> Tiles.around(device, near, 1))
        .distinct()
        .mapToObj(
            place -> {
              int ready =
                  through(Arrays.stream(helper.fanins).map(fanin -> reach(fanin, place)))
                      + device.between(place, tile);
              int time =
                  through(
                      Arrays.stream(outer.fanins)
                          .map(fanin -> fanin == next ? ready : reach(fanin, tile)));
              // Among places that are early enough, the nearest.
              return new Change(
                  outer,
                  Optional.of(helper),
                  place,
                  time
                      + prices[place]
                      + device.between(place, tile) / 32
                      + (frees ? 0 : CELL_PRICE));
            })
        .min(Comparator.comparingInt(Change::cost))
        .orElseThrow();
  }

  /**
   * A flip-flop's cell has room for a copy of a LUT that others read too, which saves a wire and a
   * LUT's delay.
   */
  private void copyForFlipFlops(Map<Integer, LutFunction> changed, int window) {
    Fixtures fixtures = graph.fixtures;
    ToIntFunction<Integer> rootOf = Names.places(Arrays.stream(fixtures.rootNets).boxed().toList());
    for (int edge = 0; edge < graph.from.length; edge++) {
      int net = graph.from[edge];
      int root = rootOf.applyAsInt(net);
      if (root >= 0
          && graph.to[edge] < TimingGraph.NOWHERE
          && fixtures.readers.getInt(net) == 1
          && graph.readers[net] > 1
          && fixtures.sites.get(graph.reader[edge]).data() == net
          && slacks.ofEdge(edge) <= window) {
        int node = Lit.node(outputs[root]);
        outputs[root] =
            Lit.of(
                add(changed.getOrDefault(node, function(node)), graph.tiles[graph.reader[edge]]));
        origins.set(Lit.node(outputs[root]), origins.getInt(node));
        origins.set(node, 0);
      }
    }
  }

  private Layout rebuilt(Map<Integer, LutFunction> changed) {
    IntFunction<LutFunction> own =
        node -> node >= luts.size() ? functions.get(node - luts.size()) : changed.get(node);
    int[][] fanins = new int[tiles.size()][];
    Arrays.setAll(
        fanins, node -> own.apply(node) == null ? luts.fanins(node) : own.apply(node).fanins);
    Draft draft = new Draft(luts.inputs());
    int[] literals = Lit.tableWithInputs(fanins.length, luts.inputs());
    IntArrayList order = IntArrayList.toList(IntStream.range(0, luts.firstGate()));
    for (int node : Topological.order(fanins, Arrays.stream(outputs).map(Lit::node).toArray())) {
      if (luts.isGate(node)) {
        order.add(node);
        literals[node] =
            Lit.of(
                draft.add(
                    Arrays.stream(fanins[node]).map(fanin -> Lit.node(literals[fanin])).toArray(),
                    own.apply(node) == null ? luts.table(node) : own.apply(node).table,
                    0));
      }
    }
    return new Layout(
        draft.logic(Lit.map(literals, outputs)),
        IntArrayList.toList(order.intStream().map(origins::getInt)),
        IntArrayList.toList(order.intStream().map(tiles::getInt)),
        graph.placed().siteTiles());
  }
}
