package dev.canopy.internal.logic.resub;

import dev.canopy.internal.logic.PortTimes;
import dev.canopy.internal.logic.sat.SatSolver;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.PathRule;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;

/**
 * Removes LUTs by re-expressing their fanouts over signals that already exist, using don't-cares.
 *
 * <p>One step takes one fanin away from one LUT. No step adds a LUT, so none is ever undone. Steps
 * that free nothing still drift the network, mostly towards fewer edges and towards fanouts that
 * gather on few signals, which empties the others. Simulation finds each step; exhaustive patterns
 * or a SAT proof accept it.
 */
public final class LutResubstitution {
  /**
   * How to search.
   *
   * @param steps how many to attempt
   * @param window LUTs above the changed one in which its change may be absorbed
   * @param temperature how readily steps that lead away from a removal are taken
   */
  public record Options(int k, long steps, int window, int conflicts, double temperature) {}

  /** The network, and the steps that were attempted before the end or a stop. */
  public record Outcome(LutNetwork network, long steps) {}

  private static final int MOST_DIVISORS = 200;
  private static final int MOST_REFUTATIONS = 6;
  private static final int TRIES_PER_LUT = 3;
  private static final int MOST_FANOUTS_MOVED = 8;
  private static final double EDGE_PRICE = 0.25;

  private final EditableLuts network;
  private final Options options;
  private final SplittableRandom random;
  private final PathLimits paths;
  private final Patterns patterns;
  private final Observability observability;
  private final SupportFinder finder;
  private final IntArrayList divisors = new IntArrayList();
  private final IntArrayList reached = new IntArrayList();
  private final IntArrayList support = new IntArrayList();
  private final int[] reachedAt;
  private final long[] simulated;
  private int stamp;
  private long steps;

  private LutResubstitution(
      LutNetwork start,
      PortTimes times,
      PathRule rule,
      Options options,
      SatSolver solver,
      SplittableRandom random) {
    this.options = options;
    this.random = random;
    network = new EditableLuts(start, times);
    paths = new PathLimits(network, start, rule);
    patterns = new Patterns(network, random);
    observability =
        new Observability(
            network,
            patterns,
            patterns.isExhaustive() ? 4 * options.window() : options.window(),
            options.conflicts(),
            solver);
    finder = new SupportFinder(patterns, options.k(), random);
    reachedAt = new int[network.size];
    simulated = new long[patterns.words];
  }

  /**
   * An equivalent network with no more LUTs, which keeps the rule, and meets the times if {@code
   * start} does.
   */
  public static Outcome run(
      LutNetwork start,
      PortTimes times,
      PathRule rule,
      Options options,
      SatSolver solver,
      SplittableRandom random,
      BooleanSupplier stop) {
    LutResubstitution search = new LutResubstitution(start, times, rule, options, solver, random);
    while (search.steps < options.steps()
        && !search.network.order.isEmpty()
        && !stop.getAsBoolean()) {
      search.attack();
    }
    return new Outcome(search.network.toNetwork(), search.steps);
  }

  /** Goes for all the fanouts of a LUT that has few, or else for any one edge. */
  private void attack() {
    int node = network.order.getInt(random.nextInt(network.order.size()));
    IntArrayList fanouts = network.fanouts[node];
    if (network.isRemovable(node)
        && fanouts.size() <= MOST_FANOUTS_MOVED
        && random.nextInt(3) > 0) {
      boolean moving = true;
      while (moving && !fanouts.isEmpty() && steps < options.steps()) {
        moving = step(fanouts.getInt(random.nextInt(fanouts.size())), node);
      }
    } else {
      int[] fanins = network.functions[node].fanins;
      step(node, fanins.length == 0 ? 0 : fanins[random.nextInt(fanins.length)]);
    }
  }

