package dev.canopy.internal.stage;

import dev.canopy.internal.run.Incumbent;
import dev.canopy.internal.run.RunState;
import dev.canopy.internal.search.StopReason;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Runs stages one after the other, and books what each gained. */
public final class Sequence {
  private Sequence() {}

  /** Returns why the last stage ended, or why the next was not begun. */
  public static StopReason run(List<Stage> stages, RunState run, Incumbent incumbent) {
    StopReason reason = null;
    for (int i = 0; reason == null; i++) {
      StopReason own = run(stages.get(i), run, incumbent);
      reason = i + 1 == stages.size() ? own : settled(run, incumbent);
    }
    return reason;
  }

  private static StopReason run(Stage stage, RunState run, Incumbent incumbent) {
    long cost = incumbent.best().price().cost();
    double began = run.budget().elapsed();
    incumbent.enter(stage.name());
    StopReason reason = stage.run(run, incumbent);
    run.ledger()
        .book(
            stage.name(),
            stage.name(),
            cost - incumbent.best().price().cost(),
            run.budget().elapsed() - began);
    return reason;
  }

  /** Why there is nothing more to search for, or null. */
  public static @Nullable StopReason settled(RunState run, Incumbent incumbent) {
    StopReason exhausted = run.budget().limit().reason();
    if (exhausted != null) {
      return exhausted;
    }
    if (incumbent.cover().luts() <= incumbent.graphBound()) {
      return StopReason.OPTIMAL;
    }
    return run.isEnough(incumbent.best()) ? StopReason.TARGET : null;
  }
}
