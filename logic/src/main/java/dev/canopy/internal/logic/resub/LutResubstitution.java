package dev.canopy.internal.logic.resub;

import dev.canopy.internal.logic.proof.Trail;
import dev.canopy.internal.logic.sat.CircuitSolver;
import dev.canopy.internal.logic.sat.SatSolver;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.PathRule;
import dev.canopy.internal.netlist.Truth;
import dev.canopy.internal.targets.LutLibrary;
import dev.canopy.internal.targets.PortTimes;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * Removes LUTs by re-expressing their fanouts over signals that already exist, using don't-cares.
 *
 * <p>One step takes one fanin away from one LUT. Where the LUT then needs more inputs than it has,
 * the step may add a helper LUT. Steps that free nothing still drift the network under {@link
 * Pressure}. Simulation finds each step; exhaustive patterns or a SAT proof accept it. None is ever
 * undone, but the result is the last network of least area.
 *
 * <p>A network that misses its times is <em>pressed</em>: each late LUT also tries to do without
 * its latest fanin, at any cost, and no LUT becomes later.
 */
public final class LutResubstitution {
  /**
   * How to search.
   *
   * @param window LUTs above the changed one in which its change may be absorbed
   * @param temperature how readily steps that lead away from a removal are taken
   * @param climb how often a step that frees no LUT looks for a helper even so, to leave a plateau
   */
  public record Options(
      LutLibrary library, int window, int conflicts, double temperature, double climb) {}

  /** The solver's assignments that take as long as the rest of a step. */
  private static final int ASSIGNMENTS_PER_STEP = 100;

  private static final int MOST_REFUTATIONS = 4;
  private static final int TRIES_PER_LUT = 3;
  private static final int MOST_FANOUTS_MOVED = 8;
  private static final int HURRIED_STEPS = 4;
  private static final int[] NO_HELPER = {};

  /** The most signals that a LUT and its helper may read together. */
  private static final int WIDEST_SPLIT = 10;

  /**
   * How often a LUT and its helper look among all signals, rather than take the victim's fanins.
   */
  private static final double FREE_SPLIT_CHANCE = 0.5;

  /** The smallest LUTs by whose area the network may exceed its best, and still climb. */
  private static final int HIGHEST_CLIMB = 3;

  /** How often a step first looks for one signal that can stand for the whole LUT. */
  private static final double EQUAL_SIGNAL_CHANCE = 0.3;

  /** How often a LUT takes in the fanins of one that has other readers too. */
  private static final double COLLAPSE_CHANCE = 0.5;

  /** What the solver may spend on a step that frees no LUT at once. Few hard ones would pay. */
  private static final int DRIFT_ASSIGNMENTS = 300;

  /** A step's window is the largest, or that halved fewer times than this. */
  private static final int WINDOW_SIZES = 3;

  private final EditableLuts network;
  private final Options options;

  private final Pressure pressure;
  private final Split split;
  private final int splitSize;
  private final int widestSplit;
  private final SplittableRandom random;
  private final History history;
  private final PathLimits paths;
  private final Patterns patterns;
  private final Observability observability;
  private final SupportFinder finder;

  private final Candidates candidates;

  private final IntArrayList support = new IntArrayList();

  private int[] sweep = new int[0];
  private int at;
  private int node;
  private int victim;

  /** Whether the step is to rid a late LUT of its latest fanin, whatever that costs. */
  private boolean hurrying;

  /** Whether the start missed its times. Then the result is the last network, not the smallest. */
  private final boolean pressed;

  private long steps;
  private long leastArea;

