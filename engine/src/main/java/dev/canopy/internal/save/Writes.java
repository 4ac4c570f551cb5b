package dev.canopy.internal.save;

import dev.canopy.Listener;
import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.run.Budget;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Paces a run's saves, and tries all the files of one before it reports a failure, so that one can
 * keep what another loses.
 */
final class Writes {
  /** Saving may take about this part of the owner's time. */
  private static final double DUTY = 0.05;

  interface Write {
    void run() throws IOException;
  }

  private final Budget budget;
  private final Listener listener;
  private final double interval;
  private final Set<Path> failing = new HashSet<>();
  private final List<IOException> failures = new ArrayList<>();
  private boolean last;
  private double due;

  Writes(Budget budget, Listener listener, Settings settings) {
    this.budget = budget;
    this.listener = listener;
    interval = settings.seconds(Keys.SAVE_INTERVAL);
  }

  boolean isDue() {
    return budget.elapsed() >= due;
  }

  /** Runs one save. If it is the last, a file that it could not write is an error. */
  void save(boolean isLast, Runnable attempts) {
    double started = budget.elapsed();
    last = isLast;
    failures.clear();
    attempts.run();
    due = budget.elapsed() + Math.max(interval, (budget.elapsed() - started) / DUTY);
    if (last && !failures.isEmpty()) {
      throw new UncheckedIOException(failures.get(0).getMessage(), failures.get(0));
    }
  }

  /** Returns whether the file was written. If not, the earlier one is left. */
  boolean attempt(Path file, Write write) {
    try {
      budget.absorbInterrupt();
      write.run();
      failing.remove(file);
      return true;
    } catch (IOException e) {
      String message =
          file + ": cannot write it: " + BadInput.reason(e) + "; any earlier file is kept";
      failures.add(new IOException(message, e));
      if (!last && failing.add(file)) {
        listener.warning(message + ", and the write will be tried again");
      }
      return false;
    }
  }
}
