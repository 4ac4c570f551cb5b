package dev.canopy.internal.schedule;

import dev.canopy.Listener;
import dev.canopy.Progress;
import dev.canopy.internal.cover.Cover;
import dev.canopy.internal.run.Incumbent;
import dev.canopy.internal.run.Solution;
import java.util.function.UnaryOperator;

/**
 * Passes the progress and the results of a search within another on to that one.
 *
 * @param lift prices a result of the inner search for the outer
 */
record Relay(Incumbent outer, UnaryOperator<Solution> lift) implements Listener, Incumbent.Store {
  @Override
  public void progress(Progress progress) {
    outer.reportProgress();
  }

  @Override
  public void warning(String message) {
    outer.warn(message);
  }

  @Override
  public boolean isDue() {
    return outer.isSaveDue();
  }

  @Override
  public void saveOrWarn(Solution best, Cover cover) {
    outer.preview(lift.apply(best));
    outer.save();
  }
}