  private boolean step(int node, int victim) {
    steps++;
    observability.open(node);
    collectDivisors(node, victim);
    for (int tries = 0, refutations = 0;
        tries < TRIES_PER_LUT && refutations < MOST_REFUTATIONS; ) {
      finder.aim(patterns.values[node], observability.care);
      if (!findSupport(node, victim, tries)) {
        tries++;
        continue;
      }
      LutFunction function = finder.function(support.toIntArray());
      SatSolver.Answer answer = prove(node, function);
      if (answer == SatSolver.Answer.UNSATISFIABLE) {
        network.replace(node, function);
        paths.update(node);
        patterns.update(node);
      }
      if (answer != SatSolver.Answer.SATISFIABLE) {
        return answer == SatSolver.Answer.UNSATISFIABLE;
      }
      patterns.learn(observability.counterexample(), random);
      observability.computeCare();
      refutations++;
    }
    return false;
  }

  private SatSolver.Answer prove(int node, LutFunction function) {
    patterns.simulate(function, patterns.values, simulated);
    long differs = 0;
    for (int w = 0; w < simulated.length; w++) {
      long difference = simulated[w] ^ patterns.values[node][w];
      if ((difference & observability.care[w]) != 0) {
        throw new IllegalStateException("a new function misses a care pattern");
      }
      differs |= difference;
    }
    return patterns.isExhaustive()
        ? SatSolver.Answer.UNSATISFIABLE
        : observability.canDiffer(function, differs != 0);
  }

  /** Each further try lets go of more of the present fanins. */
  private boolean findSupport(int node, int victim, int tries) {
    int[] fanins = network.functions[node].fanins;
    support.clear();
    for (int fanin : fanins) {
      if (fanin != victim) {
        support.add(fanin);
      }
    }
    for (int dropped = tries < 2 ? tries : 1 + random.nextInt(options.k());
        dropped > 0 && !support.isEmpty();
        dropped--) {
      support.removeInt(random.nextInt(support.size()));
    }
    int kept = support.size();
    if (!finder.complete(support, divisors, this::price)) {
      return false;
    }
    for (int i = support.size() > kept ? support.size() - 2 : -1; i >= 0; i--) {
      int spare = support.removeInt(i);
      if (!finder.isEnough(support)) {
        support.add(i, spare);
      }
    }
    double change = 0;
    for (int fanin : fanins) {
      change -=
          support.contains(fanin)
              ? 0
              : EDGE_PRICE + (network.isRemovable(fanin) ? 1.0 / network.fanouts[fanin].size() : 0);
    }
    for (int i = 0; i < support.size(); i++) {
      int signal = support.getInt(i);
      change += network.fanouts[signal].contains(node) ? 0 : EDGE_PRICE + price(signal);
    }
    return change <= -options.temperature() * StrictMath.log(random.nextDouble());
  }

  /** What one more fanout takes from a signal's chance of ever being removed. */
  private double price(int signal) {
    return network.isRemovable(signal) ? 1.0 / (network.fanouts[signal].size() + 1) : 0;
  }

  /** The signals nearest to the node that it may read. */
  private void collectDivisors(int node, int victim) {
    stamp++;
    divisors.clear();
    reached.clear();
    reach(node);
    for (int i = 0; i < reached.size() && divisors.size() < MOST_DIVISORS; i++) {
      int signal = reached.getInt(i);
      if (signal != victim
          && !observability.isAbove(signal)
          && network.arrival[signal] < network.required[node]
          && paths.mayRead(node, signal)) {
        divisors.add(signal);
      }
      if (reached.size() > 2 * MOST_DIVISORS) {
        continue;
      }
      if (network.isLut(signal)) {
        for (int fanin : network.functions[signal].fanins) {
          reach(fanin);
        }
      }
      IntArrayList fanouts = network.fanouts[signal];
      int first = fanouts.size() > MOST_DIVISORS / 8 ? random.nextInt(fanouts.size()) : 0;
      for (int j = 0; j < Math.min(fanouts.size(), MOST_DIVISORS / 8); j++) {
        reach(fanouts.getInt((first + j) % fanouts.size()));
      }
    }
  }

  private void reach(int signal) {
    if (reachedAt[signal] != stamp) {
      reachedAt[signal] = stamp;
      reached.add(signal);
    }
  }
}
