package dev.canopy.internal.stage;

import static java.util.Objects.requireNonNull;

import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.cover.Cover;
import dev.canopy.internal.logic.Splitter;
import dev.canopy.internal.logic.Subject;
import dev.canopy.internal.logic.proof.Trail;
import dev.canopy.internal.logic.retime.Retimer;
import dev.canopy.internal.logic.retime.RetimingRecord;
import dev.canopy.internal.logic.retime.RetimingStep;
import dev.canopy.internal.logic.retime.StepProof;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.PathRule;
import dev.canopy.internal.netlist.Shell;
import dev.canopy.internal.restructure.tools.Decomposition;
import dev.canopy.internal.restructure.tools.Technique;
import dev.canopy.internal.restructure.tools.Toolkit;
import dev.canopy.internal.run.Budget;
import dev.canopy.internal.run.Incumbent;
import dev.canopy.internal.run.Plans;
import dev.canopy.internal.run.Retimed;
import dev.canopy.internal.run.RunState;
import dev.canopy.internal.run.Solution;
import dev.canopy.internal.search.StopReason;
import dev.canopy.internal.targets.Target;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.Function;

/**
 * Maps and retimes in turn. The {@link Retimer} finds the least period over the best netlist's
 * gates, and a {@link Phase} then improves the logic between the flip-flops where they have come to
 * stand.
 */
public final class RetimeSearch implements Stage {
  // Parts of what is left of a cycle.
  private static final double FIRST_SHARE = 0.2;
  private static final double ROUND_SHARE = 0.15;
  private static final double LAST_SHARE = 0.9;

  private static final int MOST_ROUNDS = 3;

  /** In the place of the default, since the period comes first. */
  private static final double LEVEL_PRICE = 2;

  /** Up to so many gates, the given graph is tried beside the restructured one. */
  private static final int LARGEST_TWICE = 5000;

  /** A netlist of a design, which is the run's own unless it is retimed. */
  private record Stand(Optional<Retimed> retimed, LutNetwork network) {
    Design design(RunState run) {
      return retimed.map(Retimed::design).orElse(run.design());
    }
  }

  private final List<Aig> variants;
  private boolean opened;

  /** {@code variants} and {@code opened} are as in {@link Stages#of}. */
  public RetimeSearch(List<Aig> variants, boolean opened) {
    this.variants = variants;
    this.opened = opened;
  }

  @Override
  public String name() {
    return "retime";
  }

  @Override
  public StopReason run(RunState run, Incumbent incumbent) {
    if (Retimed.flipFlops(run.design()) == 0) {
      incumbent.warn("the design has no flip-flop that could be retimed");
    }
    return Cycles.run(run.budget(), incumbent, cycle -> cycle(run, incumbent, cycle));
  }

  private void cycle(RunState run, Incumbent incumbent, Budget cycle) {
    boolean together =
        run.settings().is(Keys.ALGORITHM, "mcts")
            && run.uses(Technique.TOGETHER)
            && run.target().isTimed();
    Stand stand = new Stand(incumbent.best().retimed(), incumbent.best().network());
    if (!opened) {
      stand = first(run, incumbent, cycle.part(together ? FIRST_SHARE : LAST_SHARE), together);
    }
    for (int round = 0; together && round < MOST_ROUNDS && !cycle.isOver(); round++) {
      Optional<Stand> faster = remapped(run, incumbent, stand, !opened && round == 0);
      stand = faster.orElse(stand);
      if (round == MOST_ROUNDS - 1
          || (round > 0 && faster.isEmpty())
          || !run.settings().flag(Keys.RESTRUCTURE)) {
        break;
      }
      stand = improved(run, incumbent, stand, cycle, ROUND_SHARE);
    }
    if (together || opened) {
      stand = improved(run, incumbent, stand, cycle, LAST_SHARE);
    }
    opened = true;
    Stand last = stand;
    retimer(run, last)
        .move(last.network(), shortest(run), longest(run, last))
        .ifPresent(found -> taken(run, incumbent, last, found));
  }

  /** A limit on depth becomes a period, since only retiming may be able to meet it. */
  private static Settings forPhase(Settings settings) {
    Settings own = settings.with(Keys.RETIME, false);
    own =
        own.is(Keys.LEVEL_PRICE, Keys.LEVEL_PRICE.defaultValue())
            ? own.with(Keys.LEVEL_PRICE, LEVEL_PRICE)
            : own;
    return own.flag(Keys.RESTRUCTURE) ? Phase.withDepthAsPeriod(own) : own;
  }

  /** Levels are not bought before retiming has shown which paths are the long ones. */
  private Stand first(RunState run, Incumbent incumbent, Budget part, boolean together) {
    Phase phase = new Phase(run, incumbent, forPhase(run.settings()), run.target().spec(), part);
    Stages stages = Stages.of(phase.own.settings(), new SubjectCovers(phase.own), variants, false);
    return new Stand(
        Optional.empty(),
        phase.search((together ? stages.withoutLevels() : stages).inOrder(), incumbent.cover()));
  }

