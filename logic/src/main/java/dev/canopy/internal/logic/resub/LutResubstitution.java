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
 * <p>One step takes one fanin away from one LUT. No step adds a LUT, so none is ever undone. Steps
 * that free nothing still drift the network, mostly towards fewer edges and towards fanouts that
 * gather on few signals, which empties the others. Simulation finds each step; exhaustive patterns
 * or a SAT proof accept it.
 */
public final class LutResubstitution {
  /**
   * How to search.
   *
   * @param window LUTs above the changed one in which its change may be absorbed
   * @param temperature how readily steps that lead away from a removal are taken
   */
  public record Options(LutLibrary library, int window, int conflicts, double temperature) {}

  /** The solver's assignments that take as long as the rest of a step. */
  private static final int ASSIGNMENTS_PER_STEP = 100;

  private static final int MOST_NEARBY = 64;
  private static final int MOST_REFUTATIONS = 4;
  private static final int TRIES_PER_LUT = 3;
  private static final int MOST_FANOUTS_MOVED = 8;
  private static final double EDGE_PRICE = 0.25;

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

  private final double unitArea;
  private final SplittableRandom random;
  private final History history;
  private final PathLimits paths;
  private final Patterns patterns;
  private final Observability observability;
  private final SupportFinder finder;

  private final IntArrayList nearby = new IntArrayList();
  private final IntArrayList support = new IntArrayList();
  private final long[] reached;
  private int[] sweep = new int[0];
  private int at;
  private int node;
  private int victim;

  private long steps;

  /** {@code start} keeps its function, its rule, and its times if it meets them. */
  public LutResubstitution(
      LutNetwork start, PortTimes times, PathRule rule, Options options, SplittableRandom random) {
    this.options = options;
    this.random = random;
    network = new EditableLuts(start, options.library(), times);

    unitArea = Math.max(1, options.library().area(Math.min(4, options.library().smallSize())));
    history = new History(start);
    paths = new PathLimits(network, start, rule);
    patterns = new Patterns(network, options.window() + 2, random);
    observability = new Observability(network, patterns, options.window());
    finder =
        new SupportFinder(patterns, network.readable, options.library().k(), new Signals(), random);
    reached = new long[network.readable.length];
  }

  /** The steps so far, with the solver's effort counted in steps too. */
  public long work() {
    return steps + observability.solver.work() / ASSIGNMENTS_PER_STEP;
  }

