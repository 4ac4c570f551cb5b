package dev.canopy.internal.logic.retime;

import dev.canopy.internal.logic.Closure;
import dev.canopy.internal.netlist.work.Step;
import it.unimi.dsi.fastutil.ints.Int2IntMap;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntArrays;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * The lags of a cover's LUTs that meet a period with the fewest registers, if those on one driver
 * are shared. A positive lag has moved registers backwards across its LUT.
 *
 * <p>This is Leiserson and Saxe's linear program. Its variables are the fixed ports, whose lag is
 * 0; each LUT's lag; and for each driver the lag of its furthest reader, with the registers to it.
 * Each step moves the best set of them by one. A path gets a constraint once it is seen to be too
 * long.
 */
final class Lags {
  private static final int PORTS = 0;

  /** A large cover gets fewer steps, and may keep some registers that it could do without. */
  private static final int FEWEST_STEPS = 20;

  private static final int MOST_WORK = 1_000_000;

  /** {@code a - b} is at most {@code most}. */
  private record Constraint(int a, int b, int most) {}

  /** A connection between two variables. */
  private record Wire(int from, int to, int registers) {}

  /** The gate at the root of each LUT, from 1. */
  private final int[] gates;

  private final Int2IntOpenHashMap variables = new Int2IntOpenHashMap();
  private final int period;
  private final List<List<Wire>> fanins = new ArrayList<>();
  private final List<Wire> wires = new ArrayList<>();
  private final Set<Constraint> constraints = new LinkedHashSet<>();
  private final List<Constraint> reaches = new ArrayList<>();
  private final IntArrayList weights = new IntArrayList();
  private final int[] lowest;
  private final int[] highest;

  Lags(CutSets cuts, Int2ObjectMap<Cut> cover, int period) {
    this.period = period;
    gates = IntStream.concat(IntStream.of(0), cover.keySet().intStream()).toArray();
    highest = new int[gates.length];
    lowest = new int[gates.length];
    weights.size(gates.length);
    fanins.add(new ArrayList<>());
    for (int lut = 1; lut < gates.length; lut++) {
      variables.put(gates[lut], lut);
      fanins.add(new ArrayList<>());
      highest[lut] = cover.get(gates[lut]).highestLag();
      lowest[lut] = -cuts.mobility.forward[gates[lut]];
    }
    Int2IntOpenHashMap furthest = new Int2IntOpenHashMap();
    for (int lut = 1; lut < gates.length; lut++) {
      for (int leaf : cover.get(gates[lut]).leaves()) {
        connect(cuts.signals.node(leaf), lut, cuts.signals.delay(leaf), furthest);
      }
    }
    cuts.graph.sinks.forEach(
        edge -> connect(edge.from(), PORTS, edge.registers().size(), furthest));
    raiseLowest();
  }

  private void connect(int driver, int reader, int registers, Int2IntOpenHashMap furthest) {
    Wire wire = new Wire(variables.get(driver), reader, registers);
    fanins.get(reader).add(wire);
    wires.add(wire);
    if (furthest.putIfAbsent(driver, weights.size()) == 0) {
      weights.add(1);
      weights.set(wire.from(), -1);
    }
    constraints.add(new Constraint(wire.from(), reader, registers));
    reaches.add(new Constraint(reader, furthest.get(driver), -registers));
  }

  private void raiseLowest() {
    int[] times = Arrays.stream(lowest).map(lag -> Schedule.firstTime(lag, period)).toArray();
    times[PORTS] = 0;
    for (boolean rose = true; rose; ) {
      rose = false;
      for (Wire wire : wires) {
        int time = times[wire.from()] + 1 - period * wire.registers();
        if (wire.to() != PORTS && time > times[wire.to()]) {
          times[wire.to()] = time;
          rose = true;
        }
      }
    }
    Arrays.setAll(lowest, lut -> lut == PORTS ? 0 : Schedule.lag(times[lut], period));
  }

  /** Keeps a LUT below a lag from now on; false if the period does not allow that. */
  boolean keepBelow(int gate, int lag) {
    int lut = variables.get(gate);
    highest[lut] = Math.max(lowest[lut], Math.min(highest[lut], lag - 1));
    return lowest[lut] < lag;
  }

