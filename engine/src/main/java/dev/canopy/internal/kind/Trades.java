package dev.canopy.internal.kind;

import dev.canopy.internal.run.Budget;
import dev.canopy.internal.run.Front;
import dev.canopy.internal.run.Solution;
import dev.canopy.internal.schedule.Search;
import dev.canopy.internal.targets.Price;
import dev.canopy.internal.targets.Target;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** Fills a {@link Front} by searches with objectives of their own. For one thread. */
final class Trades {
  /** The promise of a point with no room beside it, which may still become smaller. */
  private static final double LEAST_PROMISE = 1e-4;

  /** A limit on delay, and the point of the front to start from. */
  private record Gap(Solution start, int limit, double promise) {}

  private final Search search;
  private final Front front;
  private final Budget budget;
  private final Runnable save;
  private final Map<Integer, Integer> tries = new HashMap<>();

  /** {@code save} is called after each search. */
  Trades(Search search, Front front, Budget budget, Runnable save) {
    this.search = search;
    this.front = front;
    this.budget = budget;
    this.save = save;
    front.add(search.result().best());
  }

  /**
   * Runs one of so many searches that are to share the budget. The result is offered its best even
   * if it fails.
   */
  void run(int turns, Supplier<Search> made) {
    if (budget.limit().isOver()) {
      return;
    }
    Budget part = budget.part(1.0 / turns);
    Search inner = made.get();
    try {
      if (inner.isFresh()) {
        Reusing.open(inner, part);
      }
      inner.run(Kinds.ofObjective(inner.run()), part);
    } finally {
      front.add(inner.result().best());
      search.result().offer(inner.result().best().under(search.run().target()));
      save.run();
    }
  }

  /** Gives the rest of the budget to so many limits, each in the widest gap. */
  void fillGaps(int gaps) {
    Target target = search.run().target();
    for (int left = gaps; left > 0 && !front.points().isEmpty(); left--) {
      Gap gap = widestGap();
      tries.merge(gap.limit(), 1, Integer::sum);
      double limit = Double.parseDouble(target.readout().inUsersTime(gap.limit()));
      run(left, () -> search.from(gap.start(), target.objective().within(limit)));
    }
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
