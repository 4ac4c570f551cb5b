package dev.canopy.internal.run;

import dev.canopy.Listener;
import dev.canopy.Progress;
import dev.canopy.internal.netlist.work.Work;
import java.util.HashSet;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.Set;

/**
 * The one owner of a run's best result, whatever that is made of. It fires the events and has the
 * result saved. For the thread that called the run.
 */
public abstract class Keeper<T> {
  private static final double PROGRESS_SECONDS = 0.1;

  /** A run at one moment. */
  public record Status(
      String phase,
      double seconds,
      OptionalDouble secondsLeft,
      int luts,
      int depth,
      int startLuts,
      OptionalInt lowerBound,
      long rollouts,
      Map<String, Double> gains)
      implements Progress {}

  protected final Budget budget;
  protected final Listener listener;
  private final Set<String> warned = new HashSet<>();
  private final T start;
  private T best;
  private String phase = "start";
  private double lastProgress;

  protected Keeper(Budget budget, Listener listener, T start) {
    this.budget = budget;
    this.listener = listener;
    this.start = start;
    best = start;
  }

  protected abstract boolean isBetter(T offered, T present);

  protected abstract Progress status(String phase);

  /** Whether the files have waited long enough since their last save. */
  protected abstract boolean isDue();

  /** A write that fails is tried again at the next save. */
  public abstract void save();

  public final T start() {
    return start;
  }

  public final T best() {
    return best;
  }

  /** Takes a proved result, if it is better. */
  public final boolean offer(T found) {
    boolean better = isBetter(found, best);
    if (better) {
      take(found);
    }
    return better;
  }

  protected void take(T found) {
    best = found;
  }

  protected final void announce() {
    listener.improved(status(phase));
  }

  /** Once for each text, since several jobs may meet the same trouble. */
  public final void warn(String message) {
    if (warned.add(message)) {
      listener.warning(message);
    }
  }

  public final void enter(String newPhase) {
    phase = newPhase;
    listener.progress(status(phase));
  }

  public final void reportProgress() {
    if (budget.elapsed() - lastProgress >= PROGRESS_SECONDS) {
      lastProgress = budget.elapsed();
      listener.progress(status(phase));
    }
  }

  /**
   * Reports progress, and saves if it is time to; {@code refresh} may first offer a better result.
   */
  public final void tick(Runnable refresh) {
    reportProgress();
    if (isSaveDue()) {
      Work.apart(refresh);
      save();
    }
  }

  public final boolean isSaveDue() {
    return isDue() && !budget.isOver();
  }
}
