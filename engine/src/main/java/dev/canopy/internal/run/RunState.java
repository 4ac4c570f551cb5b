package dev.canopy.internal.run;

import dev.canopy.Listener;
import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.logic.Subject;
import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.work.Work;
import dev.canopy.internal.restructure.schedule.Ledger;
import dev.canopy.internal.restructure.tools.Judge;
import dev.canopy.internal.restructure.tools.Technique;
import dev.canopy.internal.restructure.tools.Toolkit;
import dev.canopy.internal.rollout.Rng;
import dev.canopy.internal.search.SearchOptions;
import dev.canopy.internal.targets.Target;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Supplier;
import org.HdrHistogram.Histogram;

/** What the jobs of one run share. For the thread that called the mapper. */
public final class RunState {
  private static final double LEAST_LINK_SECONDS = 4;
  private static final double LINK_GROWTH = 1.15;

  private final Targets targets;
  private final Target target;
  private final Subject subject;
  private final Budget budget;
  private final Hooks hooks;
  private final long earlierRollouts;
  private final SearchOptions options;
  private final Toolkit tools;
  private final Lineage lineage;
  private final Ledger ledger = new Ledger();
  private long searches;
  private double searchSeconds;
  private double nextLink;

  /** A resumed run passes its earlier rollouts, so that it does not repeat their random choices. */
  public RunState(
      Targets targets,
      Target target,
      Subject subject,
      Budget budget,
      Hooks hooks,
      long earlierRollouts) {
    this(
        targets,
        target,
        subject,
        budget,
        hooks,
        earlierRollouts,
        new Judge(targets.settings().integer(Keys.PROOF_CONFLICTS), budget::isOverdue),
        new Histogram(2),
        new Lineage(target.rules().design().logic()));
  }

  private RunState(
      Targets targets,
      Target target,
      Subject subject,
      Budget budget,
      Hooks hooks,
      long earlierRollouts,
      Judge judge,
      Histogram latency,
      Lineage lineage) {
    this.lineage = lineage;
    this.targets = targets;
    this.target = target;
    this.subject = subject;
    this.budget = budget;
    this.hooks = hooks;
    this.earlierRollouts = earlierRollouts;
    options = Plans.search(targets.settings());
    tools = Plans.tools(targets.settings(), target, judge, latency);
    searches = earlierRollouts;
  }

  /** A run within this one, for another target. {@code graph} is that of the target's design. */
  public RunState under(Target other, Subject graph, Listener listener) {
    // Its rollouts are never saved, so their number can keep its seeds apart from this run's.
    return new RunState(
        targets,
        other,
        graph,
        budget,
        hooks.withListener(listener),
        Rng.mix(searches++),
        judge(),
        latency(),
        other.rules().design().equals(design())
            ? lineage
            : new Lineage(other.rules().design().logic()));
  }

  public Design design() {
    return target.rules().design();
  }

  public Settings settings() {
    return targets.settings();
  }

  public Targets targets() {
    return targets;
  }

  public Target target() {
    return target;
  }

  public Subject subject() {
    return subject;
  }

  public Budget budget() {
    return budget;
  }

  public Hooks hooks() {
    return hooks;
  }

  public long earlierRollouts() {
    return earlierRollouts;
  }

  public Lineage lineage() {
    return lineage;
  }

  /**
   * Keeps a netlist as a link of the proof, if one is wanted. Unless it is the result of a {@code
   * leap}, the links get rarer as the run goes on.
   */
  public void link(Supplier<LutNetwork> network, boolean leap) {
    if (settings().isSet(Keys.PROOF) && (leap || budget.elapsed() >= nextLink)) {
      Work.apart(() -> lineage.add(network.get()));
      nextLink = Math.max(budget.elapsed() + LEAST_LINK_SECONDS, LINK_GROWTH * budget.elapsed());
    }
  }

  public Ledger ledger() {
    return ledger;
  }

  public double searchSeconds() {
    return searchSeconds;
  }

  public Judge judge() {
    return tools.judge();
  }

  public Histogram latency() {
    return tools.latency();
  }

  /** The options for the next search, with a seed of its own. */
  public SearchOptions nextSearch() {
    return options.withSeed(Rng.mix(options.seed()) + searches++);
  }

  public boolean uses(Technique move) {
    return tools.uses(move);
  }

  /** The tools for the next step of restructuring, with a seed of its own. */
  public Toolkit nextTools() {
    return tools.withSearch(nextSearch());
  }

  /** A solution's figures, and under retiming its flip-flops too. */
  public Map<String, Double> withFlipFlops(Solution solution, Map<String, Double> figures) {
    Map<String, Double> all = new LinkedHashMap<>(figures);
    if (settings().flag(Keys.RETIME)) {
      all.put(
          "flipFlops",
          (double) Retimed.flipFlops(solution.retimed().map(Retimed::design).orElse(design())));
    }
    return all;
  }

  /** Whether a solution is as good as {@code stop.target} asks. */
  public boolean isEnough(Solution solution) {
    return settings().isSet(Keys.TARGET)
        && solution.luts() <= settings().integer(Keys.TARGET)
        && solution.price().isAllowed();
  }

  /** Runs a step, and counts its time as search. */
  public <T> T searching(Supplier<T> step) {
    double started = budget.elapsed();
    try {
      return step.get();
    } finally {
      searchSeconds += budget.elapsed() - started;
    }
  }
}