  /** Gives each LUT's lag by its root. After a stop they meet the period all the same. */
  Int2IntMap solve(BooleanSupplier stop) {
    int[] lags = leastMoved();
    int steps = Math.max(FEWEST_STEPS, MOST_WORK / (1 + wires.size()));
    for (int idle = 0, direction = -1; idle < 2 && steps > 0 && !stop.getAsBoolean(); steps--) {
      BitSet moved = bestSet(lags, direction);
      int[] next = lags.clone();
      for (int lut = 1; lut < next.length; lut++) {
        next[lut] += moved.get(lut) ? direction : 0;
      }
      if (moved.isEmpty()) {
        idle++;
        direction = -direction;
      } else if (meetsPeriod(next)) {
        idle = 0;
        lags = next;
      }
    }
    return new Int2IntOpenHashMap(gates, lags);
  }

  /** No LUT moves back further than it must, and given that, none moves forward further. */
  private int[] leastMoved() {
    int[] times = new int[gates.length];
    Arrays.setAll(
        times, lut -> Schedule.lastTime(Math.min(highest[lut], Math.max(0, lowest[lut])), period));
    times[PORTS] = period + 1;
    for (boolean fell = true; fell; ) {
      fell = false;
      for (int i = wires.size() - 1; i >= 0; i--) {
        Wire wire = wires.get(i);
        int time = times[wire.to()] - 1 + period * wire.registers();
        if (wire.from() != PORTS && time < times[wire.from()]) {
          times[wire.from()] = time;
          fell = true;
        }
      }
    }
    times[PORTS] = period;
    return Arrays.stream(times).map(time -> Schedule.lag(time, period)).toArray();
  }

  private BitSet bestSet(int[] lags, int direction) {
    Step.LAG.spend((long) constraints.size() + reaches.size());
    int[] values = Arrays.copyOf(lags, weights.size());
    Arrays.fill(values, lags.length, values.length, Integer.MIN_VALUE);
    reaches.forEach(
        reach -> values[reach.b()] = Math.max(values[reach.b()], values[reach.a()] - reach.most()));
    int[] costs = weights.intStream().map(weight -> weight * direction).toArray();
    costs[PORTS] = Integer.MAX_VALUE;
    Closure closure = new Closure(costs);
    Consumer<Constraint> ifTight =
        limit -> {
          if (values[limit.a()] - values[limit.b()] == limit.most()) {
            closure.require(
                direction > 0 ? limit.a() : limit.b(), direction > 0 ? limit.b() : limit.a());
          }
        };
    constraints.forEach(ifTight);
    reaches.forEach(ifTight);
    for (int lut = 1; lut < lags.length; lut++) {
      if (lags[lut] == (direction > 0 ? highest : lowest)[lut]) {
        closure.require(lut, PORTS);
      }
    }
    return closure.lightest();
  }

  /** Adds a constraint for each LUT that ends a path of one more than the period. */
  private boolean meetsPeriod(int[] lags) {
    int[] levels = new int[lags.length];
    int[] starts = new int[lags.length];
    boolean met = true;
    for (int lut : inOrder(IntStream.range(1, lags.length), own -> lags[own])) {
      levels[lut] = 1;
      starts[lut] = lut;
      for (Wire wire : fanins.get(lut)) {
        if (wire.registers() + lags[lut] == lags[wire.from()]
            && levels[wire.from()] >= levels[lut]) {
          levels[lut] = levels[wire.from()] + 1;
          starts[lut] = starts[wire.from()];
        }
      }
      if (levels[lut] == period + 1) {
        constraints.add(new Constraint(starts[lut], lut, lags[starts[lut]] - lags[lut] - 1));
        met = false;
      }
    }
    return met;
  }

  /**
   * Given LUTs in the order of their gates, puts each after those that it reads without a register.
   */
  static int[] inOrder(IntStream luts, IntUnaryOperator lag) {
    int[] order = luts.toArray();
    IntArrays.stableSort(order, (a, b) -> Integer.compare(lag.applyAsInt(b), lag.applyAsInt(a)));
    return order;
  }
}