  /** {@code start} keeps its function, its rule, and its times if it meets them. */
  public LutResubstitution(
      LutNetwork start, PortTimes times, PathRule rule, Options options, SplittableRandom random) {
    this.options = options;
    this.random = random;
    network = new EditableLuts(start, options.library(), times);

    pressure = new Pressure(network, options.library());
    leastArea = network.area();
    pressed = network.luts.intStream().anyMatch(network::isLate);
    splitSize = options.library().thriftySize();
    widestSplit = Math.min(WIDEST_SPLIT, 2 * splitSize - 1);
    split = new Split(widestSplit, random);
    history = new History(start, network.size);
    paths = new PathLimits(network, start, rule);
    patterns = new Patterns(network, options.window() + 2, random);
    observability = new Observability(network, patterns, options.window());
    candidates = new Candidates(network, pressure, paths, observability, random);
    finder =
        new SupportFinder(
            patterns,
            network.readable,
            Math.max(widestSplit, options.library().k()),
            candidates,
            random);
  }

  /** The steps so far, with the solver's effort counted in steps too. */
  public long work() {
    return steps + observability.solver.work() / ASSIGNMENTS_PER_STEP;
  }

  /** The least so far. */
  public long area() {
    return leastArea;
  }

  public Trail.Edits edits() {
    return history;
  }

  /**
   * Attacks the next LUT. The sweep goes from the inputs up, so that a gain can run along a whole
   * chain.
   */
  public void advance() {
    steps++;
    int lut = 0;
    while (!network.luts.isEmpty() && (!network.isLut(lut) || !network.isLive(lut))) {
      if (at == sweep.length) {
        sweep = network.order();
        at = 0;
      }
      lut = sweep[at++];
    }
    if (!network.luts.isEmpty()) {
      steps--;
      hurry(lut);
      if (network.isLive(lut)) {
        attack(lut);
      }
    }
  }

  private void hurry(int lut) {
    hurrying = true;
    for (int i = 0;
        i < HURRIED_STEPS && network.isLate(lut) && !network.functions[lut].isWire();
        i++) {
      int[] fanins = network.functions[lut].fanins;
      int latest = fanins[random.nextInt(fanins.length)];
      for (int fanin : fanins) {
        latest = network.arrival(fanin) > network.arrival(latest) ? fanin : latest;
      }
      if (step(lut, latest)) {
        network.refresh();
      }
    }
    hurrying = false;
  }

  /** Goes for all the fanouts of a LUT that has few, or else for any one edge. */
  private void attack(int lut) {
    IntArrayList fanouts = network.fanouts[lut];
    if (network.isRemovable(lut) && fanouts.size() <= MOST_FANOUTS_MOVED && random.nextInt(3) > 0) {
      boolean moving = true;
      while (moving && !fanouts.isEmpty()) {
        moving = step(fanouts.getInt(random.nextInt(fanouts.size())), lut);
      }
    } else {
      int[] fanins = network.functions[lut].fanins;
      step(lut, fanins.length == 0 ? 0 : fanins[random.nextInt(fanins.length)]);
    }
  }

  private boolean step(int lut, int fanin) {
    steps++;

    if (!network.isReadable(lut)) {
      return false;
    }
    node = lut;
    victim = fanin;
    candidates.aim(node, victim);
    patterns.catchUp();
    observability.open(node, options.window() >> random.nextInt(WINDOW_SIZES));
    finder.aim(node, observability.care);
    for (int tries = random.nextDouble() < EQUAL_SIGNAL_CHANCE ? -1 : 0;
        tries <= TRIES_PER_LUT;
        tries++) {
      boolean splitting = tries == TRIES_PER_LUT;
      if (splitting ? findSplit() : findSupport(tries)) {
        Rewiring rewiring = proved(support.toIntArray(), splitting);
        if (rewiring != null) {
          observability.adopt(history);
          apply(rewiring);
          return true;
        }
        if (patterns.catchUp()) {
          observability.computeCare();
          finder.aim(node, observability.care);
        }
      }
    }
    return false;
  }

