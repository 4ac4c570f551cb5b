package dev.canopy.internal.placement;

import dev.canopy.internal.logic.Metropolis;
import dev.canopy.internal.logic.mapped.Pace;
import dev.canopy.internal.targets.Device;
import dev.canopy.internal.targets.family.Fabric;
import dev.canopy.internal.targets.timing.Criticality;
import dev.canopy.internal.targets.timing.Goal;
import dev.canopy.internal.targets.timing.Prices;
import dev.canopy.internal.targets.timing.Timing;
import java.util.Arrays;
import java.util.Comparator;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Moves the cells of a legal placement, carry chains too. An edge costs its delay by its recent
 * share of the cost of time, and a little by its length, which keeps the design routable. For one
 * thread.
 */
final class Annealer {

  /** Moves that count as one step. */
  private static final int STEP = 32;

  /**
   * What a tile of length costs on all edges together, in the delays of so many tiles on the
   * critical paths.
   */
  private static final double LENGTH_PRICE = 2;

  // Temperatures, in tiles of length on one edge.
  private static final double HOTTEST = 150;
  private static final double COLDEST = 0.1;

  /** The softness of the period at the full heat, over that at the end. */
  private static final double SOFTEST = 2.4;

  /** What a timing analysis leaves of the earlier shares. */
  private static final double MEMORY = 0.96;

  private static final double MOVES_PER_UNIT = 3;

  /** The part of the moves that start at a cell by its criticality. */
  private static final double FOCUS = 0.3;

  /** The tiles that a cell may jump at the full heat. */
  private static final double REACH = 8;

  /** One move in so many takes a whole tile or a pair of columns. */
  private static final int WIDE_MOVES = 16;

  /** A unit with more ends of edges is tried less often, since each try costs more. */
  private static final int USUAL_ENDS = 16;

  /** From this heat down, the best placement is kept. */
  private static final double WATCHED = 0.3;

  // The rounds between two looks at the goal, unless the heat is below COLD, and between two
  // choices of pins.
  private static final int ROUNDS_FOR_GOAL = 4;
  private static final double COLD = 0.03;
  private static final int ROUNDS_FOR_PINS = 16;

  private final PlacedGraph graph;
  private final Grid grid;
  private final Shifts shifts;
  private final SplittableRandom random;
  private final float[] lengths;

  /** The units that moves start at: all that may move, and then some critical ones. */
  private final int[] picks;

  private final int movable;

  /** For each unit, the ends of its edges. */
  private final int[] loads;

  // Cell c has the ends of edges from firstEnd[c] on, each with its edge, the cell at its other
  // end, and its prices.
  private final int[] firstEnd;
  private final int[] edgeOf;
  private final int[] otherOf;
  private final float[] weights;
  private final float[] lengthPrices;
  private final double unit;
  private final double crowdingPrice;

  // The block RAMs, and the tiles that they can take.
  private final int[] memories;
  private final int[] memoryTiles;

  // The pins that wires lead to, in each cell and in each tile.
  private final int[] pins;
  private final int[] crowds;

  Annealer(PlacedGraph graph, Tiles tiles, SplittableRandom random) {
    this.graph = graph;
    this.random = random;
    grid = graph.fixtures.grid;
    shifts = new Shifts(graph, tiles);
    lengths = grid.byDifference(Integer::sum);
    int[] units =
        IntStream.range(0, shifts.movable.length).filter(own -> shifts.movable[own]).toArray();
    movable = units.length;
    memories = IntStream.range(0, graph.places.length).filter(graph.packed::isMemory).toArray();
    memoryTiles = graph.fixtures.memories.keySet().stream().mapToInt(Integer::intValue).toArray();
    picks = Arrays.copyOf(units, (int) (movable / (1 - FOCUS)));
    int[] edges =
        IntStream.range(0, graph.ways.size())
            .filter(
                edge ->
                    graph.drivers.getInt(edge) != PlacedGraph.NO_CELL
                        && shifts.unitOf[graph.drivers.getInt(edge)]
                            != shifts.unitOf[graph.readers.getInt(edge)])
            .toArray();
    firstEnd = new int[graph.places.length + 1];
    for (int edge : edges) {
      firstEnd[graph.readers.getInt(edge)]++;
      firstEnd[graph.drivers.getInt(edge)]++;
    }
    Arrays.parallelPrefix(firstEnd, Integer::sum);
    loads =
        graph.packed.units.stream()
            .mapToInt(
                cells ->
                    cells
                        .intStream()
                        .map(cell -> firstEnd[cell] - (cell == 0 ? 0 : firstEnd[cell - 1]))
                        .sum())
            .toArray();
    edgeOf = new int[2 * edges.length];
    otherOf = new int[edgeOf.length];
    weights = new float[edgeOf.length];
    lengthPrices = new float[edgeOf.length];
    unit =
        LENGTH_PRICE
            * graph.fixtures.fabric.device().time(Device.Time.PER_TILE)
            / Math.max(1, edges.length);
    crowdingPrice = unit * graph.fixtures.fabric.device().grade.placement("crowding");
    pins = new int[graph.places.length];
    crowds = new int[grid.size()];
    Arrays.setAll(
        pins,
        cell ->
            (int)
                graph.packed.cells.get(cell).ways().stream()
                    .map(TimedCell.Way::signal)
                    .distinct()
                    .count());
    IntStream.range(0, pins.length).forEach(cell -> crowds[graph.tile(cell)] += pins[cell]);
    for (int edge : edges) {
      addEnd(graph.readers.getInt(edge), graph.drivers.getInt(edge), edge);
      addEnd(graph.drivers.getInt(edge), graph.readers.getInt(edge), edge);
    }
  }

