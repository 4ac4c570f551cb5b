package dev.canopy.internal.stage;

import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.run.Budget;
import dev.canopy.internal.run.Front;
import dev.canopy.internal.run.Incumbent;
import dev.canopy.internal.run.Plans;
import dev.canopy.internal.run.RunState;
import dev.canopy.internal.run.Solution;
import dev.canopy.internal.search.StopReason;
import dev.canopy.internal.targets.Price;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * Fills a {@link Front} by phases, each a short run with an objective of its own: the smallest
 * netlist, the usual trade, the fastest, and then limits in the widest gaps.
 */
public final class FrontSearch implements Stage {
  // Each is a part of what is left when its phase begins.
  private static final double SMALLEST_SHARE = 0.25;
  private static final double USUAL_SHARE = 0.27;
  private static final double FASTEST_SHARE = 0.45;

  /** A phase in a gap should have this many core seconds, and this many more for each LUT. */
  private static final double GAP_SECONDS = 1;

  private static final double GAP_SECONDS_PER_LUT = 1e-3;
  private static final int LEAST_GAPS = 3;
  private static final int MOST_GAPS = 24;

  /** The promise of a point with no room beside it, which may still become smaller. */
  private static final double LEAST_PROMISE = 1e-4;

  /** A limit on delay, and the point of the front to start from. */
  private record Gap(Solution start, int limit, double promise) {}

  private final List<Aig> variants;
  private final Front front;
  private final Runnable save;
  private final Map<Integer, Integer> tries = new HashMap<>();

  /** {@code save} is called after each phase. */
  public FrontSearch(List<Aig> variants, Front front, Runnable save) {
    this.variants = variants;
    this.front = front;
    this.save = save;
  }

  @Override
  public String name() {
    return "front";
  }

  @Override
  public StopReason run(RunState run, Incumbent incumbent) {
    Budget budget = run.budget();
    // The last phase's netlist is written besides the result.
    budget.reserve(2 * budget.reserve());
    Settings area = Plans.unlimited(run.settings());
    Settings usual = area.with(Keys.OBJECTIVE, "depth");
    Settings fastest = usual.with(Keys.LEVEL_PRICE, Keys.LEVEL_PRICE.most());
    front.add(incumbent.best().network());
    phase(run, incumbent, area, SMALLEST_SHARE, this::afresh);
    phase(run, incumbent, usual, USUAL_SHARE, this::afresh);
    if (!front.points().isEmpty()) {
      phase(run, incumbent, fastest, FASTEST_SHARE, phase -> refine(phase, front.points().get(0)));
      double seconds = GAP_SECONDS + GAP_SECONDS_PER_LUT * front.points().get(0).luts();
      double gaps = Math.max(LEAST_GAPS, Math.min(MOST_GAPS, budget.coreSecondsLeft() / seconds));
      for (int left = (int) gaps; left > 0; left--) {
        Gap gap = widestGap();
        tries.merge(gap.limit(), 1, Integer::sum);
        Settings within = area.with(Keys.DEPTH, run.target().readout().inUsersTime(gap.limit()));
        phase(run, incumbent, within, 1.0 / left, phase -> refine(phase, gap.start()));
      }
    }
    return Objects.requireNonNullElse(budget.limit().reason(), StopReason.FINISHED);
  }

  private void phase(
      RunState run, Incumbent incumbent, Settings settings, double share, Consumer<Phase> work) {
    if (!run.budget().limit().isOver()) {
      work.accept(
          new Phase(run, incumbent, settings, run.target().spec(), run.budget().part(share)));
      save.run();
    }
  }

  private void afresh(Phase phase) {
    front.add(phase.afresh(variants));
  }

  private void refine(Phase phase, Solution start) {
    front.add(phase.refine(Stages.refining().inOrder(), start.network()));
  }

  private Gap widestGap() {
    List<Solution> points = front.points();
    return IntStream.range(0, points.size())
        .mapToObj(i -> gap(points.get(i), points.get(Math.min(i + 1, points.size() - 1))))
        .max(Comparator.comparingDouble(Gap::promise))
        .orElseThrow();
  }

  /**
   * Its promise is the area between the two on logarithmic axes, and less with every try. Tries
   * take turns at tightening the slower one and relaxing the faster.
   */
  private Gap gap(Solution faster, Solution slower) {
    Price fast = faster.price();
    Price slow = slower.price();
    double delay = Math.max(1, fast.delay());
    int middle = (int) Math.rint(Math.sqrt(delay * slow.delay()));
    int limit = Math.max(fast.delay(), Math.min(middle, slow.delay() - 1));
    int tried = tries.getOrDefault(limit, 0);
    double area =
        StrictMath.log((fast.cost() + 1.0) / (slow.cost() + 1.0))
            * StrictMath.log(Math.max(1, slow.delay() / delay));
    return new Gap(
        tried % 2 == 0 && limit > fast.delay() ? slower : faster,
        limit,
        (LEAST_PROMISE + area) / StrictMath.pow(4, tried));
  }
}