  /**
   * A function of the support that may stand for the node. The solver corrects what the patterns
   * left open.
   */
  private @Nullable Rewiring proved(int[] signals, boolean splitting) {
    long[] on = new long[Truth.words(signals.length)];
    long[] off = new long[on.length];
    finder.collect(signals, on, off);
    boolean inverted = random.nextBoolean();
    int[] shown = Arrays.copyOf(signals, signals.length + 1);
    shown[signals.length] = node;
    CircuitSolver solver = observability.solver;
    boolean gains = hurrying || signals.length <= 1 || pressure.areaChange() < 0;
    CircuitSolver.Effort effort =
        new CircuitSolver.Effort(
            options.conflicts(), gains ? Integer.MAX_VALUE : DRIFT_ASSIGNMENTS);
    for (int refutations = 0; refutations < MOST_REFUTATIONS; refutations++) {
      Rewiring rewiring =
          splitting
              ? splitFunctions(signals, on, off, inverted)
              : new Rewiring(
                  LutFunction.reduced(
                      signals, LutFunction.between(on, off, signals.length, inverted)),
                  null);
      if (rewiring == null) {
        return null;
      }
      SatSolver.Answer answer =
          observability.canDiffer(rewiring, shown, patterns.columns[finder.carePattern()], effort);
      if (answer != SatSolver.Answer.SATISFIABLE) {
        return answer == SatSolver.Answer.UNSATISFIABLE
                && network.isInTime(node, rewiring.function().fanins)
            ? rewiring
            : null;
      }
      patterns.learn(solver);
      int minterm = 0;
      for (int i = 0; i < signals.length; i++) {
        minterm |= solver.value(signals[i]) ? 1 << i : 0;
      }
      if (Truth.bit(solver.value(node) ? off : on, minterm)) {
        return null;
      }
      (solver.value(node) ? on : off)[minterm >> 6] |= 1L << minterm;
    }
    return null;
  }

  /** Nothing if the minterms no longer allow the split, or if it turns out to need no helper. */
  private @Nullable Rewiring splitFunctions(
      int[] signals, long[] on, long[] off, boolean inverted) {
    Rewiring rewiring = split.functions(signals, network.vacancy(), on, off, inverted);
    LutFunction helper = rewiring == null ? null : rewiring.helper();
    if (rewiring == null
        || helper == null
        || helper.isWire()
        || !rewiring.function().reads(network.vacancy())) {
      return null;
    }
    network.plan(helper.fanins);
    return rewiring;
  }

  private void apply(Rewiring rewiring) {
    LutFunction helper = rewiring.helper();
    if (helper != null) {

      int added = network.vacancy();
      history.alter(added);
      history.add(added, helper);
      network.add(helper);
      patterns.enter(helper, added);
      observability.redefine(added);
      paths.enter(added);
    }
    replace(node, rewiring.function());
    if (network.area() <= leastArea || pressed) {
      leastArea = network.area();
      history.keep();
    }
  }

  /** Looks for a wider support that two LUTs can take. */
  private boolean findSplit() {
    if (network.vacancy() == 0
        || !network.isLut(victim)
        || !(hurrying || freesVictim() || climbs())) {
      return false;
    }
    support.clear();
    for (int fanin : network.functions[node].fanins) {
      if (fanin != victim) {
        support.add(fanin);
      }
    }
    int kept = support.size();
    if (!(random.nextDouble() < FREE_SPLIT_CHANCE && finder.complete(support, widestSplit))
        && takeVictimsFanins(kept) > widestSplit) {
      return false;
    }
    prune(support.size());
    int[] signals = support.toIntArray();
    long[] on = new long[Truth.words(signals.length)];
    long[] off = new long[on.length];
    finder.collect(signals, on, off);
    if (signals.length < 3
        || signals.length > widestSplit
        || !split.find(on, off, signals.length, splitSize, tooLateForHelper(signals))) {
      return false;
    }
    int[] helperReads = split.helperReads(signals);
    int[] reads = split.outerReads(signals, network.vacancy());
    network.plan(helperReads);
    return network.isInTime(node, reads)
        && (hurrying
            ? network.arrival(network.vacancy()) < network.arrival(victim)
            : isTaken(pressure.change(node, reads, helperReads)));
  }

