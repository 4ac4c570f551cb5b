package dev.canopy.internal.engine;

import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.restructure.Allowance;
import dev.canopy.internal.restructure.PartRounds;
import dev.canopy.internal.restructure.Tools;
import dev.canopy.internal.search.StopReason;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;

/**
 * The search over structures. It opens with choices for the whole circuit, buys levels while they
 * are cheap, and then improves the best network part by part for as long as the budget lasts.
 */
final class Restructuring {
  private static final int ROUNDS_BEFORE_SHAKING = 10;
  private static final int LARGEST_SHAKEN = 1500;

  /** A shake starts from the best network unless the present one is within this factor of it. */
  private static final double SHAKE_MARGIN = 1.03;

  /** Levels are tried for again each time that the work done has grown by this factor. */
  private static final int LEVEL_SPACING = 3;

  private final RunContext run;
  private final Incumbent incumbent;
  private final Budget budget;
  private final Goal goal;
  private final Allowance allowance;
  private final WholeRounds whole;
  private final PartRounds parts;
  private final long earlier;
  private long lastGain;

  Restructuring(RunContext run, Incumbent incumbent, Tools tools) {
    this.run = run;
    this.incumbent = incumbent;
    budget = run.budget();
    goal = run.goal();
    earlier = budget.spent();
    allowance = new Allowance(budget.rolloutsLeft(), budget::isOver, run.latency());
    SplittableRandom random = new SplittableRandom(tools.search().seed());
    whole = new WholeRounds(run, incumbent, tools, allowance, random, this::offer);
    parts =
        new PartRounds(
            tools,
            run.tactics(),
            run.judge(),
            run.paths().rule(),
            allowance,
            !budget.countsRollouts(),
            random);
  }

  /**
   * {@code variants} are the user's own; {@code opened} says that an earlier run did the opening.
   */
  StopReason run(Aig subject, List<Aig> variants, boolean opened) {
    double started = budget.elapsed();
    boolean opens =
        !allowance.isOver()
            && (!variants.isEmpty() || (!opened && whole.canAfford(subject.gateCount())));
    Optional<LutNetwork> opening = opens ? whole.open(subject, variants) : Optional.empty();
    whole.lowerDepth(
        opening
            .filter(network -> network.luts() < incumbent.best().luts())
            .orElse(incumbent.best().network()));
    if (!goal.admits(incumbent.best().depth())) {
      whole.lowerDepth(incumbent.best().network());
    }
    StopReason reason =
        goal.admits(incumbent.best().depth()) ? improveParts() : StopReason.FINISHED;
    budget.spend(allowance.used());
    run.addSearchSeconds(budget.elapsed() - started);
    StopReason exhausted = budget.exhausted();
    return exhausted != null && reason != StopReason.TARGET ? exhausted : reason;
  }

  private void tick() {
    incumbent.tick(earlier + allowance.used(), () -> {});
  }

  private void offer(LutNetwork network) {
    Mapping before = incumbent.best();
    Mapping mapping = new Mapping(network, IntList.of());
    incumbent.counted(earlier + allowance.used());
    if (incumbent.offer(mapping)
        && (mapping.luts() < before.luts()
            || (goal.isTimed() && mapping.depth() < before.depth()))) {
      lastGain = allowance.used();
    }
    tick();
  }

  private StopReason improveParts() {
    LutNetwork current = incumbent.best().network();
    long nextLevels = LEVEL_SPACING * allowance.used();
    int idleRounds = 0;
    incumbent.enter("parts");
    while (!allowance.isOver()) {
      Mapping best = incumbent.best();
      if (run.meetsTarget(best)) {
        return StopReason.TARGET;
      }
      if (best.network().gateCount() <= 1) {
        return StopReason.OPTIMAL;
      }
      if (allowance.used() - lastGain >= budget.stall()) {
        return StopReason.STALL;
      }
      int depthLimit = goal.depthLimit(best.depth());
      int luts = current.luts();
      if (allowance.used() > nextLevels && whole.wantsFewerLevels(best.network())) {
        whole.lowerDepth(best.network());
        current = incumbent.best().equals(best) ? current : incumbent.best().network();
        nextLevels = LEVEL_SPACING * allowance.used();
        incumbent.enter("parts");
      } else if (idleRounds >= ROUNDS_BEFORE_SHAKING && luts <= LARGEST_SHAKEN) {
        current =
            parts.shake(
                luts <= SHAKE_MARGIN * best.luts() + 1 ? current : best.network(),
                depthLimit,
                this::tick);
        idleRounds = 0;
      } else {
        current = parts.improve(current, depthLimit, this::tick);
        idleRounds = current.luts() < luts ? 0 : idleRounds + 1;
      }
      offer(current);
      current =
          current.depth() <= goal.depthLimit(incumbent.best().depth())
              ? current
              : incumbent.best().network();
    }
    return StopReason.TIME;
  }
}
