package dev.canopy.internal.logic.resub;

import dev.canopy.internal.logic.proof.Trail;
import dev.canopy.internal.logic.resub.EditLog.Edit;
import dev.canopy.internal.logic.sat.CircuitSolver;
import dev.canopy.internal.logic.sat.LutFunction;
import dev.canopy.internal.logic.sat.SatSolver;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.PathRule;
import dev.canopy.internal.netlist.Truth;
import dev.canopy.internal.netlist.work.Lanes;
import dev.canopy.internal.netlist.work.Step;
import dev.canopy.internal.targets.LutLibrary;
import dev.canopy.internal.targets.PortTimes;
import dev.canopy.internal.targets.Sharing;
import dev.canopy.internal.targets.power.PowerModel;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import java.util.Optional;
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
 *
 * <p>An object is for one thread, but lanes may have a network {@link Shared}. Each then has a copy
 * of the network and follows the others' edits. A step is dropped if another's edit has touched
 * what its proof rests on.
 */
public final class LutResubstitution {
  /**
   * How to search.
   *
   * @param window LUTs above the changed one in which its change may be absorbed
   * @param temperature how readily steps that lead away from a removal are taken
   * @param helpers whether a step may add a LUT
   * @param climb how often a step that frees no LUT looks for a helper even so, to leave a plateau;
   *     and how often one may part two LUTs that share a block
   * @param power what to lower in the place of area; the result is then the last network
   */
  public record Options(
      LutLibrary library,
      int window,
      int conflicts,
      double temperature,
      boolean helpers,
      double climb,
      Manner manner,
      Sharing sharing,
      Optional<PowerModel> power) {}

  /** The solver's assignments that take as long as the rest of a step. */
  private static final int ASSIGNMENTS_PER_STEP = 100;

  private static final int TRIES_PER_LUT = 3;
  private static final int MOST_FANOUTS_MOVED = 8;
  private static final int HURRIED_STEPS = 4;

  /** How often a step first looks for one signal that can stand for the whole LUT. */
  private static final double EQUAL_SIGNAL_CHANCE = 0.3;

  private final Lanes lanes;
  private final EditLog log;
  private final Sweep sweep;
  private final EditableLuts network;
  private final Options options;
  private final SplittableRandom random;
  private final History history;
  private final PathLimits paths;
  private final Patterns patterns;
  private final Observability observability;
  private final Proposal proposal;
  private final Thrift thrift;
  private final @Nullable Mates mates;
  private final @Nullable Switching switching;

  private int[] hand = new int[0];
  private int at;
  private int node;

  /** The edits of the log that this copy has. */
  private int seen;

  /** Whether the start missed its times. Then the result is the last network, not the smallest. */
  private final boolean pressed;

  private long steps;
  private long leastArea;

  /** {@code start} keeps its function, its rule, and its times if it meets them. */
  public LutResubstitution(
      LutNetwork start, PortTimes times, PathRule rule, Options options, SplittableRandom random) {
    this(new Shared(start, times, rule, options, Lanes.ALONE), random);
  }

  /** One network for several lanes. */
  public static final class Shared {
    private final LutNetwork start;
    private final PortTimes times;
    private final PathRule rule;
    private final Options options;
    private final Lanes lanes;
    private final EditLog log = new EditLog();
    private final Sweep sweep = new Sweep();

    public Shared(LutNetwork start, PortTimes times, PathRule rule, Options options, Lanes lanes) {
      this.start = start;
      this.times = times;
      this.rule = rule;
      this.options = options;
      this.lanes = lanes;
    }

    /** A search for the calling lane. */
    public LutResubstitution join(SplittableRandom random) {
      return new LutResubstitution(this, random);
    }
  }

