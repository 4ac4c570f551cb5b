package dev.canopy.internal.stage;

import dev.canopy.internal.config.Keys;
import dev.canopy.internal.logic.mapped.GivenLuts;
import dev.canopy.internal.logic.reuse.Reuse;
import dev.canopy.internal.logic.reuse.SourceMatching;
import dev.canopy.internal.netlist.Limits;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.MappedDesign;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.netlist.io.InputBytes;
import dev.canopy.internal.run.Incumbent;
import dev.canopy.internal.run.RunState;
import dev.canopy.internal.search.StopReason;
import dev.canopy.internal.targets.Target;
import java.nio.file.Path;

/**
 * Offers the best netlist with what an earlier result has for it. A file that is of no use only
 * gets a warning.
 */
final class Reusing implements Stage {
  /** The most of the budget for its proofs. */
  private static final double SHARE = 0.5;

  /** With this part of the outputs reused, no new structure for all the logic can keep up. */
  private static final double MOST_OF_DESIGN = 0.5;

  private boolean succeeded;

  @Override
  public String name() {
    return "reuse";
  }

  /** Whether most of the best netlist comes from the earlier result. */
  boolean succeeded() {
    return succeeded;
  }

  @Override
  public StopReason run(RunState run, Incumbent incumbent) {
    String file = run.settings().text(Keys.FROM);
    try {
      MappedDesign earlier =
          GivenLuts.read(file, InputBytes.read(Path.of(file)), true, Limits.WIDEST_LUT).mapped();
      if (!run.searching(() -> offer(earlier, run, incumbent))) {
        incumbent.warn(file + ": none of its LUTs fits this design, so the run starts afresh");
      }
    } catch (BadInput e) {
      incumbent.warn(e.getMessage() + "; the run starts afresh");
    }
    return StopReason.FINISHED;
  }

  /** Returns whether any LUT fits. */
  private boolean offer(MappedDesign earlier, RunState run, Incumbent incumbent) {
    Target target = run.target();
    LutNetwork present = incumbent.best().network();
    Reuse reuse =
        new Reuse(
            earlier.logic(),
            SourceMatching.of(earlier.shell(), earlier.logic(), run.design().shell(), present),
            present,
            target.library().k(),
            target.rule(),
            run.nextTools().structures(),
            run.budget().share(SHARE)::isOver);
    if (reuse.isEmpty()) {
      return false;
    }
    boolean taken =
        incumbent.offer(reuse.all())
            || (target.isTimed()
                && incumbent.offer(
                    reuse.inTime(target.timing()::arrivals, target.slacks(present))));
    succeeded = taken && reuse.share() >= MOST_OF_DESIGN;

    return true;
  }
}
