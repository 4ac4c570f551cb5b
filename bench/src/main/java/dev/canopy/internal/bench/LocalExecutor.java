package dev.canopy.internal.bench;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** Runs trials one after the other, so that none competes with another for cores. */
public record LocalExecutor(TrialRunner runner) implements Executor {
  @Override
  public void run(List<Trial> trials, Consumer<Trial> finished) throws IOException {
    for (Trial trial : trials) {
      Optional<TrialResult> result = runner.run(trial);
      if (runner.cancellation().isCancelled()) {
        return;
      }
      runner
          .store()
          .put(
              trial,
              result.orElseGet(() -> TrialResult.failed("the mapper was stopped by a signal")));
      finished.accept(trial);
    }
  }
}
