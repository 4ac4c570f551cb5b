package dev.canopy.internal.run;

import dev.canopy.Listener;
import dev.canopy.Progress;
import dev.canopy.internal.cover.Cover;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.work.Work;
import dev.canopy.internal.restructure.schedule.Ledger;
import dev.canopy.internal.restructure.schedule.RegionSearch;
import dev.canopy.internal.restructure.tools.Judge;
import dev.canopy.internal.targets.Cost;
import dev.canopy.internal.targets.Price;
import dev.canopy.internal.targets.Target;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The one owner of a run's best result. It fires the events and has the result saved. */
public final class Incumbent {
  /** Keeps results on disk. */
  public interface Store {
    boolean isDue();

    /** A write that fails is tried again at the next save. */
    void saveOrWarn(Solution best, Cover cover);
  }

  private static final double PROGRESS_SECONDS = 0.1;

  private record Status(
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

  private final Target target;
  private final Ledger ledger;
  private final Budget budget;
  private final Listener listener;
  private final Store saver;
  private final Judge judge;
  private final Curve curve = new Curve();
  private final Set<String> warned = new HashSet<>();
  private final Solution start;
  private Solution best;
  private Cover cover;
  private @Nullable Solution previewed;
  private int coverSurplus;
  private int shownLuts;
  private OptionalInt graphBound = OptionalInt.empty();
  private String phase = "start";
  private int depth;
  private double lastProgress;

  /** {@code cover} is the best of the subject graph; {@code best} may be better still. */
  public Incumbent(RunState run, Store saver, Cover cover, Solution best) {
    target = run.target();
    ledger = run.ledger();
    depth = best.network().depth();
    budget = run.budget();
    judge = run.judge();
    listener = run.hooks().listener();
    this.saver = saver;
    this.cover = cover;
    this.best = best;
    coverSurplus = best.luts() - cover.luts();
    start = best;
    show(best.luts());
  }

  public Solution best() {
    return best;
  }

  public Cover cover() {
    return cover;
  }

  public Solution start() {
    return start;
  }

  /**
   * The netlist's LUTs beyond those of the cover: more for outputs needed in both polarities and
   * for inverted inputs, fewer where LUTs turn out to be equal or constant.
   */
  public int coverSurplus() {
    return coverSurplus;
  }

  /** Takes a bound on every cover of the subject graph. */
  public void bound(int luts) {
    graphBound = OptionalInt.of(Math.max(luts, graphBound.orElse(0)));
    checkBound(cover.luts());
  }

  private void checkBound(int coverLuts) {
    if (graphBound() > coverLuts) {
      throw new IllegalStateException(
          "the lower bound of " + graphBound() + " is above a cover of " + coverLuts + " LUTs");
    }
  }

  public int graphBound() {
    return graphBound.orElse(0);
  }

  public OptionalInt lowerBound() {
    return graphBound.isPresent()
        ? OptionalInt.of(Math.max(0, graphBound.getAsInt() + coverSurplus))
        : graphBound;
  }

  public void offer(Cover found) {
    checkBound(found.luts());
    Solution solution = Solution.of(found, target, judge);
    boolean taken = offer(solution);
    if (taken || (target.spec().isEmpty() && found.luts() <= cover.luts())) {
      cover = found;
    }
    if (taken) {
      coverSurplus = solution.luts() - found.luts();
    }
  }

  /**
   * Takes a cover that was copied out of a running search, at a moment that the clock chose. Where
   * the result must not depend on the clock, it is only saved.
   */
  public void preview(Cover found) {
    if (budget.isCounted()) {
      preview(Solution.of(found, target, judge));
    } else {
      offer(found);
    }
  }

  /** As {@link #preview(Cover)}, for a proved network. */
  public void preview(LutNetwork found) {
    preview(Solution.of(found, target));
  }

  public void preview(Solution found) {
    if (budget.isCounted()) {
      previewed =
          previewed == null || target.isBetter(found.price(), previewed.price())
              ? found
              : previewed;
    } else {
      offer(found);
    }
  }

  /** Takes a proved network of any structure, if it is better. */
  public boolean offer(LutNetwork network) {
    return offer(Solution.of(network, target));
  }

  /** Once for each text, since several jobs may meet the same trouble. */
  public void warn(String message) {
    if (warned.add(message)) {
      listener.warning(message);
    }
  }

  public boolean offer(Solution solution) {
    boolean better = target.isBetter(solution.price(), best.price());
    if (better) {
      take(solution);
    }
    return better;
  }

  /** As {@link #offer(Solution)}, with less delay taken at any price if the least is wanted. */
  public void offerAtAnyPrice(Solution solution) {
    if (target.precedes(solution.price(), best.price())) {
      take(solution);
    }
  }

  /**
   * As {@link #offer(Solution)}, but also if it is slower, and smaller by more than that is worth.
   */
  public void offerAtItsPrice(Solution solution) {
    Price offered = solution.price();
    if (!offer(solution)
        && offered.isAllowed()
        && target.score((double) offered.cost(), offered.delay())
            < target.score((double) best.price().cost(), best.price().delay())) {
      take(solution);
    }
  }

  private void take(Solution solution) {
    boolean faster = solution.price().delay() < best.price().delay() && target.isTimed();
    best = solution;
    depth = best.network().depth();
    if (solution.luts() < shownLuts
        || faster
        || target.spec().isPresent()
        || !target.cost().equals(Cost.AREA)
        || solution.retimed().isPresent()) {
      show(solution.luts());
    }
  }

  /**
   * A running search has reached a better netlist of this size, which has not been copied out yet.
   */
  public void reached(int luts) {
    if (luts < shownLuts || (luts > shownLuts && target.spec().isPresent())) {
      show(luts);
    }
  }

  private void show(int luts) {
    shownLuts = luts;
    curve.add(new Curve.Point(budget.elapsed(), budget.spent(), luts));
    listener.improved(status());
  }

  /** Replaces the best result by the same network with more of its nets identified. */
  public void rename(Solution named) {
    best = named;
  }

  public void enter(String newPhase) {
    phase = newPhase;
    listener.progress(status());
  }

  public void reportProgress() {
    if (budget.elapsed() - lastProgress >= PROGRESS_SECONDS) {
      lastProgress = budget.elapsed();
      listener.progress(status());
    }
  }

  /**
   * Reports progress, and saves if it is time to; {@code refresh} may first offer a better result.
   */
  public void tick(Runnable refresh) {
    reportProgress();
    if (isSaveDue()) {
      Work.apart(refresh);
      save();
    }
  }

  public boolean isSaveDue() {
    return saver.isDue() && !budget.isOver();
  }

  public void save() {
    Solution newest =
        previewed != null && target.isBetter(previewed.price(), best.price()) ? previewed : best;
    if (newest.price().isAllowed()) {
      Work.apart(() -> saver.saveOrWarn(newest, cover));
    }
  }

  public List<Curve.Point> curve() {
    return curve.endingAt(new Curve.Point(budget.elapsed(), budget.spent(), best.luts()));
  }

  private Map<String, Double> gains() {
    Map<String, Double> gains = new LinkedHashMap<>();
    ledger.entries().stream()
        .filter(entry -> !entry.name().equals(RegionSearch.STAGE))
        .forEach(entry -> gains.put(entry.name(), target.readout().inUsersUnits(entry.gain())));
    return Collections.unmodifiableMap(gains);
  }

  private Status status() {

    return new Status(
        phase,
        budget.elapsed(),
        budget.expectedSeconds(),
        shownLuts,
        depth,
        start.luts(),
        lowerBound(),
        budget.spent(),
        gains());
  }
}
