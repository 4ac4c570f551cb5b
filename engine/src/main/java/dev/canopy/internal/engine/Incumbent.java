package dev.canopy.internal.engine;

import dev.canopy.Listener;
import dev.canopy.Progress;
import dev.canopy.internal.cover.Cover;
import dev.canopy.internal.restructure.Judge;
import java.util.List;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/** The one owner of a run's best result. It fires the events and has the result saved. */
final class Incumbent {
  private static final double PROGRESS_SECONDS = 0.1;

  private record Snapshot(
      String phase,
      double seconds,
      OptionalDouble secondsLeft,
      int luts,
      int depth,
      int startLuts,
      OptionalInt lowerBound,
      long rollouts)
      implements Progress {}

  private final Goal goal;
  private final Budget budget;
  private final Listener listener;
  private final Saver saver;
  private final Judge judge;
  private final Curve curve = new Curve();
  private final int startLuts;
  private Mapping best;
  private Cover cover;
  private @Nullable Mapping previewed;
  private int coverSurplus;
  private int shownLuts;
  private OptionalInt graphBound = OptionalInt.empty();
  private String phase = "start";
  private long rollouts;
  private double lastProgress;

  /** {@code cover} is the best of the subject graph; {@code best} may be better still. */
  Incumbent(RunContext run, Listener listener, Saver saver, Cover cover, Mapping best) {
    goal = run.goal();
    budget = run.budget();
    judge = run.judge();
    this.listener = listener;
    this.saver = saver;
    this.cover = cover;
    this.best = best;
    coverSurplus = best.luts() - cover.luts();
    startLuts = best.luts();
    show(startLuts);
  }

  Mapping best() {
    return best;
  }

  Cover cover() {
    return cover;
  }

  int startLuts() {
    return startLuts;
  }

  /**
   * The netlist's LUTs beyond those of the cover: more for outputs needed in both polarities and
   * for inverted inputs, fewer where LUTs turn out to be equal or constant.
   */
  int coverSurplus() {
    return coverSurplus;
  }

  /** Takes a bound on every cover of the subject graph. */
  void bound(int luts) {
    graphBound = OptionalInt.of(Math.max(luts, graphBound.orElse(0)));
    checkBound(cover.luts());
  }

  private void checkBound(int coverLuts) {
    if (graphBound() > coverLuts) {
      throw new IllegalStateException(
          "the lower bound of " + graphBound() + " is above a cover of " + coverLuts + " LUTs");
    }
  }

  int graphBound() {
    return graphBound.orElse(0);
  }

  OptionalInt lowerBound() {
    return graphBound.isPresent()
        ? OptionalInt.of(Math.max(0, graphBound.getAsInt() + coverSurplus))
        : graphBound;
  }

  void offer(Cover found) {
    checkBound(found.luts());
    Mapping mapping = Mapping.of(found, judge);
    boolean taken = offer(mapping);
    if (taken || (goal.library().isEmpty() && found.luts() <= cover.luts())) {
      cover = found;
    }
    if (taken) {
      coverSurplus = mapping.luts() - found.luts();
    }
  }

  /**
   * Takes a cover that was copied out of a running search, at a moment that the clock chose. Where
   * the result must not depend on the clock, it is only saved.
   */
  void preview(Cover found) {
    if (budget.isReproducible()) {
      previewed = Mapping.of(found, judge);
    } else {
      offer(found);
    }
  }

  void warn(String message) {
    listener.warning(message);
  }

  boolean offer(Mapping mapping) {
    if (!goal.isBetter(mapping, best)) {
      return false;
    }
    boolean shallower = mapping.depth() < best.depth() && goal.isTimed();
    best = mapping;
    if (mapping.luts() < shownLuts || shallower || goal.library().isPresent()) {
      show(mapping.luts());
    }
    return true;
  }

  void counted(long rolloutsSoFar) {
    rollouts = rolloutsSoFar;
  }

  /** A running search has reached a cover of this size, which has not been copied out yet. */
  void coverReached(int luts, long rolloutsSoFar) {
    rollouts = rolloutsSoFar;
    if (luts + coverSurplus < shownLuts) {
      show(luts + coverSurplus);
    }
  }

  private void show(int luts) {
    shownLuts = luts;
    curve.add(new Curve.Point(budget.elapsed(), rollouts, luts));
    listener.improved(snapshot());
  }

  /** Replaces the best result by the same network with more of its nets identified. */
  void rename(Mapping named) {
    best = named;
  }

  void enter(String newPhase) {
    phase = newPhase;
    rollouts = Math.max(rollouts, budget.spent());
    listener.progress(snapshot());
  }

  /**
   * Reports progress, and saves if it is time to; {@code refresh} may first offer a better result.
   */
  void tick(long rolloutsSoFar, Runnable refresh) {
    rollouts = rolloutsSoFar;
    if (budget.elapsed() - lastProgress >= PROGRESS_SECONDS) {
      lastProgress = budget.elapsed();
      listener.progress(snapshot());
    }
    if (saver.isDue() && !budget.isOver()) {
      refresh.run();
      save();
    }
  }

  void save() {
    if (goal.objection(best).isEmpty()) {
      saver.saveOrWarn(
          previewed != null && goal.isBetter(previewed, best) ? previewed : best, cover, rollouts);
    }
  }

  List<Curve.Point> curve() {
    return curve.endingAt(new Curve.Point(budget.elapsed(), budget.spent(), best.luts()));
  }

  private Snapshot snapshot() {
    double left = Math.max(0, budget.secondsLeft());
    return new Snapshot(
        phase,
        budget.elapsed(),
        Double.isFinite(left) ? OptionalDouble.of(left) : OptionalDouble.empty(),
        shownLuts,
        best.depth(),
        startLuts,
        lowerBound(),
        rollouts);
  }
}
