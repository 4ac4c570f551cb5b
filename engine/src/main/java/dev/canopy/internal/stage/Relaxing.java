package dev.canopy.internal.stage;

import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.run.Incumbent;
import dev.canopy.internal.run.Plans;
import dev.canopy.internal.run.RunState;
import dev.canopy.internal.run.Solution;
import dev.canopy.internal.search.StopReason;
import dev.canopy.internal.targets.Target;
import java.util.List;

/**
 * Gives delay back for area, at its price. In a small design the fastest cover can have twice the
 * area of one that is a little slower; in a large one few paths decide the delay, so it is cheap.
 */
final class Relaxing implements Stage {
  private static final int MOST_GATES = 400;

  // Each is a part of what is left when its phase begins.
  private static final double SMALLEST_SHARE = 0.3;
  private static final double FASTER_SHARE = 0.25;
  private static final double FASTEST_SHARE = 0.6;

  @Override
  public String name() {
    return "relax";
  }

  @Override
  public StopReason run(RunState run, Incumbent incumbent) {
    Target target = run.target();
    if (target.trades()
        && !target.prizesDelay()
        && run.subject().aig().gateCount() <= MOST_GATES
        && incumbent.best().luts() > 1) {
      Settings usual = run.settings().with(Keys.SELL_LEVELS, false);
      LutNetwork smallest =
          phase(run, incumbent, Plans.unlimited(usual), SMALLEST_SHARE).afresh(List.of());
      // At the full price the first step would pass over the netlists that lie between.
      Settings thrifty = usual.with(Keys.LEVEL_PRICE, usual.real(Keys.LEVEL_PRICE) / 2);
      LutNetwork faster =
          phase(run, incumbent, thrifty, FASTER_SHARE)
              .refine(Stages.refining().inOrder(), smallest);
      // Delay that has been sold is hard to buy back, so the fast netlist has its turn first.
      phase(run, incumbent, usual, FASTEST_SHARE).afresh(List.of());
      incumbent.offerAtItsPrice(Solution.of(faster, target));
    }
    return StopReason.FINISHED;
  }

  private static Phase phase(RunState run, Incumbent incumbent, Settings settings, double share) {
    return new Phase(run, incumbent, settings, run.target().spec(), run.budget().part(share));
  }
}
