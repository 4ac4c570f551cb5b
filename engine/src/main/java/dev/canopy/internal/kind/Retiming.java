package dev.canopy.internal.kind;

import static java.util.Objects.requireNonNull;

import dev.canopy.internal.config.Keys;
import dev.canopy.internal.logic.proof.Trail;
import dev.canopy.internal.logic.retime.MoveRecord;
import dev.canopy.internal.logic.retime.Retimer;
import dev.canopy.internal.logic.retime.RetimingStep;
import dev.canopy.internal.logic.retime.StepProof;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.PathRule;
import dev.canopy.internal.netlist.Shell;
import dev.canopy.internal.restructure.tools.Decomposition;
import dev.canopy.internal.restructure.tools.Technique;
import dev.canopy.internal.restructure.tools.Toolkit;
import dev.canopy.internal.run.Budget;
import dev.canopy.internal.run.Plans;
import dev.canopy.internal.run.Retimed;
import dev.canopy.internal.run.RunState;
import dev.canopy.internal.schedule.Assignment;
import dev.canopy.internal.schedule.Kind;
import dev.canopy.internal.schedule.Search;
import dev.canopy.internal.schedule.Situation;
import dev.canopy.internal.schedule.Track;
import dev.canopy.internal.search.StopReason;
import dev.canopy.internal.targets.Price;
import dev.canopy.internal.targets.Target;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;

/**
 * Maps and retimes together: the {@link Retimer} finds the least period over the track's gates, and
 * the other kinds of work then improve the logic between the flip-flops where they have come to
 * stand.
 */
final class Retiming implements Kind.Whole {
  /** Above that of levels, since only retiming shows which paths are the long ones. */
  private static final double PRIOR = 6.5;

  /** Up to so many gates, the given graph is tried beside the restructured one. */
  private static final int LARGEST_TWICE = 5000;

  /**
   * The same once more, and then the moves between the finished LUTs that leave the fewest
   * flip-flops.
   */
  static final class Last implements Kind.Closing {
    private static final double SHARE = 0.1;

    @Override
    public String name() {
      return "retime";
    }

    @Override
    public double share(Search search, Budget cycle) {
      return SHARE;
    }

    @Override
    public void run(Search search, Budget part) {
      if (Retimed.flipFlops(search.run().design()) == 0) {
        search.result().warn("the design has no flip-flop that could be retimed");
      }
      if (isTogether(search.track().run())) {
        remap(search, part.part(0.5)::isOver);
      }
      Target target = search.track().run().target();
      LutNetwork network = search.track().network();
      int shortest = shortest(target);
      retimer(search, part::mustEnd)
          .move(
              network,
              shortest,
              Math.max(shortest, Math.min(Retimer.LONGEST_PERIOD, network.depth())))
          .ifPresent(found -> take(search, found));
    }
  }

  @Override
  public String name() {
    return "retime";
  }

  @Override
  public double prior(Situation now) {
    return isTogether(now.run()) ? PRIOR : 0;
  }

  @Override
  public Recurrence recurrence() {
    return Recurrence.SPACED;
  }

  @Override
  public StopReason run(Assignment job) {
    remap(job.search(), job.budget()::isOver);
    return StopReason.FINISHED;
  }

  private static boolean isTogether(RunState run) {
    return run.settings().is(Keys.ALGORITHM, "mcts")
        && run.uses(Technique.TOGETHER)
        && run.target().isTimed();
  }

  /**
   * Looks for fewer levels: from the track's own gates, and while no flip-flop has moved also from
   * the given ones.
   */
  private static void remap(Search search, BooleanSupplier stop) {
    Track track = search.track();
    RunState run = track.run();
    LutNetwork network = track.network();
    boolean restructures = run.settings().flag(Keys.RESTRUCTURE);
    int shortest = shortest(run.target());
    int longest = network.depth() - 1;
    Retimer retimer = retimer(search, stop);
    Optional<Retimer.Found> found = Optional.empty();
    if (restructures && longest >= shortest) {
      Toolkit tools = run.nextTools();
      Decomposition gates =
          Decomposition.of(
              network,
              tools.structures(),
              new SplittableRandom(tools.search().seed()),
              new Trail());
      found =
          retimer
              .map(gates.aig().asLuts(), requireNonNull(gates.cover())::leaves, shortest, longest)
              .filter(own -> proves(run, network, own.step().before()));
    }
    longest = found.map(own -> own.period() - 1).orElse(longest);
    boolean affordable = run.subject().aig().gateCount() <= LARGEST_TWICE || !restructures;
    if (track.retimed().isEmpty() && affordable && longest >= shortest) {
      Optional<Retimer.Found> other =
          retimer.map(
              run.subject().aig().asLuts(), track.incumbent().cover()::leaves, shortest, longest);
      found = other.isPresent() ? other : found;
    }
    found.ifPresent(own -> take(search, own));
  }

  private static Retimer retimer(Search search, BooleanSupplier stop) {
    RunState run = search.run();
    return new Retimer(
        search.track().run().design().shell(),
        run.target().rules().held(Plans.heldAtPorts(run.settings())).keySet(),
        search.track().run().target().library().smallSize(),
        stop);
  }

  /** The levels below which fewer are worth nothing. */
  private static int shortest(Target target) {
    if (!target.isTimed()) {
      return Retimer.LONGEST_PERIOD;
    }
    return target.spec().isPresent() ? 1 : Math.min(Retimer.LONGEST_PERIOD, target.delayLimit(1));
  }

  /**
   * Proves a retiming, offers its netlist, and goes on from that unless a library makes it the
   * slower one.
   */
  private static void take(Search search, Retimer.Found found) {
    Track track = search.track();
    Shell shell = track.run().design().shell();
    RetimingStep step = found.step();
    if (!StepProof.holds(shell, step)) {
      throw new IllegalStateException("a retiming failed its proof and was not taken");
    }
    MoveRecord moves = track.retimed().map(Retimed::moves).orElse(MoveRecord.NONE).then(step);
    RetimingStep.Result result = step.applyTo(shell, moves.steps().size());
    found
        .luts(result.gates(), track.run().target().library().k())
        .filter(luts -> proves(track.run(), result.gates(), luts))
        .ifPresent(
            luts -> {
              Retimed retimed = Retimed.of(search.run(), result.design(), moves);
              search.result().offer(retimed.solution(luts));
              Price price = search.run().targets().estimate(retimed.target()).price(luts);
              boolean slower =
                  track.run().target().isTimed()
                      && price.delay() > track.incumbent().best().price().delay();
              if (!slower && price.excess() == 0) {
                search.moveTo(retimed, luts);
              }
            });
  }

  /** Neither splitting LUTs nor covering gates adds a path. */
  private static boolean proves(RunState run, LutNetwork before, LutNetwork after) {
    return run.judge().admits("retime", before, after, new Trail(), PathRule.NONE);
  }
}