  /**
   * Levels take as long as they would in a run of their own, and the last stage this share of the
   * rest.
   */
  private static Stand improved(
      RunState run, Incumbent incumbent, Stand stand, Budget cycle, double share) {
    if (cycle.limit().isOver()) {
      return stand;
    }
    Subject subject =
        stand
            .retimed()
            .map(moved -> Splitter.split(moved.design().logic(), Splitter.Rule.BALANCED, 2))
            .orElse(run.subject());
    Function<Double, Phase> phases =
        part ->
            new Phase(
                run,
                incumbent,
                forPhase(run.settings()),
                stand.retimed(),
                subject,
                cycle.part(part));
    Phase phase = phases.apply(LAST_SHARE);
    SubjectCovers covers = new SubjectCovers(phase.own);
    Cover cover = stand.retimed().isPresent() ? covers.first() : incumbent.cover();
    Target target = phase.own.target();
    Solution given = Solution.of(stand.network(), target);
    Solution covered = Solution.of(cover, target, run.judge());
    Solution start = target.precedes(covered.price(), given.price()) ? covered : given;
    Stages stages = Stages.of(phase.own.settings(), covers, List.of(), true);
    if (!stages.levels().isEmpty()) {
      start = Solution.of(phase.run(stages.levels(), cover, start), target);
      return new Stand(stand.retimed(), phases.apply(share).run(stages.closing(), cover, start));
    }
    return new Stand(stand.retimed(), phase.run(stages.closing(), cover, start));
  }

  /**
   * A netlist of fewer levels: from the stand's own gates, or if {@code fresh} perhaps from the
   * given ones.
   */
  private static Optional<Stand> remapped(
      RunState run, Incumbent incumbent, Stand stand, boolean fresh) {
    int longest = stand.network().depth() - 1;
    Retimer retimer = retimer(run, stand);
    Optional<Retimer.Found> found = Optional.empty();
    if (run.settings().flag(Keys.RESTRUCTURE) && longest >= shortest(run)) {
      Toolkit tools = run.nextTools();
      Decomposition gates =
          Decomposition.of(
              stand.network(),
              tools.structures(),
              new SplittableRandom(tools.search().seed()),
              new Trail());
      found =
          retimer
              .map(
                  gates.aig().asLuts(),
                  requireNonNull(gates.cover())::leaves,
                  shortest(run),
                  longest)
              .filter(own -> proves(run, stand.network(), own.step().before()));
    }
    longest = found.map(own -> own.period() - 1).orElse(longest);
    boolean affordable =
        run.subject().aig().gateCount() <= LARGEST_TWICE || !run.settings().flag(Keys.RESTRUCTURE);
    if (fresh && affordable && longest >= shortest(run)) {
      Optional<Retimer.Found> other =
          retimer.map(
              run.subject().aig().asLuts(), incumbent.cover()::leaves, shortest(run), longest);
      found = other.isPresent() ? other : found;
    }
    return found.flatMap(own -> taken(run, incumbent, stand, own));
  }

  private static Retimer retimer(RunState run, Stand stand) {
    return new Retimer(
        stand.design(run).shell(),
        run.target().rules().held(Plans.heldAtPorts(run.settings())).keySet(),
        run.target().library().k(),
        run.budget()::isOver);
  }

  /** The levels below which fewer are worth nothing. */
  private static int shortest(RunState run) {
    Target target = run.target();
    return !target.isTimed()
        ? Retimer.LONGEST_PERIOD
        : target.spec().isPresent() ? 1 : Math.min(Retimer.LONGEST_PERIOD, target.delayLimit(1));
  }

  private static int longest(RunState run, Stand stand) {
    return Math.max(shortest(run), Math.min(Retimer.LONGEST_PERIOD, stand.network().depth()));
  }

  /** Proves a retiming, and offers its netlist. */
  private static Optional<Stand> taken(
      RunState run, Incumbent incumbent, Stand stand, Retimer.Found found) {
    Shell shell = stand.design(run).shell();
    RetimingStep step = found.step();
    if (!StepProof.holds(shell, step)) {
      throw new IllegalStateException("a retiming failed its proof and was not taken");
    }
    RetimingRecord moves =
        stand.retimed().map(Retimed::moves).orElse(RetimingRecord.NONE).then(step);
    RetimingStep.Result result = step.applyTo(shell, moves.steps().size());
    Retimed retimed = Retimed.of(run, result.design(), moves);
    Optional<LutNetwork> luts =
        found
            .luts(result.gates(), run.target().library().k())
            .filter(own -> proves(run, result.gates(), own));
    luts.ifPresent(own -> incumbent.offer(retimed.solution(own)));
    incumbent.tick(() -> {});
    return luts.map(own -> new Stand(Optional.of(retimed), own));
  }

  /** Neither splitting LUTs nor covering gates adds a path. */
  private static boolean proves(RunState run, LutNetwork before, LutNetwork after) {
    return run.judge().admits("retime", before, after, new Trail(), PathRule.NONE);
  }
}
