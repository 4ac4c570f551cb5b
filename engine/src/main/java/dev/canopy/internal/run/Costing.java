package dev.canopy.internal.run;

import dev.canopy.internal.config.Settings;
import dev.canopy.internal.cover.Cover;
import dev.canopy.internal.schedule.Kind;
import dev.canopy.internal.targets.Cost;
import dev.canopy.internal.targets.Target;
import java.util.List;
import java.util.Optional;

/** How a run lowers a {@link Cost}. To add one, implement this and list it in {@code Costings}. */
public interface Costing {
  Costing AREA = new Costing() {};

  /** The run's settings, with any that this cost decides. */
  default Settings completed(Settings checked) {
    return checked;
  }

  /** The target of a design, given that of its LUTs. */
  default Target target(Target ofLuts) {
    return ofLuts;
  }

  /** A target by area, under which the usual kinds of work lower this cost too. */
  default Target estimate(Target target) {
    return target;
  }

  /** The cover to start from, if not that of the estimate. */
  default Optional<Cover> firstCover(RunState run) {
    return Optional.empty();
  }

  /** The work that knows the cost itself. */
  default List<Kind> kinds() {
    return List.of();
  }
}
