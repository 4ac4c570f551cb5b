package dev.canopy.internal.cover;

import dev.canopy.internal.targets.LutLibrary;
import dev.canopy.internal.targets.PortTimes;
import dev.canopy.internal.targets.Price;
import dev.canopy.internal.targets.Target;
import java.util.function.BooleanSupplier;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;

/**
 * The starting cover under a library. Least delay comes from labelling the cuts with their true
 * delays, as in HeteroMap and PinMap. A limit on large LUTs, or a fixed ratio, is met by making
 * them dearer, and if need be slower, as in BinaryHM.
 */
public final class LibraryStart {
  /** Areas are scaled by this, so that a large LUT's can move in finer steps. */
  private static final int FINE = 8;

  private static final int DEAREST = 64;

  private final Target target;
  private final IntFunction<PortTimes> timesWithin;
  private final LutLibrary library;
  private final CutSet cuts;
  private Cover best;
  private Price bestPrice;

  private LibraryStart(Target target, IntFunction<PortTimes> timesWithin, CutSet cuts) {
    this.target = target;
    this.timesWithin = timesWithin;
    this.cuts = cuts;
    library = cuts.library();
    best = cover(cuts, delayGoal(cuts));
    bestPrice = price(best);
  }

  /** {@code timesWithin} gives the port times for a limit on the delay. */
  public static Cover of(
      Target target, IntFunction<PortTimes> timesWithin, CutSet cuts, BooleanSupplier stop) {
    LibraryStart start = new LibraryStart(target, timesWithin, cuts);
    if (start.library.ratio() > 0) {
      start.balance(stop);
    }
    if (start.bestPrice.excess() > 0) {
      start.ration(stop);
    }
    return start.best;
  }

  private Price price(Cover cover) {
    return target.price(Extraction.network(cover));
  }

  private int delayGoal(CutSet priced) {
    return target.wantsLeastDelay() ? target.delayLimit(leastDelay(priced)) : PortTimes.NEVER;
  }

  private int leastDelay(CutSet priced) {
    return target.times(PortTimes.NEVER).delay(priced.aig(), priced.leastDepth);
  }

  /** Where the user's times cannot be met, the fastest cover, whose lateness is then reported. */
  private Cover cover(CutSet priced, int delay) {
    PortTimes times = timesWithin.apply(delay);
    return AreaRecovery.cover(
        priced,
        times.areMet(priced.aig(), priced.leastDepth)
            ? times
            : times.dueAt(priced.aig(), priced.leastDepth),
        2,
        2);
  }

  /** Keeps the cover if it is the best so far; returns whether it is within the limit. */
  private boolean consider(CutSet priced, int delay) {
    Cover cover = cover(priced, delay);
    Price price = price(cover);
    if (target.precedes(price, bestPrice)) {
      best = cover;
      bestPrice = price;
    }
    return price.excess() == 0;
  }

  private void balance(BooleanSupplier stop) {
    for (double weight = 1.25;
        weight <= 2 * (library.ratio() + 1) && !stop.getAsBoolean();
        weight *= 1.2) {
      consider(
          cuts.withLibrary(library.discouragingLarge(FINE, (int) (FINE * weight), 0)),
          delayGoal(cuts));
    }
  }

  private void ration(BooleanSupplier stop) {
    int small = Math.max(1, library.area(library.smallSize()));
    int dear = Math.max(library.area(library.k()), DEAREST * small);
    CutSet without = cuts.withoutLarge();
    consider(without, delayGoal(without));
    int delay = PortTimes.NEVER;
    if (target.wantsLeastDelay()) {
      CutSet rationed = cuts.withLibrary(library.discouragingLarge(1, dear, 0));
      bisect(delayGoal(cuts), delayGoal(without), stop, most -> consider(rationed, most));
      bisect(
          1,
          delayGoal(without),
          stop,
          extra -> {
            CutSet slowed = cuts.withLibrary(library.discouragingLarge(1, dear, extra));
            return consider(slowed, delayGoal(slowed));
          });
      delay = Math.max(delayGoal(cuts), bestPrice.delay());
    }
    int most = delay;
    bisect(
        library.area(library.k()),
        dear,
        stop,
        area -> consider(cuts.withLibrary(library.discouragingLarge(1, area, 0)), most));
  }

  /** Tries values towards the lowest in a range that {@code works}. */
  private static void bisect(int from, int to, BooleanSupplier stop, IntPredicate works) {
    for (int low = from, high = to; low <= high && !stop.getAsBoolean(); ) {
      int middle = low + (high - low) / 2;
      if (works.test(middle)) {
        high = middle - 1;
      } else {
        low = middle + 1;
      }
    }
  }
}