  private LutResubstitution(Shared shared, SplittableRandom random) {
    LutNetwork start = shared.start;
    lanes = shared.lanes;
    log = shared.log;
    sweep = shared.sweep;
    options = shared.options;
    this.random = random;
    network = new EditableLuts(start, options.library(), shared.times);

    pressed = network.luts.intStream().anyMatch(network::isLate);
    history = new History(start, network.size);
    paths = new PathLimits(network, start, shared.rule);
    patterns = new Patterns(network, options.window() + 2, options.manner().variedPatterns, random);
    observability = new Observability(network, patterns, options.window());
    mates =
        options.sharing().isEmpty() ? null : new Mates(network, start, options.sharing(), random);
    switching = options.power().map(model -> new Switching(network, start, model)).orElse(null);
    proposal =
        new Proposal(network, patterns, paths, observability, mates, switching, options, random);
    leastArea = proposal.pressure.area();
    thrift = new Thrift(options, random);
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

  /** Attacks the next LUT of the sweep. */
  public void advance() {
    Step.NODE.spend(1);
    if (!lanes.takeTurns()) {
      follow();
    }
    steps++;
    int lut = 0;
    while (!network.luts.isEmpty()
        && (!network.isLut(lut)
            || !network.isLive(lut)
            || (switching != null && !switching.draws(lut, random)))) {
      if (at == hand.length) {
        hand =
            lanes.inTurn(
                () -> {
                  follow();
                  return sweep.deal(network);
                });
        at = 0;
      }
      lut = hand[at++];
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
    for (int i = 0;
        i < HURRIED_STEPS && network.isLate(lut) && !network.functions[lut].isWire();
        i++) {
      int[] fanins = network.functions[lut].fanins;
      int latest = fanins[random.nextInt(fanins.length)];
      for (int fanin : fanins) {
        latest = network.arrival(fanin) > network.arrival(latest) ? fanin : latest;
      }
      step(lut, latest, true);
    }
  }

  /** Goes for all the fanouts of a LUT that has few, or else for any one edge. */
  private void attack(int lut) {
    IntArrayList fanouts = network.fanouts[lut];
    if (network.isRemovable(lut) && fanouts.size() <= MOST_FANOUTS_MOVED && random.nextInt(3) > 0) {
      boolean moving = true;
      while (moving && !fanouts.isEmpty()) {
        moving = step(fanouts.getInt(random.nextInt(fanouts.size())), lut, false);
      }
    } else {
      int[] fanins = network.functions[lut].fanins;
      step(lut, fanins.length == 0 ? 0 : fanins[random.nextInt(fanins.length)], false);
    }
  }

  private boolean step(int lut, int victim, boolean hurrying) {
    long work = work();
    steps++;
    Step.RESUBSTITUTION.spend(1);
    if (!network.isReadable(lut)) {
      return false;
    }
    node = lut;
    proposal.aim(node, victim, hurrying);
    int luts = network.luts.size();
    boolean made = tryWithin(thrift.window(), hurrying);
    thrift.book(made ? luts - network.luts.size() : 0, work() - work);
    return made;
  }

  private boolean tryWithin(int window, boolean hurrying) {
    patterns.catchUp();
    open(window);
    Rewiring shared = proposal.findShared() ? proved(proposal.signals(), false) : null;
    if (shared != null) {
      return commit(shared, window, false);
    }
    for (int tries = random.nextDouble() < EQUAL_SIGNAL_CHANCE ? -1 : 0;
        tries <= TRIES_PER_LUT;
        tries++) {
      boolean splitting = tries == TRIES_PER_LUT;
      if (splitting ? proposal.findSplit(leastArea) : proposal.findSupport(tries)) {
        Rewiring rewiring = proved(proposal.signals(), splitting);
        if (rewiring != null) {
          return commit(rewiring, window, hurrying);
        }
        if (patterns.catchUp()) {
          observability.computeCare();
          proposal.finder.aim(node, observability.care);
        }
      }
    }
    return false;
  }

  private void open(int window) {
    observability.open(node, window);
    proposal.finder.aim(node, observability.care);
  }

  /** Makes a proved step, unless the edits of others have spoiled it. */
  private boolean commit(Rewiring rewiring, int window, boolean hurried) {
    Optional<Edit> edit = lanes.inTurn(() -> logged(rewiring, window, hurried));
    edit.ifPresent(this::apply);
    return edit.isPresent();
  }

  private Optional<Edit> logged(Rewiring first, int window, boolean hurried) {
    int conflicts = observability.solver.conflicts();
    for (Rewiring rewiring = first; rewiring != null; rewiring = caughtUp(rewiring, window)) {
      Edit edit =
          new Edit(node, rewiring, observability.mayDiffer() ? window : -1, hurried, conflicts);
      if (log.append(seen, edit)) {
        return Optional.of(edit);
      }
    }
    return Optional.empty();
  }

  /** Follows the others' edits; returns the proved step if they have left its premises alone. */
  private @Nullable Rewiring caughtUp(Rewiring rewiring, int window) {
    int[] signals = proposal.signals();
    IntArrayList premises = observability.premises(signals, history);
    int vacancy = network.vacancy();
    LutFunction helper = rewiring.helper();
    follow();
    if (!network.isReadable(node) || (helper != null && network.vacancy() == 0)) {
      return null;
    }
    open(window);
    if (!premises.equals(observability.premises(signals, history)) || !proposal.stillSuffices()) {
      return null;
    }
    Rewiring moved = rewiring;
    if (helper != null) {
      moved = new Rewiring(rewiring.function().reading(vacancy, network.vacancy()), helper);
      network.plan(helper.fanins);
    }
    observability.simulate(moved);
    return network.isInTime(node, moved.function().fanins) ? moved : null;
  }

  private void follow() {
    while (seen < log.size()) {
      Edit edit = log.get(seen);
      if (edit.window() >= 0) {
        observability.open(edit.node(), edit.window());
        observability.simulate(edit.rewiring());
      }
      apply(edit);
    }
  }

  /**
   * A function of the support that may stand for the node. The solver corrects what the patterns
   * left open.
   */
  private @Nullable Rewiring proved(int[] signals, boolean splitting) {
    long[] on = new long[Truth.words(signals.length)];
    long[] off = new long[on.length];
    proposal.finder.collect(signals, on, off);
    boolean inverted = random.nextBoolean();
    int[] shown = Arrays.copyOf(signals, signals.length + 1);
    shown[signals.length] = node;
    CircuitSolver solver = observability.solver;
    for (int refutations = 0; refutations < options.manner().refutations; refutations++) {
      Rewiring rewiring =
          splitting
              ? proposal.splitFunctions(signals, on, off, inverted)
              : new Rewiring(
                  LutFunction.reduced(
                      signals, LutFunction.between(on, off, signals.length, inverted)),
                  null);
      if (rewiring == null
          || !options.library().admits(rewiring.function().table, rewiring.function().fanins.length)
          || !proposal.pays(rewiring)) {
        return null;
      }
      SatSolver.Answer answer =
          observability.canDiffer(
              rewiring,
              shown,
              patterns.columns[proposal.finder.carePattern()],
              thrift.effort(proposal.gains()));
      thrift.note(answer, solver.conflicts());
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

  /** An edit that changes values must be the last that was simulated. */
  private void apply(Edit edit) {
    seen++;
    Step.EDIT.spend(1);
    history.took(edit.conflicts());
    if (edit.window() >= 0) {
      observability.adopt(history);
    }
    LutFunction helper = edit.rewiring().helper();
    if (helper != null) {
      int added = network.vacancy();
      history.alter(added);
      history.add(added, helper);
      network.add(helper);
      patterns.enter(helper, added);
      observability.redefine(added);
      paths.enter(added);
      if (switching != null) {
        switching.update(added);
      }
    }
    replace(edit.node(), edit.rewiring().function());
    if (proposal.pressure.area() <= leastArea || pressed || switching != null) {
      leastArea = proposal.pressure.area();
      history.keep();
    }
    if (edit.hurried()) {
      network.refresh();
    }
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
    int[] old = network.functions[lut].fanins;
    network.replace(lut, function);
    if (mates != null) {
      mates.update(lut, old, lut == node ? proposal.suitor() : 0);
    }
    if (switching != null) {
      switching.update(lut);
    }
    observability.redefine(lut);
    paths.update(lut);
  }
}
