package dev.canopy.internal.restructure.tools;

import dev.canopy.internal.cover.Cover;
import dev.canopy.internal.cover.Extraction;
import dev.canopy.internal.logic.algebra.Rebuilding;
import dev.canopy.internal.logic.proof.CoverProof;
import dev.canopy.internal.logic.proof.Trail;
import dev.canopy.internal.logic.proof.Verdict;
import dev.canopy.internal.logic.sat.Equivalence;
import dev.canopy.internal.logic.tables.TruthTables;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.GateGraph;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.Network;
import dev.canopy.internal.netlist.PathRule;
import dev.canopy.internal.netlist.Simulation;
import java.util.Arrays;
import java.util.Optional;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.BooleanSupplier;

/**
 * The one place where a change is proved before it can become a result. It trusts nothing that made
 * the change. Any thread may call any method.
 */
public final class Judge {
  /**
   * What has been judged so far.
   *
   * @param unproved changes dropped for want of a proof
   * @param looping changes dropped for a path that could close a loop
   * @param seconds the time that it took, summed over the threads
   */
  public record Tally(long proved, long unproved, long looping, long disproved, double seconds) {}

  private final int conflicts;
  private final BooleanSupplier stop;
  private final LongAdder proved = new LongAdder();
  private final LongAdder unproved = new LongAdder();
  private final LongAdder looping = new LongAdder();
  private final LongAdder disproved = new LongAdder();
  private final LongAdder nanos = new LongAdder();

  public Judge(int conflicts, BooleanSupplier stop) {
    this.conflicts = conflicts;
    this.stop = stop;
  }

  /**
   * Whether {@code after} keeps the rule and is proved to compute what {@code before} does.
   *
   * @throws Disproof if it computes something else
   */
  public boolean admits(
      String author, Network before, LutNetwork after, Trail trail, PathRule rule) {
    return admitted(author, before, after, trail, rule, 1).filter(after::equals).isPresent();
  }

  /**
   * The same, on so many lanes. Returns {@code after}; or, if its proof does not finish, the last
   * network on the trail that is proved and keeps the rule.
   */
  public Optional<LutNetwork> admitted(
      String author, Network before, LutNetwork after, Trail trail, PathRule rule, int lanes) {
    long started = System.nanoTime();
    try {
      Verdict verdict = trail.prove(before, after, conflicts, stop, lanes);
      return counted(
          author,
          before,
          after,
          verdict,
          verdict == Verdict.EQUIVALENT ? Optional.of(after) : trail.reached(),
          rule);
    } finally {
      nanos.add(System.nanoTime() - started);
    }
  }

  /**
   * The LUTs of a cover of a graph without choices, proved against that graph. A cover adds no
   * path.
   *
   * @param literals receives the network's literal for each node of the graph, or a negative number
   * @throws Disproof if a LUT differs from the gates that it covers
   */
  public LutNetwork networkOf(Cover cover, int[] literals) {
    Aig aig = cover.aig();
    LutNetwork all = Extraction.everyLut(cover, literals);
    long started = System.nanoTime();
    boolean holds = CoverProof.holds(aig, cover::leaves, all, literals);
    nanos.add(System.nanoTime() - started);
    (holds ? proved : disproved).increment();
    if (!holds) {
      throw new Disproof("cover", aig.asLuts(), all);
    }
    int[] kept = new int[all.size()];
    LutNetwork network = all.pruned(kept);
    Arrays.setAll(literals, node -> literals[node] < 0 ? -2 : Lit.map(kept, literals[node]));
    return network;
  }

  /**
   * Compares networks that were guessed to be equal, and of which no steps are known. A difference
   * is no fault, and comes with its inputs.
   */
  public Equivalence.Finding compare(LutNetwork before, LutNetwork after, BooleanSupplier over) {
    long started = System.nanoTime();
    Equivalence.Finding finding =
        Equivalence.check(
            GateGraph.of(before),
            GateGraph.of(after),
            () -> over.getAsBoolean() || stop.getAsBoolean());
    nanos.add(System.nanoTime() - started);
    (finding.verdict() == Verdict.EQUIVALENT ? proved : unproved).increment();
    return finding;
  }

  /**
   * Whether the truth tables of a tree of multiplexers are those of a graph.
   *
   * @throws Disproof if they differ
   */
  public boolean admitsTree(String author, Aig before, LutNetwork tree, PathRule rule) {
    long started = System.nanoTime();
    Verdict verdict =
        TruthTables.compare(before, tree, stop)
            .map(Equivalence.Finding::verdict)
            .orElse(Verdict.UNDECIDED);
    nanos.add(System.nanoTime() - started);
    return counted(
            author,
            before,
            tree,
            verdict,
            Optional.of(tree).filter(any -> verdict == Verdict.EQUIVALENT),
            rule)
        .isPresent();
  }

  /**
   * Takes a verdict into the tally, and returns what was {@code reached} if that keeps the rule.
   */
  private Optional<LutNetwork> counted(
      String author,
      Network before,
      LutNetwork after,
      Verdict verdict,
      Optional<LutNetwork> reached,
      PathRule rule) {
    if (verdict == Verdict.DIFFERENT) {
      disproved.increment();
      throw new Disproof(author, Trail.asLuts(before), after);
    }
    Optional<LutNetwork> admitted = reached.filter(network -> rule.isKept(before, network));
    (verdict == Verdict.UNDECIDED ? unproved : admitted.isPresent() ? proved : looping).increment();
    return admitted;
  }

  /**
   * The logic after a rebuilding, if algebra proves that it computes what the logic before does.
   *
   * @throws Disproof if it has no proof, and simulation shows why
   */
  public Optional<LutNetwork> after(String author, Rebuilding step) {
    return after(author, step, () -> false);
  }

  /** The same, until it is {@code over}. */
  public Optional<LutNetwork> after(String author, Rebuilding step, BooleanSupplier over) {
    long started = System.nanoTime();
    Optional<LutNetwork> after = step.proved(() -> over.getAsBoolean() || stop.getAsBoolean());
    nanos.add(System.nanoTime() - started);
    Optional<LutNetwork> wrong =
        (after.isPresent() ? Optional.<LutNetwork>empty() : step.after())
            .filter(own -> Simulation.firstDifference(step.before(), own, 4, 1) >= 0);
    (after.isPresent() ? proved : wrong.isPresent() ? disproved : unproved).increment();
    if (wrong.isPresent()) {
      throw new Disproof(author, step.before(), wrong.get());
    }
    return after;
  }

  public Tally tally() {
    return new Tally(
        proved.sum(), unproved.sum(), looping.sum(), disproved.sum(), nanos.sum() / 1e9);
  }
}
