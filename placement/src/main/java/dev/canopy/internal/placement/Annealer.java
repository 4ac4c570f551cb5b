package dev.canopy.internal.placement;

import dev.canopy.internal.logic.Metropolis;
import dev.canopy.internal.logic.mapped.Pace;
import dev.canopy.internal.targets.Device;
import dev.canopy.internal.targets.timing.Criticality;
import dev.canopy.internal.targets.timing.Goal;
import dev.canopy.internal.targets.timing.Prices;
import dev.canopy.internal.targets.timing.Timing;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Moves and swaps cells of a legal placement. An edge costs its delay by its recent share of the
 * cost of time, and a little by its length, which keeps the design routable. For one thread.
 */
final class Annealer {
  /** Moves that count as one step. */
  private static final int STEP = 32;

  /**
   * What a tile of length costs on all edges together, beside the picoseconds of the soft period.
   */
  private static final double LENGTH_PRICE = 150;

  // Temperatures, in tiles of length on one edge.
  private static final double HOTTEST = 20;
  private static final double COLDEST = 0.1;

  // The softness of the period at those, in picoseconds.
  private static final double SOFTEST = 600;
  private static final double HARDEST = 250;

  /** What a timing analysis leaves of the earlier shares. */
  private static final double MEMORY = 0.96;

  private static final int MOVES_PER_CELL = 6;

  /** From this heat down, the best placement is kept. */
  private static final double WATCHED = 0.3;

  private final PlacedGraph graph;
  private final PlacedTiming timing;
  private final Tiles tiles;
  private final Device device;
  private final SplittableRandom random;
  private final int[] movable;
  private final int[] xs;
  private final int[] ys;

  /**
   * The ends of edges: cell c has those from firstEnd[c] on, each with its edge and the cell at the
   * other end.
   */
  private final int[] firstEnd;

  private final int[] edgeOf;
  private final int[] otherOf;
  private final float[] weights;
  private final float[] lengthPrices;
  private final double unit;

  Annealer(PlacedGraph graph, PlacedTiming timing, Tiles tiles, SplittableRandom random) {
    this.graph = graph;
    this.timing = timing;
    this.tiles = tiles;
    this.random = random;
    device = graph.fixtures.device;
    movable = IntStream.range(0, graph.cells).filter(graph::isMovable).toArray();
    xs = Arrays.stream(graph.tiles).map(tile -> tile % device.width).toArray();
    ys = Arrays.stream(graph.tiles).map(tile -> tile / device.width).toArray();
    int[] edges =
        IntStream.range(0, graph.from.length)
            .filter(
                edge ->
                    graph.byDistance[edge] && graph.drivers[graph.from[edge]] != graph.reader[edge])
            .toArray();
    firstEnd = new int[graph.cells + 1];
    for (int edge : edges) {
      firstEnd[graph.reader[edge]]++;
      firstEnd[graph.drivers[graph.from[edge]]]++;
    }
    Arrays.parallelPrefix(firstEnd, Integer::sum);
    edgeOf = new int[2 * edges.length];
    otherOf = new int[edgeOf.length];
    weights = new float[edgeOf.length];
    lengthPrices = new float[edgeOf.length];
    unit = LENGTH_PRICE / Math.max(1, edges.length);
    for (int edge : edges) {
      addEnd(graph.reader[edge], graph.drivers[graph.from[edge]], edge);
      addEnd(graph.drivers[graph.from[edge]], graph.reader[edge], edge);
    }
  }

  /** The readers of a net share its wires. */
  private void addEnd(int cell, int other, int edge) {
    int end = --firstEnd[cell];
    edgeOf[end] = edge;
    otherOf[end] = other;
    lengthPrices[end] = (float) (2 * unit / Math.sqrt(graph.readers[graph.from[edge]]));
  }

