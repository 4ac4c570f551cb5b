package dev.canopy.internal.run;

import dev.canopy.internal.logic.retime.MoveRecord;
import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.state.FlipFlop;
import dev.canopy.internal.targets.Objective;
import dev.canopy.internal.targets.Target;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.Optional;

/**
 * A design whose flip-flops have moved.
 *
 * @param target as the run's, for this design
 * @param extraCost of the flip-flops that it has more than the run's design, each as much as a LUT
 */
public record Retimed(Design design, Target target, MoveRecord moves, long extraCost) {
  /** {@code design} is what the moves make of the run's. */
  public static Retimed of(RunState run, Design design, MoveRecord moves) {
    Target target = run.targets().retimed(run.target(), design);
    long added = (long) flipFlops(design) - flipFlops(run.design());
    return new Retimed(design, target, moves, added * target.cost().ofFlipFlop(target));
  }

  Retimed under(Objective objective) {
    return objective.equals(target.objective())
        ? this
        : new Retimed(design, target.with(objective), moves, extraCost);
  }

  public static int flipFlops(Design design) {
    return FlipFlop.allOf(design.shell()).size();
  }

  public Solution solution(LutNetwork network) {
    Solution own = Solution.of(network, target);
    return new Solution(
        own.network(),
        IntList.of(),
        own.price().withCost(own.price().cost() + extraCost),
        Optional.of(this));
  }
}
