package dev.canopy.internal.restructure.schedule;

import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.restructure.depth.Descent;
import dev.canopy.internal.restructure.live.LiveNetlist;
import dev.canopy.internal.restructure.live.Region;
import dev.canopy.internal.restructure.live.Task;
import dev.canopy.internal.restructure.shape.Arithmetic;
import dev.canopy.internal.restructure.tools.WorkerGroup;
import dev.canopy.internal.search.Limit;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * One thread of the search over regions: takes one, improves it, offers the result, and repeats.
 */
final class RegionWorker {
  /** Stands for all the logic where that is more than any region. */
  private static final int ALL = Integer.MAX_VALUE;

  private static final int[] SIZES = {100, 400, 1200, 3000, ALL};
  private static final double[] SIZE_PRIORS = {0.4, 0.7, 1, 0.6, 0.5};

  /** That of all the logic, where a worker group can work on it. */
  private static final double LEADERS_PRIOR = 2;

  /** That of one core's share of control logic, on a cluster. */
  private static final double SHARE_PRIOR = 1.5;

  /** Of a worker's work, where delay is prized. */
  private static final double DESCENT_SHARE = 0.7;

  /** UCT's Cp among the places where a region may start. */
  private static final double SEED_EXPLORATION = 0.15;

  private static final long RELIEVED_NANOS = 20_000_000;

  private final TacticExecutor executor;
  private final RegionSearch search;
  private final LiveNetlist live;
  private final WorkerGroup.Member member;
  private final Limit limit;
  private final SplittableRandom random;
  private final Excursion excursion;

  private @Nullable Descent descent;
  private double began;
  private double descentWork;
  private int wholeVisits;

  RegionWorker(TacticExecutor executor, Limit limit, SplittableRandom random) {
    this.executor = executor;
    search = executor.search;
    this.limit = limit.atMost(Limit.NONE);
    this.random = random;
    live = search.live;
    excursion = new Excursion(executor, this.limit, random);
    member = search.workerGroup.new Member();
  }

  /** For one of the driver's threads. While it is relieved, it takes no regions. */
  void run(BooleanSupplier relieved) {
    began = executor.meter(limit);
    while (!limit.isOver()) {
      if (search.claimLevels()) {
        search.lowerDelay(limit, random);
      } else if (isDescentDue()) {
        descend();
      } else if (!leadForCores()
          && !member.help(limit, random, () -> executor.meter(limit))
          && (relieved.getAsBoolean() || !step())) {
        LockSupport.parkNanos(RELIEVED_NANOS);
      }
      search.noteProgress();
    }
  }

  /** Works on one region; returns whether any was free. */
  boolean step() {
    boolean divided = search.coresUp() > 0 && live.luts() > Excursion.LARGEST;
    boolean worked = improveCone() || (divided ? visitShare() : visit());
    search.noteProgress();
    return worked;
  }

  private boolean isDescentDue() {
    return descentWork < DESCENT_SHARE * (executor.meter(limit) - began) && search.wantsDescent();
  }

  private void descend() {
    double started = executor.meter(limit);
    descent = search.descend(descent, limit, random);
    descentWork += executor.meter(limit) - started;
  }

  /** Cones cost little and may gain much, so they come first for as long as they do. */
  private boolean improveCone() {
    Region cone = executor.holding(() -> live.takeCone(random)).orElse(null);
    if (cone == null) {
      return false;
    }
    if (search.tactics.stream().noneMatch(tactic -> tactic.suits(cone.task()))) {
      giveBack(cone, Optional.empty(), 1);
      return false;
    }
    // With the same dice, equal cones get equal logic, and so stay twins.
    Attempt attempt =
        new Attempt(executor, cone.task(), 1, WorkerGroup.alone(), limit, new SplittableRandom(0));
    Optional<LutNetwork> result = attempt.run(List.of("cone"), 0);
    long gain = giveBack(cone, result.filter(logic -> attempt.claimedGain() > 0), 1);
    attempt.settle(gain, gain);
    executor.returned(gain);
    return gain > 0;
  }

  /** Returns the gain. */
  private long giveBack(Region region, Optional<LutNetwork> result, double yield) {
    return Math.max(0, executor.holding(() -> live.giveBack(region, result, yield)));
  }

  private List<Region> take(int size) {
    return executor.holding(
        () ->
            live.take(
                size * 3 / 4 + random.nextInt(size / 2),
                search.isUniform(),
                SEED_EXPLORATION,
                random));
  }

