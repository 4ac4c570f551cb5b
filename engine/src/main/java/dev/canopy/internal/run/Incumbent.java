package dev.canopy.internal.run;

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
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/**
 * The {@link Keeper} of a mapping, which also has the best cover of the subject graph, and the
 * bounds on that.
 */
public final class Incumbent extends Keeper<Solution> {
  /** Keeps results on disk. */
  public interface Store {
    boolean isDue();

    /** A write that fails is tried again at the next save. */
    void saveOrWarn(Solution best, Cover cover);
  }

  private final Target target;
  private final Ledger ledger;

  private final Store saver;
  private final Judge judge;
  private final Curve curve = new Curve();

  private Cover cover;
  private @Nullable Solution previewed;
  private int coverSurplus;
  private int shownLuts;
  private OptionalInt graphBound = OptionalInt.empty();

  private int depth;

  /** {@code cover} is the best of the subject graph; {@code best} may be better still. */
  public Incumbent(RunState run, Store saver, Cover cover, Solution best) {
    super(run.budget(), run.hooks().listener(), best);
    target = run.target();
    ledger = run.ledger();
    depth = best.network().depth();

    judge = run.judge();

    this.saver = saver;
    this.cover = cover;

    coverSurplus = best.luts() - cover.luts();

    show(best.luts());
  }

  public Cover cover() {
    return cover;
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

  /** As {@link #offer(Object)}, with less delay taken at any price if the least is wanted. */
  public void offerAtAnyPrice(Solution solution) {
    if (target.precedes(solution.price(), best().price())) {
      take(solution);
    }
  }

  /**
   * As {@link #offer(Object)}, but also if it is slower, and smaller by more than that is worth.
   */
  public void offerAtItsPrice(Solution solution) {
    Price offered = solution.price();
    if (!offer(solution)
        && offered.isAllowed()
        && target.score((double) offered.cost(), offered.delay())
            < target.score((double) best().price().cost(), best().price().delay())) {
      take(solution);
    }
  }

  @Override
  protected boolean isBetter(Solution offered, Solution present) {
    return target.isBetter(offered.price(), present.price());
  }

  @Override
  protected void take(Solution solution) {
    boolean faster = solution.price().delay() < best().price().delay() && target.isTimed();
    super.take(solution);
    depth = solution.network().depth();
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
    announce();
  }

  /** Replaces the best result by the same network with more of its nets identified. */
  public void rename(Solution named) {
    super.take(named);
  }

  @Override
  protected boolean isDue() {
    return saver.isDue();
  }

  @Override
  public void save() {
    Solution newest =
        previewed != null && target.isBetter(previewed.price(), best().price())
            ? previewed
            : best();
    if (newest.price().isAllowed()) {
      Work.apart(() -> saver.saveOrWarn(newest, cover));
    }
  }

  public List<Curve.Point> curve() {
    return curve.endingAt(new Curve.Point(budget.elapsed(), budget.spent(), best().luts()));
  }

  private Map<String, Double> gains() {
    Map<String, Double> gains = new LinkedHashMap<>();
    ledger.entries().stream()
        .filter(entry -> !entry.name().equals(RegionSearch.STAGE))
        .forEach(entry -> gains.put(entry.name(), target.readout().inUsersUnits(entry.gain())));
    return Collections.unmodifiableMap(gains);
  }

  @Override
  protected Progress status(String phase) {

    return new Status(
        phase,
        budget.elapsed(),
        budget.expectedSeconds(),
        shownLuts,
        depth,
        start().luts(),
        lowerBound(),
        budget.spent(),
        gains());
  }
}