  /** The readers of a net share its wires. */
  private void addEnd(int cell, int other, int edge) {
    int end = --firstEnd[cell];
    edgeOf[end] = edge;
    otherOf[end] = other;
    lengthPrices[end] =
        (float)
            (2
                * unit
                / Math.sqrt(Math.max(1, graph.packed.readers.get(graph.ways.get(edge).signal()))));
  }

  /**
   * Cools from a heat between 0 and 1, and leaves the best placement in the graph. Returns the
   * steps.
   */
  long run(double heat, Pace pace, Goal goal) {
    int[] best = graph.places.clone();
    double least = goal.cost(graph.timing(goal.softness()));
    double softness =
        graph.fixtures.fabric.device().grade.placement("softness")
            * graph.fixtures.fabric.device().grade.softness();
    long steps = 0;
    int round = 0;
    double[] gradient = {};
    for (double done = pace.done(0); done < 1 && movable > 0; done = pace.done(steps), round++) {
      double left = heat * (1 - done);
      if (round % ROUNDS_FOR_GOAL == 0 || left < COLD) {
        Timing judged = graph.timing(goal.softness());
        gradient = goal.gradient(judged);
        if (left < WATCHED && goal.cost(judged) < least && goal.admits(judged)) {
          least = goal.cost(judged);
          best = graph.places.clone();
        }
        if (round % ROUNDS_FOR_PINS == 0) {
          graph.choosePins(judged);
        }
      }
      weigh(
          gradient,
          Math.max(goal.softness(), softness * (1 + left * (SOFTEST - 1))),
          round == 0 ? 0 : MEMORY);
      double temperature = unit * COLDEST * StrictMath.pow(HOTTEST / COLDEST, left);
      int reach = 1 + (int) (REACH * left);
      for (int memory : memories) {
        moveMemory(memory, temperature);
      }
      for (int moves = 0; moves < MOVES_PER_UNIT * picks.length; moves += STEP, steps++) {
        for (int i = 0; i < STEP; i++) {
          move(reach, temperature);
        }
      }
    }
    System.arraycopy(best, 0, graph.places, 0, best.length);
    if (steps > 0) {
      graph.choosePins(graph.timing(goal.softness()));
    }
    return steps;
  }

  /** The groups share the weight as they do the gradient. */
  private void weigh(double[] gradient, double softness, double kept) {
    Timing soft = graph.timing(softness);
    Criticality criticality = new Criticality(soft, Prices.of(soft, gradient));
    double all = Math.max(Double.MIN_NORMAL, softness * Arrays.stream(gradient).sum());
    double sum = 0;
    for (int end = 0; end < weights.length; end++) {
      weights[end] =
          (float) (kept * weights[end] + (1 - kept) * criticality.cost(edgeOf[end]) / all);
      sum += weights[end];
    }
    // One sweep draws the critical picks by their weights.
    double spacing = sum / Math.max(1, picks.length - movable);
    double due = spacing * random.nextDouble();
    int pick = movable;
    for (int end = 0; end < weights.length; end++) {
      for (due -= weights[end]; due < 0 && pick < picks.length; due += spacing) {
        picks[pick++] = shifts.unitOf[otherOf[end]];
      }
    }
  }

