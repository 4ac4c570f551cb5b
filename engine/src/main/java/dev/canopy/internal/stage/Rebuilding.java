package dev.canopy.internal.stage;

import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.restructure.live.Task;
import dev.canopy.internal.restructure.tactic.Collapse;
import dev.canopy.internal.restructure.tools.Technique;
import dev.canopy.internal.restructure.tools.Toolkit;
import dev.canopy.internal.restructure.tools.Workbench;
import dev.canopy.internal.run.Incumbent;
import dev.canopy.internal.run.RunState;
import dev.canopy.internal.search.StopReason;
import dev.canopy.internal.targets.Target;
import java.util.SplittableRandom;

/**
 * One {@link Collapse} of all the logic. It can leave a fifth of the LUTs, and a short run may end
 * before the tree has tried it.
 */
final class Rebuilding implements Stage {
  private static final double SHARE = 0.7;

  @Override
  public String name() {
    return "rebuild";
  }

  @Override
  public StopReason run(RunState run, Incumbent incumbent) {
    Target target = run.target();
    LutNetwork best = incumbent.best().network();
    if (run.uses(Technique.COLLAPSE) && Collapse.suits(best)) {
      Task task = Task.whole(best, target, target.delayToKeep(best));
      Toolkit tools = run.nextTools();
      Workbench bench =
          new Workbench(
              task,
              tools,
              run.budget().share(SHARE),
              new SplittableRandom(tools.search().seed()),
              tools.search().threads());
      LutNetwork made = run.searching(() -> new Collapse().apply(best, bench));
      if (target.isBetter(target.price(made), target.price(best))
          && bench.proves(name(), best, made)) {
        incumbent.offer(made);
      }
    }
    return StopReason.FINISHED;
  }
}
