package dev.canopy.internal.kind;

import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.PlanKeys;
import dev.canopy.internal.logic.mapped.GivenLuts;
import dev.canopy.internal.logic.reuse.Reuse;
import dev.canopy.internal.logic.reuse.SourceMatching;
import dev.canopy.internal.logic.rewrite.Structures;
import dev.canopy.internal.netlist.Limits;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.MappedDesign;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.netlist.io.InputBytes;
import dev.canopy.internal.netlist.work.Work;
import dev.canopy.internal.run.Budget;
import dev.canopy.internal.run.Incumbent;
import dev.canopy.internal.run.RunState;
import dev.canopy.internal.schedule.Search;
import dev.canopy.internal.schedule.Track;
import dev.canopy.internal.search.StopReason;
import dev.canopy.internal.targets.Target;
import java.nio.file.Path;
import java.util.Optional;

/**
 * Offers the best netlist with what an earlier result has for it. A file that is of no use only
 * gets a warning.
 */
public final class Reusing {

  /** With this part of the outputs reused, no new structure for all the logic can keep up. */
  private static final double MOST_OF_DESIGN = 0.5;

  private Reusing() {}

  /**
   * Opens a search, if the settings name a file. One that gives nothing counts as no work, and so
   * changes no result.
   */
  public static void open(Search search, Budget budget) {
    if (search.run().settings().isSet(Keys.FROM)) {
      Track track = search.track();
      LutNetwork before = track.network();
      search.booking(
          "reuse",
          () -> {
            long nanos =
                Work.apart(
                    () -> read(track, budget.part(track.run().settings().real(PlanKeys.REACH))));
            Work.add(before.equals(track.network()) ? 0 : (double) nanos / 1e9);
            return StopReason.FINISHED;
          });
    }
  }

  private static void read(Track track, Budget allowance) {
    Incumbent incumbent = track.incumbent();
    String file = track.run().settings().text(Keys.FROM);
    try {
      MappedDesign earlier =
          GivenLuts.read(file, InputBytes.read(Path.of(file)), true, Limits.WIDEST_LUT).mapped();
      if (!offer(earlier, track, allowance)) {
        incumbent.warn(file + ": none of its LUTs fits this design, so the run starts afresh");
      }
    } catch (BadInput e) {
      incumbent.warn(e.getMessage() + "; the run starts afresh");
    }
  }

  /** Returns whether any LUT fits. */
  private static boolean offer(MappedDesign earlier, Track track, Budget allowance) {
    RunState run = track.run();
    Incumbent incumbent = track.incumbent();
    Target target = run.target();
    LutNetwork present = incumbent.best().network();
    Reuse reuse =
        new Reuse(
            earlier.logic(),
            SourceMatching.of(earlier.shell(), earlier.logic(), run.design().shell(), present),
            present,
            target.library().k(),
            target.rule(),
            new Structures(),
            allowance::isOver);
    if (reuse.isEmpty()) {
      return false;
    }
    boolean taken =
        incumbent.offer(reuse.all())
            || (target.isTimed()
                && incumbent.offer(
                    reuse.inTime(target.timing()::arrivals, target.slacks(present))));
    if (taken && reuse.share() >= MOST_OF_DESIGN) {
      track.groundwork().outdone();
      track.groundwork().reuse = Optional.of(reuse);
    }

    return true;
  }
}