  /**
   * Cools from a heat between 0 and 1, and leaves the best placement in the graph, but not in the
   * tiles. Returns the steps.
   */
  long run(double heat, Pace pace, Goal goal) {
    int[] best = graph.tiles.clone();
    double least = goal.cost(timing.update().timing(goal.softness()));
    long steps = 0;
    for (double done = pace.done(0); done < 1 && movable.length > 0; done = pace.done(steps)) {
      double left = heat * (1 - done);
      Timing judged = timing.update().timing(goal.softness());
      if (left < WATCHED && goal.cost(judged) < least && goal.admits(judged)) {
        least = goal.cost(judged);
        best = graph.tiles.clone();
      }
      weigh(
          goal.gradient(judged),
          Math.max(goal.softness(), HARDEST + left * (SOFTEST - HARDEST)),
          steps == 0 ? 0 : MEMORY);
      double temperature = unit * COLDEST * StrictMath.pow(HOTTEST / COLDEST, left);
      int reach = 1 + (int) (4 * left);
      for (int moves = 0; moves < MOVES_PER_CELL * movable.length; moves += STEP, steps++) {

        for (int i = 0; i < STEP; i++) {
          move(movable[random.nextInt(movable.length)], reach, temperature);
        }
      }
    }
    System.arraycopy(best, 0, graph.tiles, 0, best.length);
    return steps;
  }

  /** The groups share the weight as they do the gradient. */
  private void weigh(double[] gradient, double softness, double kept) {
    Timing soft = timing.timing(softness);
    Criticality criticality = new Criticality(soft, Prices.of(soft, gradient));
    double all = Math.max(Double.MIN_NORMAL, softness * Arrays.stream(gradient).sum());
    for (int end = 0; end < weights.length; end++) {
      weights[end] =
          (float) (kept * weights[end] + (1 - kept) * criticality.cost(edgeOf[end]) / all);
    }
  }

  /** To a tile nearby, or beside a neighbour. */
  private void move(int cell, int reach, double temperature) {
    int ends = firstEnd[cell + 1] - firstEnd[cell];
    boolean joins = ends > 0 && random.nextInt(3) == 0;
    int near = joins ? otherOf[firstEnd[cell] + random.nextInt(ends)] : cell;
    int span = joins ? 1 : reach;
    int x = xs[near] + random.nextInt(2 * span + 1) - span;
    int y = ys[near] + random.nextInt(2 * span + 1) - span;
    int source = graph.tiles[cell];
    int target = device.tile(x, y);
    if (target == source || !device.isLogic(x, y)) {
      return;
    }
    int slot = random.nextInt(Device.CELLS);
    int other = slot < tiles.counts[target] ? tiles.slots[target * Device.CELLS + slot] : -1;
    if (other >= 0 && !graph.isMovable(other)) {
      return;
    }
    int oldX = xs[cell];
    int oldY = ys[cell];
    double change = change(cell, x, y, other) + (other < 0 ? 0 : change(other, oldX, oldY, cell));
    if ((change <= 0
            || (change < 8 * temperature && Metropolis.accepts(change, temperature, random)))
        && exchange(cell, target, other, source)) {
      xs[cell] = x;
      ys[cell] = y;
      if (other >= 0) {
        xs[other] = oldX;
        ys[other] = oldY;
      }
    }
  }

  /** The edges to a cell that it swaps with keep their lengths. */
  private double change(int cell, int x, int y, int swapped) {
    float change = 0;
    for (int end = firstEnd[cell]; end < firstEnd[cell + 1]; end++) {
      int other = otherOf[end];
      if (other != swapped) {
        int dx = Math.abs(xs[other] - x);
        int dy = Math.abs(ys[other] - y);
        int oldDx = Math.abs(xs[other] - xs[cell]);
        int oldDy = Math.abs(ys[other] - ys[cell]);
        change +=
            weights[end] * (device.wire(dx, dy) - device.wire(oldDx, oldDy))
                + lengthPrices[end] * (dx + dy - oldDx - oldDy);
      }
    }
    return change;
  }

  /** Makes a move if both tiles allow it. */
  private boolean exchange(int cell, int target, int other, int source) {
    tiles.remove(cell);
    if (other >= 0) {
      tiles.remove(other);
    }
    boolean allowed = tiles.takes(cell, target) && (other < 0 || tiles.takes(other, source));
    tiles.add(cell, allowed ? target : source);
    if (other >= 0) {
      tiles.add(other, allowed ? source : target);
    }
    return allowed;
  }
}