  private int tooLateForHelper(int[] signals) {
    int late = 0;
    for (int i = 0; i < signals.length; i++) {
      late |= network.mayBeInTimeByHelper(node, signals[i]) ? 0 : 1 << i;
    }
    return late;
  }

  private boolean climbs() {
    return network.area() - leastArea < (long) HIGHEST_CLIMB * options.library().area(2)
        && random.nextDouble() < options.climb();
  }

  /** Drops those of the first so many signals that the others can do without. */
  private void prune(int count) {
    for (int i = count - 1; i >= 0; i--) {
      int spare = support.removeInt(i);
      if (!finder.isEnough(support)) {
        support.add(i, spare);
      }
    }
  }

  private boolean isTaken(double change) {
    return change <= -options.temperature() * StrictMath.log(random.nextDouble());
  }

  /** A LUT that has become a wire is taken out of its readers, which may become wires in turn. */
  private void replace(int lut, LutFunction function) {
    rewire(lut, function);
    for (IntArrayList wires = IntArrayList.of(lut); function.isWire() && !wires.isEmpty(); ) {
      int wire = wires.popInt();
      for (int reader : network.fanouts[wire].toIntArray()) {
        LutFunction direct = network.functions[reader].bypassing(wire, network.functions[wire]);
        if (network.isLive(reader) && network.isInTime(reader, direct.fanins)) {
          rewire(reader, direct);
          if (direct.isWire()) {
            wires.push(reader);
          }
        }
      }
    }
  }

  private void rewire(int lut, LutFunction function) {
    history.add(lut, function);
    network.replace(lut, function);
    observability.redefine(lut);
    paths.update(lut);
  }

  /**
   * Each further try lets go of more of the present fanins. The one before the first looks for an
   * equal signal.
   */
  private boolean findSupport(int tries) {
    int[] fanins = network.functions[node].fanins;
    support.clear();
    for (int fanin : fanins) {
      if (fanin != victim && tries >= 0) {
        support.add(fanin);
      }
    }
    for (int dropped = tries < 2 ? tries : 1 + random.nextInt(fanins.length + 1);
        dropped > 0 && !support.isEmpty();
        dropped--) {
      support.removeInt(random.nextInt(support.size()));
    }
    int kept = support.size();
    int widest = tries < 0 ? 1 : widest();
    if (!finder.complete(support, widest) && !(tries == 0 && absorb(kept, widest))) {
      return false;
    }
    prune(support.size() > kept ? support.size() - 1 : 0);
    int[] reads = support.toIntArray();
    if (!network.isInTime(node, reads)) {
      return false;
    }
    double change = pressure.change(node, reads, NO_HELPER);
    return hurrying
        || reads.length <= 1
        || pressure.areaChange() < 0
        || (pressure.areaChange() == 0 && isTaken(change));
  }

  private boolean freesVictim() {
    return network.isRemovable(victim) && network.fanouts[victim].size() == 1;
  }

  /** Tries the victim's fanins in its place. */
  private boolean absorb(int kept, int widest) {
    return network.isLut(victim)
        && takeVictimsFanins(kept) <= widest
        && (hurrying
            || network.fanouts[victim].size() == 1
            || random.nextDouble() < COLLAPSE_CHANCE);
  }

  /** Adds them to the first so many signals of the support, and returns its size. */
  private int takeVictimsFanins(int kept) {
    support.size(kept);
    for (int signal : network.functions[victim].fanins) {
      if (!support.contains(signal)) {
        support.add(signal);
      }
    }
    return support.size();
  }

  /**
   * The most inputs that the LUT can take for no more area than the step frees, and with no new
   * large LUT.
   */
  private int widest() {
    LutLibrary library = options.library();
    int size = network.functions[node].fanins.length;

    int area = library.area(Math.max(1, size)) + (freesVictim() ? network.saving(victim) : 0);
    area = hurrying ? Math.max(area, library.area(splitSize)) : area;
    int most = library.isLarge(size) ? library.k() : library.smallSize();
    while (size < most && library.area(size + 1) <= area) {
      size++;
    }
    return size;
  }
}