  /** It never rises. */
  public long area() {
    return network.area();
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
      attack(lut);
    }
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
    nearby.clear();
    patterns.catchUp();
    observability.open(node, options.window() >> random.nextInt(WINDOW_SIZES));
    finder.aim(node, observability.care);
    for (int tries = random.nextDouble() < EQUAL_SIGNAL_CHANCE ? -1 : 0;
        tries < TRIES_PER_LUT;
        tries++) {
      if (findSupport(tries)) {
        LutFunction function = provedFunction(support.toIntArray());
        if (function != null) {
          observability.adopt(history);
          replace(node, function);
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
  private @Nullable LutFunction provedFunction(int[] signals) {
    long[] on = new long[Truth.words(signals.length)];
    long[] off = new long[on.length];
    finder.collect(signals, on, off);
    boolean inverted = random.nextBoolean();
    int[] shown = Arrays.copyOf(signals, signals.length + 1);
    shown[signals.length] = node;
    CircuitSolver solver = observability.solver;
    boolean gains = signals.length <= 1 || freesVictim();
    CircuitSolver.Effort effort =
        new CircuitSolver.Effort(
            options.conflicts(), gains ? Integer.MAX_VALUE : DRIFT_ASSIGNMENTS);
    for (int refutations = 0; refutations < MOST_REFUTATIONS; refutations++) {
      LutFunction function = LutFunction.between(signals, on, off, inverted);
      SatSolver.Answer answer =
          observability.canDiffer(function, shown, patterns.columns[finder.carePattern()], effort);
      if (answer != SatSolver.Answer.SATISFIABLE) {
        return answer == SatSolver.Answer.UNSATISFIABLE && network.isInTime(node, function.fanins)
            ? function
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
    for (int i = support.size() > kept ? support.size() - 2 : -1; i >= 0; i--) {
      int spare = support.removeInt(i);
      if (!finder.isEnough(support)) {
        support.add(i, spare);
      }
    }
    if (!network.isInTime(node, support.toIntArray())) {
      return false;
    }
    int extra = network.extraWith(node, support.toIntArray());
    if (extra > (freesVictim() ? network.saving(victim) : 0) && support.size() > 1) {
      return false;
    }
    double change =
        (options.library().area(Math.max(1, support.size())) - network.area(node) + extra)
            / unitArea;
    for (int fanin : fanins) {
      change -=
          support.contains(fanin)
              ? 0
              : EDGE_PRICE
                  + (network.isRemovable(fanin)
                      ? network.saving(fanin) / unitArea / network.fanouts[fanin].size()
                      : 0);
    }
    for (int i = 0; i < support.size(); i++) {
      int signal = support.getInt(i);
      change += network.fanouts[signal].contains(node) ? 0 : EDGE_PRICE + price(signal);
    }
    return support.size() <= 1
        || change <= -options.temperature() * StrictMath.log(random.nextDouble());
  }

  private boolean freesVictim() {
    return network.isRemovable(victim) && network.fanouts[victim].size() == 1;
  }

  /** Tries the victim's fanins in its place. */
  private boolean absorb(int kept, int widest) {
    if (!network.isLut(victim)) {
      return false;
    }
    support.size(kept);
    for (int signal : network.functions[victim].fanins) {
      if (!support.contains(signal)) {
        support.add(signal);
      }
    }
    return support.size() <= widest
        && (network.fanouts[victim].size() == 1 || random.nextDouble() < COLLAPSE_CHANCE);
  }

  /**
   * The most inputs that the LUT can take for no more area than the step frees, and with no new
   * large LUT.
   */
  private int widest() {
    LutLibrary library = options.library();
    int size = network.functions[node].fanins.length;

    int area = library.area(Math.max(1, size)) + (freesVictim() ? network.saving(victim) : 0);
    int most = library.isLarge(size) ? library.k() : library.smallSize();
    while (size < most && library.area(size + 1) <= area) {
      size++;
    }
    return size;
  }

  /** What one more fanout takes from a signal's chance of ever being removed. */
  private double price(int signal) {
    return network.isRemovable(signal)
        ? network.saving(signal) / unitArea / (network.fanouts[signal].size() + 1)
        : 0;
  }

  private final class Signals implements SupportFinder.Divisors {
    @Override
    public double price(int signal) {
      return LutResubstitution.this.price(signal);
    }

    @Override
    public boolean isAllowed(int signal) {
      return signal != victim
          && network.mayBeInTime(node, signal)
          && paths.mayRead(node, signal)
          && !observability.isAbove(signal);
    }

    @Override
    public long[] nearby() {
      if (nearby.isEmpty()) {
        Arrays.fill(reached, 0);
        reached[node >> 6] = 1L << node;
        reach(victim);
        spread(node);
        for (int i = 0; i < nearby.size() && nearby.size() < MOST_NEARBY; i++) {
          spread(nearby.getInt(i));
        }
        reached[victim >> 6] &= ~(1L << victim);
        for (int i = 0; i < observability.window.size(); i++) {
          reached[observability.window.getInt(i) >> 6] &= ~(1L << observability.window.getInt(i));
        }
      }
      return reached;
    }

    private void spread(int signal) {
      if (network.isLut(signal)) {
        for (int fanin : network.functions[signal].fanins) {
          reach(fanin);
        }
      }
      IntArrayList fanouts = network.fanouts[signal];
      int count = signal == node ? 0 : Math.min(fanouts.size(), MOST_NEARBY / 8);
      int first = count < fanouts.size() ? random.nextInt(fanouts.size() - count + 1) : 0;
      for (int i = first; i < first + count; i++) {
        reach(fanouts.getInt(i));
      }
    }

    private void reach(int signal) {
      if (((network.readable[signal >> 6] & ~reached[signal >> 6]) >>> signal & 1) != 0) {
        reached[signal >> 6] |= 1L << signal;
        nearby.add(signal);
      }
    }
  }
}
