package dev.canopy.internal.optimize.remap;

import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.Names;
import dev.canopy.internal.netlist.circuit.Circuit;
import dev.canopy.internal.optimize.Appraisal;
import dev.canopy.internal.optimize.Candidate;
import dev.canopy.internal.targets.CarryLuts;
import dev.canopy.internal.targets.Grade;
import dev.canopy.internal.targets.InnerLogic;
import dev.canopy.internal.targets.LutLibrary;
import dev.canopy.internal.targets.Objective;
import dev.canopy.internal.targets.Surroundings;
import dev.canopy.internal.targets.Target;
import dev.canopy.internal.targets.TimingAnalysis;
import dev.canopy.internal.targets.family.Family;
import dev.canopy.internal.targets.family.Packed;
import dev.canopy.internal.targets.timing.Clocking;
import dev.canopy.internal.targets.timing.Criticality;
import dev.canopy.internal.targets.timing.Goal;
import dev.canopy.internal.targets.timing.Timing;
import dev.canopy.internal.targets.timing.TimingGraph;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.TreeMap;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;

/**
 * All the free logic of a circuit as a problem for the usual search, which knows one clock and
 * plain times. The rest of the timing graph becomes arcs, and each end of a path is due when the
 * true graph says that it has no more slack. Immutable.
 */
public final class LogicProblem {
  /** The setup time of an output that is no part of the delay to be lowered. */
  private static final int ASIDE = -(1 << 24);

  /** The softnesses that an end keeps from its limit, since many ends add up. */
  private static final int MARGIN = 4;

  private final Appraisal appraisal;
  private final Candidate candidate;
  private final Window window;
  private final Design design;
  private final LutLibrary library;
  private final ToIntFunction<Integer> outputOf;

  /** Its LUTs have at most {@code k} inputs. */
  public LogicProblem(Appraisal appraisal, Candidate candidate, int k) {
    this.appraisal = appraisal;
    this.candidate = candidate;
    Family family = appraisal.given().family();
    LutLibrary plain = family.library(appraisal.grade()).upTo(k);
    library =
        LutLibrary.uniform(
            IntStream.rangeClosed(0, plain.k())
                .map(width -> CarryLuts.LUT * plain.area(width))
                .toArray(),
            width -> plain.delay(width, 0));
    Circuit circuit = candidate.circuit();
    BitSet luts = Windows.mappable(Windows.all(circuit), circuit, family, plain);
    circuit.luts().filter(candidate.packed()::isOperand).forEach(luts::clear);
    TimingGraph graph = candidate.timing().graph();
    BitSet inputs = new BitSet();
    BitSet outputs = new BitSet();
    for (int edge = 0; edge < graph.edges(); edge++) {
      if (graph.to(edge) < 0 || !luts.get(graph.to(edge))) {
        outputs.set(graph.from(edge));
        inputs.set(graph.from(edge));
        inputs.set(graph.to(edge) < 0 ? graph.from(edge) : graph.to(edge));
      }
    }
    window = new Window(circuit, luts, inputs, outputs);
    outputOf = Names.places(Arrays.stream(window.outputs).boxed().toList());
    design = InnerLogic.design(window.logic);
  }

  public LutNetwork logic() {
    return window.logic;
  }

  /**
   * The circuit with logic that is proved equal to {@link #logic}; the same circuit if that has new
   * paths.
   */
  public Circuit with(LutNetwork other) {
    return window.rule().isKept(window.logic, other)
        ? window.with(other).circuit()
        : window.circuit;
  }