  /**
   * On a cluster the largest region is one core's share of the logic. Only threads can help each
   * other with all of it, so that choice goes to the driver's, and the cores wait.
   */
  private boolean visitShare() {
    int share = Math.max(SIZES[0], live.luts() / search.searchers());
    int whole = SIZES.length;
    boolean leads = search.canTakeAll();
    if (leads && !search.workerGroup.tryToLead()) {
      return false;
    }
    double[] priors = new double[whole + 1];
    for (int i = 0; i < whole && (i == 0 || SIZES[i - 1] < 0.8 * share); i++) {
      priors[i] = SIZES[i] < ALL ? SIZE_PRIORS[i] : leads ? SHARE_PRIOR : 0;
    }
    priors[whole] = leads ? LEADERS_PRIOR / idling() : 0;
    PlanTree.Choice choice =
        search.tree.choose(List.of("share"), priors, false, random).orElseThrow();
    if (choice.child == whole) {
      search.wholeWanted.set(choice);
      return true;
    }
    if (leads) {
      search.workerGroup.resign();
    }
    double started = executor.meter(limit);
    List<Region> regions = take(Math.min(SIZES[choice.child], share));
    long gain = regions.isEmpty() ? 0 : improve(regions, SIZES[choice.child]);
    search.tree.reward(choice, (double) gain, executor.meter(limit) - started + 1e-9);
    return !regions.isEmpty();
  }

  /** The cores that search by regions, for each that can work on all the logic. */
  private double idling() {
    return (double) search.searchers() / search.tools.search().threads();
  }

  /**
   * Takes all the logic if that is wanted. Its reward is divided by the cores that it keeps idle.
   */
  private boolean leadForCores() {
    PlanTree.Choice choice = search.wholeWanted.getAndSet(null);
    if (choice != null) {
      double idling = idling();
      double started = executor.meter(limit) + search.workerGroup.work();
      long gain = improveWhole(ALL, search.workerGroup, 1 / idling, limit);
      search.tree.reward(
          choice,
          (double) gain,
          idling * (executor.meter(limit) + search.workerGroup.work() - started) + 1e-9);
      search.workerGroup.resign();
    }
    return choice != null;
  }

  private boolean visit() {
    int luts = live.luts();

    // Of the sizes that would take all the logic, only the smallest stands.
    int whole = Arrays.stream(SIZES).filter(size -> size >= 0.8 * luts).min().orElseThrow();
    int[] sizes =
        Arrays.stream(SIZES)
            .filter(size -> size <= whole && (size < ALL || search.canTakeAll()))
            .toArray();

    // Much control logic is taken whole by one leader at a time. For the rest, workers compete.
    boolean shared = luts > Excursion.LARGEST && search.controlLogic;
    boolean leads = shared && search.workerGroup.tryToLead();
    double[] priors = new double[sizes.length];
    Arrays.setAll(
        priors, i -> sizes[i] < whole || !shared ? SIZE_PRIORS[i] : leads ? LEADERS_PRIOR : 0);
    PlanTree.Choice choice =
        search.tree.choose(List.of("size " + sizes.length), priors, false, random).orElseThrow();
    int size = sizes[choice.child];
    if (leads && size < whole) {
      search.workerGroup.resign();
    }
    WorkerGroup workerGroup = leads && size == whole ? search.workerGroup : WorkerGroup.alone();
    double started = executor.meter(limit) + workerGroup.work();
    List<Region> regions = size == whole ? List.of() : take(size);
    // A leader makes way for a cluster's workers when they come.
    Limit own = limit.until(() -> workerGroup.equals(search.workerGroup) && search.coresUp() > 0);
    long gain =
        regions.isEmpty() ? improveWhole(size, workerGroup, 1, own) : improve(regions, size);
    search.tree.reward(
        choice, (double) gain, executor.meter(limit) + workerGroup.work() - started + 1e-9);
    workerGroup.resign();
    return true;
  }

  /** Works on the regions' common logic once, and offers the result at each of them. */
  private long improve(List<Region> regions, int size) {
    Task task = regions.stream().map(Region::task).reduce(Task::alsoFor).orElseThrow();
    double visits = live.visits(regions.get(0));
    Attempt attempt =
        new Attempt(
            executor,
            task,
            regions.size(),
            WorkerGroup.alone(),
            limit.until(member::isCalled),
            random);
    Optional<LutNetwork> result =
        attempt.run(List.of(size, Arithmetic.isRichIn(task.logic()), visits < 1.5), visits);
    double yield =
        (double) attempt.claimedGain()
            * regions.size()
            / (attempt.work() + 1e-9)
            / (search.tree.rate() + 1e-9);
    long[] gains =
        regions.stream()
            .mapToLong(region -> giveBack(region, result, Math.min(4, yield)))
            .toArray();
    long gain = Arrays.stream(gains).sum();
    attempt.settle(gain, gains[0]);
    executor.returned(gain);
    if (gains.length > 1) {
      search.ledger.book(RegionSearch.STAGE, "reuse", gain - gains[0], 0);
    }
    if (gain > 0) {
      excursion.note(gain, 0);
    }
    return gain;
  }

  private long improveWhole(int size, WorkerGroup workerGroup, double worth, Limit own) {
    if (excursion.isDue()) {
      return excursion.advance(size);
    }
    Attempt attempt = new Attempt(executor, live.whole(random), worth, workerGroup, own, random);
    Optional<LutNetwork> result = attempt.runOnAll(size, true, wholeVisits++);
    long gain = Math.max(0, result.map(live::offerWhole).orElse(0L));
    attempt.settle(gain, gain);
    executor.returned(gain);
    excursion.note(gain, attempt.work());
    return gain;
  }
}
