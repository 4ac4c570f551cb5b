package dev.canopy.internal.kind;

import dev.canopy.internal.config.PlanKeys;
import dev.canopy.internal.restructure.schedule.RegionWorker;
import dev.canopy.internal.restructure.tools.Workbench;
import dev.canopy.internal.schedule.Kind;
import dev.canopy.internal.schedule.Situation;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.LongSupplier;

/**
 * Tactics on a region of one size. The smallest size that would hold nearly all the logic takes all
 * of it, and workers then compete.
 */
final class RegionWork implements Kind.Part {
  /** The last is one core's share of the logic, on a cluster. */
  private static final int[] SIZES = {100, 400, 1200, 3000, Integer.MAX_VALUE};

  private static final double SHARE_PRIOR = 1.5;
  private static final double NEARLY_ALL = 0.8;

  private final int rank;

  /** {@code rank} counts the sizes from the smallest. */
  RegionWork(int rank) {
    this.rank = rank;
  }

  @Override
  public double prior(Situation now) {
    if (rank > 0 && SIZES[rank - 1] >= NEARLY_ALL * most(now)) {
      return 0;
    }
    if (SIZES[rank] == Integer.MAX_VALUE) {
      return isDivided(now) && AllLogic.suits(now) ? SHARE_PRIOR : 0;
    }
    if (takesAll(now) && AllLogic.isShared(now)) {
      return 0;
    }
    return switch (rank) {
      case 0 -> now.number(PlanKeys.SMALL_PRIOR);
      case 1 -> now.number(PlanKeys.MEDIUM_PRIOR);
      case 2 -> 1;
      default -> now.number(PlanKeys.LARGE_PRIOR);
    };
  }

  @Override
  public Optional<LongSupplier> take(RegionWorker worker, Situation now) {
    return takesAll(now)
        ? Optional.of(worker.whole(SIZES[rank]))
        : worker.region(Math.min(SIZES[rank], most(now)), SIZES[rank]);
  }

  private boolean takesAll(Situation now) {
    return !now.hasKeptLuts() && !isDivided(now) && SIZES[rank] >= NEARLY_ALL * now.luts();
  }

  private static boolean isDivided(Situation now) {
    return now.onCluster() && now.luts() > Workbench.SMALLEST_SHARED;
  }

  private static int most(Situation now) {
    return isDivided(now) ? Math.max(SIZES[0], now.luts() / now.searchers()) : now.luts();
  }

  /** Whether a region could hold nearly so many LUTs. */
  static boolean coversAll(int luts) {
    return SIZES[SIZES.length - 2] >= NEARLY_ALL * luts;
  }

  /** The smallest size that holds nearly so many. */
  static int sizeFor(int luts) {
    return Arrays.stream(SIZES).filter(size -> size >= NEARLY_ALL * luts).min().orElseThrow();
  }
}