  /** To a tile nearby, or beside a neighbour. */
  private void move(int reach, double temperature) {
    long first = random.nextLong();
    int own = picks[below(picks.length, (int) (first >>> 40), 24)];
    if (below(loads[own], (int) (first >>> 24), 16) > USUAL_ENDS) {
      return;
    }
    int cell =
        shifts
            .members[
            shifts.firstMember[own]
                + below(shifts.firstMember[own + 1] - shifts.firstMember[own], (int) first, 24)];
    long second = random.nextLong();
    int dice = (int) second;
    boolean joins = firstEnd[cell + 1] > firstEnd[cell] && (dice & 0xFF) < 0x55;
    int source = shifts.tiles[cell];
    int span = joins ? 1 : reach;
    int target =
        (joins ? shifts.tiles[otherOf[heavyEnd(cell)]] : source)
            + grid.tile(
                below(2 * span + 1, (int) (second >>> 32), 16) - span,
                below(2 * span + 1, (int) (second >>> 48), 16) - span);
    if (target == source || !grid.isLogic(target)) {
      return;
    }
    boolean wide = below(WIDE_MOVES, dice >>> 12, 16) == 0;
    int width =
        Math.max(shifts.alignments[own], !wide ? 1 : (dice & 0x800) == 0 ? 2 : Fabric.COLUMNS);
    int from = graph.places[cell] & (Fabric.COLUMNS - width);
    int to = (dice >>> 8) & (Fabric.COLUMNS - width);
    shifts.begin();
    shifts.add(own, 1);
    if (wide) {
      shifts.addColumns(source, from, width, 1);
      shifts.addColumns(target, to, width, -1);
    }
    if (shifts.plan(target - source, to - from)) {
      decide(temperature);
    }
  }

  /** To the nearest to one of its neighbours among a few sites. */
  private void moveMemory(int cell, double temperature) {
    if (firstEnd[cell + 1] == firstEnd[cell]) {
      return;
    }
    int near = shifts.tiles[otherOf[heavyEnd(cell)]];
    int source = shifts.tiles[cell];
    int target =
        random
            .ints(1 + memoryTiles.length / 4, 0, memoryTiles.length)
            .mapToObj(site -> memoryTiles[site])
            .min(Comparator.comparingInt(tile -> graph.between(near, tile)))
            .orElseThrow();
    int[] both =
        Arrays.stream(memories)
            .filter(memory -> memory == cell || shifts.tiles[memory] == target)
            .toArray();
    if (target != source
        && Arrays.stream(both).noneMatch(memory -> Fixtures.isPinned(graph.packed.cell(memory)))) {
      shifts.begin();
      Arrays.stream(both)
          .forEach(memory -> shifts.planBlock(memory, memory == cell ? target : source));
      decide(temperature);
    }
  }

  private void decide(double temperature) {
    double change = change() + crowdingPrice * crowd(shifts.tiles, shifts.nextTiles);
    if (!(change <= 0
            || (change < 8 * temperature && Metropolis.accepts(change, temperature, random)))
        || !shifts.commit()) {
      crowd(shifts.nextTiles, shifts.tiles);
    }
  }

  /** A random number below a bound, from so many of the lowest bits of another. */
  private static int below(int bound, int dice, int bits) {
    return (int) (((long) (dice & ((1 << bits) - 1)) * bound) >>> bits);
  }

  private int heavyEnd(int cell) {
    long dice = random.nextLong();
    int ends = firstEnd[cell + 1] - firstEnd[cell];
    int a = firstEnd[cell] + below(ends, (int) dice, 24);
    int b = firstEnd[cell] + below(ends, (int) (dice >>> 32), 24);
    return weights[a] >= weights[b] ? a : b;
  }

  /**
   * Takes the pins of the move's cells to other tiles, and returns how many more pairs share one.
   */
  private int crowd(int[] from, int[] to) {
    int pairs = 0;
    for (int i = 0; i < shifts.count; i++) {
      int cell = shifts.moved[i];
      crowds[from[cell]] -= pins[cell];
      pairs += pins[cell] * (crowds[to[cell]] - crowds[from[cell]]);
      crowds[to[cell]] += pins[cell];
    }
    return pairs;
  }

  /** An edge between two cells of the move is met from both its ends. */
  private double change() {
    int[] tiles = shifts.tiles;
    int[] next = shifts.nextTiles;
    float[] delays = graph.distances;
    float change = 0;
    for (int i = 0; i < shifts.count; i++) {
      int cell = shifts.moved[i];
      int before = grid.size() + tiles[cell];
      int after = grid.size() + next[cell];
      for (int end = firstEnd[cell]; end < firstEnd[cell + 1]; end++) {
        int old = before - tiles[otherOf[end]];
        int now = after - next[otherOf[end]];
        float own =
            weights[end] * (delays[now] - delays[old])
                + lengthPrices[end] * (lengths[now] - lengths[old]);
        change += now - old == after - before ? own : own / 2;
      }
    }
    return change;
  }
}
