package dev.canopy.internal.restructure.schedule;

import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.restructure.depth.Descent;
import dev.canopy.internal.restructure.live.LiveNetlist;
import dev.canopy.internal.restructure.live.Region;
import dev.canopy.internal.restructure.live.Task;
import dev.canopy.internal.restructure.shape.Arithmetic;
import dev.canopy.internal.restructure.tactic.Tactic;
import dev.canopy.internal.search.Limit;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One lane of the search over regions. Each of its public methods is called in the lane's turn, and
 * takes what a job needs. The job then runs outside of the turn, offers its result, and returns
 * what that gained.
 */
public final class RegionWorker {
  /** UCT's Cp among the places where a region may start. */
  private static final double SEED_EXPLORATION = 0.15;

  private final TacticExecutor executor;
  private final RegionSearch search;
  private final LiveNetlist live;
  private final Limit limit;
  private final SplittableRandom random;
  private final Excursion excursion;
  private @Nullable Descent descent;
  private int wholeVisits;

  RegionWorker(TacticExecutor executor, Limit limit, SplittableRandom random) {
    this.executor = executor;
    search = executor.search;
    this.limit = limit.until(search::isCalled);
    this.random = random;
    live = search.live;
    excursion = new Excursion(executor, this.limit, random);
  }

  boolean uses(TacticExecutor other) {
    return executor.equals(other);
  }

  /** A reading of its work, in core seconds. */
  public double meter() {
    return executor.meter();
  }

  public <T> T inTurn(Supplier<T> step) {
    return search.inTurn(step);
  }

  public long rollouts() {
    return limit.spent();
  }

  /** A large cone that has not been tried, if a few tries find one. */
  public Optional<LongSupplier> cone() {
    Region cone = executor.holding(() -> live.takeCone(random)).orElse(null);
    if (cone == null) {
      return Optional.empty();
    }
    if (search.tactics.stream()
        .noneMatch(tactic -> search.mayUse(tactic) && tactic.suits(cone.task()))) {
      live.giveBack(cone, Optional.empty(), 1);
      return Optional.empty();
    }
    return Optional.of(
        () -> {
          // With the same dice, equal cones get equal logic, and so stay twins.
          Attempt attempt = new Attempt(executor, cone.task(), 1, limit, new SplittableRandom(0));
          Optional<LutNetwork> result =
              attempt.run(List.of("cone"), 0).filter(logic -> attempt.claimedGain() > 0);
          return settle(attempt, () -> Math.max(0, live.giveBack(cone, result, 1)));
        });
  }

  /**
   * A region of about so many LUTs, if others do not hold them all.
   *
   * @param size that under which its statistics are kept
   */
  public Optional<LongSupplier> region(int luts, int size) {
    int wanted = luts * 3 / 4 + random.nextInt(luts / 2);
    return improving(
        executor.holding(() -> live.take(wanted, search.isUniform(), SEED_EXPLORATION, random)),
        size);
  }

  /** A region around the LUTs that the live netlist has marked. */
  public Optional<LongSupplier> marked(int size) {
    return improving(executor.holding(() -> live.takeMarked(size, random)).stream().toList(), size);
  }

  private Optional<LongSupplier> improving(List<Region> regions, int size) {
    if (regions.isEmpty()) {
      return Optional.empty();
    }
    double visits = live.visits(regions.get(0));
    return Optional.of(() -> improve(regions, size, visits));
  }

  /** Works on the regions' common logic once, and offers the result at each of them. */
  private long improve(List<Region> regions, int size, double visits) {
    Task task = regions.stream().map(Region::task).reduce(Task::alsoFor).orElseThrow();
    Attempt attempt = new Attempt(executor, task, regions.size(), limit, random);
    Optional<LutNetwork> result =
        attempt.run(List.of(size, Arithmetic.isRichIn(task.logic()), visits < 1.5), visits);
    long gain = executor.holding(() -> giveBack(regions, attempt, result));
    executor.returned(gain);
    if (gain > 0) {
      excursion.note(gain, 0);
    }
    return gain;
  }

  private long giveBack(List<Region> regions, Attempt attempt, Optional<LutNetwork> result) {
    double yield =
        (double) attempt.claimedGain()
            * regions.size()
            / (attempt.work() + 1e-9)
            / (search.tree.rate() + 1e-9);
    long[] gains =
        regions.stream()
            .mapToLong(region -> Math.max(0, live.giveBack(region, result, Math.min(4, yield))))
            .toArray();
    long gain = Arrays.stream(gains).sum();
    attempt.settle(gain, gains[0]);
    if (gains.length > 1) {
      search.ledger.book(RegionSearch.STAGE, "reuse", gain - gains[0], 0);
    }
    return gain;
  }

  /** All the logic, of which it claims none: the first of several workers to gain wins. */
  public LongSupplier whole(int size) {
    return whole(attempt -> attempt.runOnAll(size, true, wholeVisits++));
  }

  /** The same with those tactics that {@link Tactic#opens} it. */
  public LongSupplier opening() {
    LutNetwork logic = live.snapshot();
    return whole(attempt -> attempt.run(List.of("opening"), 0, tactic -> tactic.opens(logic)));
  }

  private LongSupplier whole(Function<Attempt, Optional<LutNetwork>> tactics) {
    Task task = live.whole(random);
    boolean leads = equals(search.leader());
    int cores = search.coresUp();
    // A leader keeps a cluster's cores idle, and makes way for the first of them when they come.
    double worth = leads ? Math.min(1, executor.cores() / Math.max(1, cores)) : 1;
    Limit own = limit.until(() -> leads && cores == 0 && search.coresUp() > 0);
    return () -> {
      Attempt attempt = new Attempt(executor, task, worth, own, random);
      Optional<LutNetwork> result = tactics.apply(attempt);
      long gain = settle(attempt, () -> Math.max(0, result.map(live::offerWhole).orElse(0L)));
      excursion.note(gain, attempt.work());
      return gain;
    };
  }

  private long settle(Attempt attempt, LongSupplier offer) {
    long gain =
        executor.holding(
            () -> {
              long own = offer.getAsLong();
              attempt.settle(own, own);
              return own;
            });
    executor.returned(gain);
    return gain;
  }

  /** A step of its {@link Excursion}, if one is due. */
  public Optional<LongSupplier> excursion(int size) {
    return excursion.isDue() ? Optional.of(() -> excursion.advance(size)) : Optional.empty();
  }

  /** A move of its {@link Descent}, which it starts if need be. That is no job for a cluster. */
  public Optional<LongSupplier> descent() {
    if (executor.isRemote()) {
      return Optional.empty();
    }
    LutNetwork best = live.snapshot();
    if (best.depth() <= 1 || !search.target.wantsLessDelay(search.target.price(best))) {
      return Optional.empty();
    }
    Descent own =
        descent == null ? new Descent(search.target, search.tools, best, random) : descent;
    descent = own;
    return Optional.of(
        () -> {
          double began = meter();
          LutNetwork made = own.advance(best, search.leavingTimeToProve(limit));
          limit.claim(1);
          return executor.holding(
              () -> {
                long before = live.cost();
                long gain = Math.max(0, live.offerWhole(made));
                search.ledger.book(
                    RegionSearch.STAGE, "descent", before - live.cost(), meter() - began);
                return gain;
              });
        });
  }
}
