package dev.canopy.internal.optimize.remap;

import dev.canopy.internal.logic.rewrite.Pass;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.circuit.Circuit;
import dev.canopy.internal.netlist.circuit.CircuitEdit;
import dev.canopy.internal.netlist.work.Step;
import dev.canopy.internal.optimize.Appraisal;
import dev.canopy.internal.optimize.Candidate;
import dev.canopy.internal.restructure.live.Task;
import dev.canopy.internal.restructure.tools.ChoiceGraph;
import dev.canopy.internal.restructure.tools.Decomposition;
import dev.canopy.internal.restructure.tools.Scripts;
import dev.canopy.internal.restructure.tools.Toolkit;
import dev.canopy.internal.restructure.tools.Workbench;
import dev.canopy.internal.search.Limit;
import dev.canopy.internal.targets.LutLibrary;
import dev.canopy.internal.targets.PortTimes;
import dev.canopy.internal.targets.timing.Criticality;
import dev.canopy.internal.targets.timing.Prices;
import java.util.BitSet;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;

/** Maps windows of a circuit again. A result is proved only when it is wanted. For one thread. */
public record Remapper(Appraisal appraisal, Toolkit tools, Limit limit, SplittableRandom random) {
  private static final int STEPS_PER_LUT = 5;

  /** LUTs whose paths cost fewer cells than this are not worth new structures. */
  private static final double LEAST_COST = 0.01;

  private static final int MOST_CRITICAL = 500;

  /** A circuit, the LUTs in it that stand for the window, and the proof of all that led to it. */
  public record Mapped(Candidate candidate, BitSet luts, BooleanSupplier proof) {
    public static Mapped asItIs(Candidate candidate) {
      return new Mapped(candidate, new BitSet(), () -> true);
    }

    Mapped after(Mapped earlier) {
      return new Mapped(
          candidate, luts, () -> earlier.proof.getAsBoolean() && proof.getAsBoolean());
    }

    Mapped orBetter(Mapped other) {
      return other.candidate.score() < candidate.score() ? other : this;
    }
  }

  private LutLibrary library() {
    return appraisal.given().family().library(appraisal.grade());
  }

  /**
   * With rewritten variants; and if that comes below the score {@code hope}, with resubstitution
   * too.
   */
  public Mapped thoroughly(Candidate start, BitSet luts, Prices prices, double hope) {
    Mapped given = new Mapped(start, luts, () -> true);
    Mapped first =
        given.orBetter(
            covered(
                given,
                prices,
                List.of(Scripts.shrinking(2, random), Scripts.FOR_DEPTH.get(0)),
                true));
    if (first.candidate().score() > hope) {
      return first;
    }
    Mapped smaller = resubstituted(first, prices);
    return first.orBetter(smaller).orBetter(covered(smaller, prices, List.of(), false));
  }

  /** All the logic, on the gates of its present LUTs. */
  public Mapped everywhere(Mapped start) {
    Mapped all =
        new Mapped(start.candidate(), Windows.all(start.candidate().circuit()), start.proof());
    return start.orBetter(covered(all, appraisal.prices(start.candidate()), List.of(), false));
  }

  /**
   * The critical logic with new structures, as if time cost so many times its price. The result may
   * be worse.
   */
  public Mapped faster(Mapped start, double keenness) {
    Candidate candidate = start.candidate();
    Prices prices = appraisal.prices(candidate).times(keenness);
    BitSet critical =
        Windows.critical(
            candidate.circuit(),
            new Criticality(candidate.timing(), prices),
            LEAST_COST,
            MOST_CRITICAL);
    List<List<Pass>> scripts =
        List.of(
            Scripts.FOR_DEPTH.get(random.nextInt(Scripts.FOR_DEPTH.size())),
            Scripts.reshaping(true, random));
    return covered(new Mapped(candidate, critical, start.proof()), prices, scripts, true);
  }

  private Window window(Mapped start) {
    Circuit circuit = start.candidate().circuit();
    return new Window(
        circuit,
        Windows.mappable(start.luts(), circuit, appraisal.given().family(), library()),
        new BitSet(),
        new BitSet());
  }

  private static Terms terms(Window window, Candidate candidate, Prices prices) {
    Step.NODE.spend(3L * candidate.timing().graph().edges());
    return new Terms(window, candidate.packed(), new Criticality(candidate.timing(), prices));
  }

  private Workbench bench(Window window, LutLibrary library, PortTimes times) {
    return new Workbench(
        new Task(window.logic, library, times, window.rule(), false, 0), tools, limit, random, 1);
  }

  private Mapped covered(Mapped start, Prices prices, List<List<Pass>> scripts, boolean afresh) {
    Window window = window(start);
    if (window.logic.gateCount() == 0) {
      return start;
    }
    Terms terms = terms(window, start.candidate(), prices);
    Workbench bench = bench(window, library(), terms.times());
    Decomposition base = bench.decompose(window.logic);
    return ChoiceGraph.of(base, bench.variants(scripts, base.aig()), bench.task().library(), bench)
        .map(
            graph ->
                graph.networkOf(
                    new PricedMapper(graph.cuts(), terms, appraisal.grade())
                        .run(graph.guide().orElseThrow(), afresh)))
        .map(luts -> mapped(window, bench, luts).after(start))
        .orElse(start);
  }

  private Mapped resubstituted(Mapped start, Prices prices) {
    Window window = window(start);
    if (window.logic.gateCount() == 0) {
      return start;
    }
    PortTimes times = terms(window, start.candidate(), prices).times();
    Workbench bench =
        bench(
            window, library(), times.dueAt(window.logic, library().arrivals(window.logic, times)));
    return mapped(window, bench, bench.resubstitute(window.logic, STEPS_PER_LUT)).after(start);
  }

  private Mapped mapped(Window window, Workbench bench, LutNetwork luts) {
    if (!window.rule().isKept(window.logic, luts)) {
      return new Mapped(appraisal.of(window.circuit), window.luts, () -> true);
    }
    CircuitEdit.Built built = window.with(luts);
    BitSet made = new BitSet();
    built
        .literals()
        .subList(window.circuit.size(), built.literals().size())
        .intStream()
        .filter(literal -> literal >= 0)
        .map(Lit::node)
        .filter(built.circuit()::isLut)
        .forEach(made::set);
    return new Mapped(
        appraisal.of(built.circuit()), made, () -> bench.proves("remap", window.logic, luts));
  }
}
