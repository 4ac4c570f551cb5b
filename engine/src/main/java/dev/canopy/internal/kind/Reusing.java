package dev.canopy.internal.kind;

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
import dev.canopy.internal.schedule.Assignment;
import dev.canopy.internal.schedule.Kind;
import dev.canopy.internal.schedule.Situation;
import dev.canopy.internal.search.StopReason;
import dev.canopy.internal.targets.Target;
import java.nio.file.Path;
import java.util.Optional;

/**
 * Offers the best netlist with what an earlier result has for it. A file that is of no use only
 * gets a warning.
 */
final class Reusing implements Kind.Whole {
  private static final double PRIOR = 13;

  /** With this part of the outputs reused, no new structure for all the logic can keep up. */
  private static final double MOST_OF_DESIGN = 0.5;

  @Override
  public String name() {
    return "reuse";
  }

  @Override
  public double prior(Situation now) {
    return now.track().groundwork().mayReuse && now.run().settings().isSet(Keys.FROM) ? PRIOR : 0;
  }

  @Override
  public StopReason run(Assignment job) {
    Incumbent incumbent = job.incumbent();
    String file = job.run().settings().text(Keys.FROM);
    try {
      MappedDesign earlier =
          GivenLuts.read(file, InputBytes.read(Path.of(file)), true, Limits.WIDEST_LUT).mapped();
      if (!offer(earlier, job)) {
        incumbent.warn(file + ": none of its LUTs fits this design, so the run starts afresh");
      }
    } catch (BadInput e) {
      incumbent.warn(e.getMessage() + "; the run starts afresh");
    }
    return StopReason.FINISHED;
  }

  /** Returns whether any LUT fits. */
  private static boolean offer(MappedDesign earlier, Assignment job) {
    RunState run = job.run();
    Incumbent incumbent = job.incumbent();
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
            job.allowance(1)::isOver);
    if (reuse.isEmpty()) {
      return false;
    }
    boolean taken =
        incumbent.offer(reuse.all())
            || (target.isTimed()
                && incumbent.offer(
                    reuse.inTime(target.timing()::arrivals, target.slacks(present))));
    if (taken && reuse.share() >= MOST_OF_DESIGN) {
      job.groundwork().outdone();
      job.groundwork().reuse = Optional.of(reuse);
    }

    return true;
  }
}
