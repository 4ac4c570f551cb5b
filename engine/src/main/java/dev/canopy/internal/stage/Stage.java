package dev.canopy.internal.stage;

import dev.canopy.internal.run.Incumbent;
import dev.canopy.internal.run.RunState;
import dev.canopy.internal.search.StopReason;
import java.util.function.BiFunction;
import java.util.function.BooleanSupplier;

/** One step of a run. It offers what it finds to the incumbent. */
public interface Stage {
  /** One word, for the live line and the reports. */
  String name();

  /** Returns why it ended. The last stage to run gives the run its reason. */
  StopReason run(RunState run, Incumbent incumbent);

  static Stage of(String name, BiFunction<RunState, Incumbent, StopReason> step) {
    return new Stage() {
      @Override
      public String name() {
        return name;
      }

      @Override
      public StopReason run(RunState run, Incumbent incumbent) {
        return step.apply(run, incumbent);
      }
    };
  }

  /** The same stage, which is left out if a condition holds when its turn comes. */
  default Stage unless(BooleanSupplier needless) {
    return of(
        name(),
        (run, incumbent) -> needless.getAsBoolean() ? StopReason.FINISHED : run(run, incumbent));
  }
}