  /**
   * The least area at the present times; and with a clock, more speed for that one at its price.
   * The paths into each end may come to cost {@code boldness} times the usual.
   */
  public Target target(OptionalInt clock, double boldness) {
    Surroundings around = surroundings();
    Goal goal = appraisal.goal();
    Timing timing = candidate.timing();
    TimingGraph graph = timing.graph();
    Objective smallest = new Objective(false, Double.POSITIVE_INFINITY, 1, true, 0);
    Target untimed = target(around, Map.of(), smallest);
    int[] arrivals = untimed.timing().arrivals(window.logic);
    Criticality criticality = new Criticality(timing, appraisal.prices(candidate));
    double[] limits = goal.limits();
    double[] targets = clock.isPresent() ? goal.targets(clock.getAsInt(), timing) : new double[0];
    double period =
        clock.isPresent() ? targets[Clocking.group(clock.getAsInt(), Clocking.Kind.RATED)] : 0;
    int[] setups = new int[window.outputs.length];
    double[] slacks = new double[setups.length];
    Arrays.fill(setups, ASIDE);
    Arrays.fill(slacks, Timing.ENDLESS);
    for (int end : IntStream.range(0, graph.edges()).filter(graph::isEnd).toArray()) {
      int output = outputOf.applyAsInt(graph.from(end));
      double affordable =
          timing.softness() * StrictMath.log(boldness * Terms.AFFORDABLE / criticality.cost(end));
      slacks[output] =
          Math.min(
              slacks[output],
              Math.min(affordable, timing.softSlack(end, limits) - MARGIN * timing.softness()));
      if (clock.isPresent()) {
        setups[output] =
            (int)
                Math.max(
                    setups[output],
                    period
                        - timing.softSlack(end, targets)
                        - untimed.timing().atOutput(window.logic, arrivals, output));
      }
    }
    Map<String, Double> deadlines = new HashMap<>();
    IntStream.range(0, slacks.length)
        .filter(output -> slacks[output] < -ASIDE)
        .forEach(
            output ->
                deadlines.put(
                    design.shell().sinks().get(output),
                    Math.floor(
                        untimed.timing().atOutput(window.logic, arrivals, output)
                            + setups[output]
                            + Math.max(0, slacks[output]))));
    Surroundings timed =
        new Surroundings(
            around.arrivals(), IntArrayList.wrap(setups), around.arcs(), around.carryLuts());
    if (clock.isEmpty()) {
      return target(timed, deadlines, smallest);
    }
    double price =
        goal.speedPrices(timing)[clock.getAsInt()]
            * appraisal.cellsPerScore(candidate)
            / Math.max(1, window.logic.gateCount());
    return target(
        timed,
        deadlines,
        new Objective(
            true,
            Double.POSITIVE_INFINITY,
            price,
            true,
            Math.max(0, goal.enough(clock.getAsInt()) - MARGIN * timing.softness())));
  }

  private Target target(Surroundings around, Map<String, Double> deadlines, Objective objective) {
    return InnerLogic.target(design, library, deadlines, around, objective);
  }

  /** What an input's readers add to the wire that the library assumes. */
  private int spread(int signal) {
    Grade grade = appraisal.grade();
    return signal >= window.circuit.size() || window.luts.get(signal)
        ? 0
        : Math.max(
            0,
            grade.spread(candidate.packed().readers(signal)) - grade.spread(Family.USUAL_READERS));
  }

  private Surroundings surroundings() {
    Timing timing = candidate.timing();
    TimingGraph graph = timing.graph();
    ToIntFunction<Integer> inputOf = Names.places(Arrays.stream(window.inputs).boxed().toList());
    int[] arrivals = new int[window.inputs.length];
    graph.starts().stream()
        .filter(start -> inputOf.applyAsInt(start.signal()) >= 0)
        .forEach(
            start ->
                arrivals[inputOf.applyAsInt(start.signal())] =
                    start.time() + spread(start.signal()));
    List<TimingAnalysis.Arc> arcs =
        graph
            .order()
            .intStream()
            .filter(edge -> !graph.isEnd(edge) && !window.luts.get(graph.to(edge)))
            .mapToObj(
                edge ->
                    new TimingAnalysis.Arc(
                        outputOf.applyAsInt(graph.from(edge)),
                        inputOf.applyAsInt(graph.to(edge)),
                        Math.max(
                            0,
                            timing.delay(edge)
                                + spread(graph.to(edge))
                                - spread(graph.from(edge)))))
            .toList();
    return new Surroundings(IntArrayList.wrap(arrivals), IntList.of(), arcs, carryLuts(inputOf));
  }

  private CarryLuts carryLuts(ToIntFunction<Integer> inputOf) {
    Circuit circuit = window.circuit;
    Packed packed = candidate.packed();
    TimingGraph graph = candidate.timing().graph();
    Map<Integer, IntList> mates = new TreeMap<>();
    for (int node : window.inputs) {
      if (node < circuit.size() && circuit.isStage(node) && packed.room(node) >= 0) {
        mates.put(
            inputOf.applyAsInt(node) + 1,
            IntArrayList.toList(
                Arrays.stream(circuit.fanins(node))
                    .limit(2)
                    .map(operand -> inputOf.applyAsInt(operand) + 1)
                    .filter(mate -> mate > 0)));
      }
    }
    int[] readers = new int[window.outputs.length];
    BitSet registered = new BitSet();
    for (int edge = 0; edge < graph.edges(); edge++) {
      if (graph.to(edge) < 0 || !window.luts.get(graph.to(edge))) {
        int output = outputOf.applyAsInt(graph.from(edge));
        registered.set(
            output,
            readers[output]++ == 0
                && graph.isEnd(edge)
                && packed.slotOf(edge).filter(Packed.Slot::saves).isPresent());
      }
    }
    return new CarryLuts(mates, registered, CarryLuts.LUT);
  }
}
