package dev.canopy.internal.restructure.schedule;

import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.Parallel;
import dev.canopy.internal.restructure.depth.Descent;
import dev.canopy.internal.restructure.depth.Levels;
import dev.canopy.internal.restructure.depth.Shortening;
import dev.canopy.internal.restructure.live.LiveNetlist;
import dev.canopy.internal.restructure.remote.Cluster;
import dev.canopy.internal.restructure.remote.Job;
import dev.canopy.internal.restructure.shape.Arithmetic;
import dev.canopy.internal.restructure.tactic.Tactic;
import dev.canopy.internal.restructure.tools.Technique;
import dev.canopy.internal.restructure.tools.Toolkit;
import dev.canopy.internal.restructure.tools.WorkerGroup;
import dev.canopy.internal.search.Limit;
import dev.canopy.internal.search.SearchOptions;
import dev.canopy.internal.search.StopReason;
import dev.canopy.internal.targets.Target;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.function.DoubleSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The search over regions of the best netlist. There are no rounds: each worker takes a region when
 * it has returned its last. The calling thread only watches.
 */
public final class RegionSearch {
  public static final String STAGE = "regions";

  private static final double FAIR_SHARE = 0.4;

  /** A search of all the logic starts slowly, and so gets more. The rest must hold its proof. */
  private static final double LEADERS_SHARE = 0.65;

  /**
   * A result is offered only when its attempt ends. So an attempt is planned for these core seconds
   * at most, or for as many as the search has had.
   */
  private static final double FIRST_SILENCE = 80;

  /**
   * The same for a cluster, with the part of the search's time so far. A worker does not hear what
   * other regions bring meanwhile, and all that it has done is lost with it.
   */
  private static final double FIRST_JOB = 4;

  private static final double JOB_SHARE = 0.2;

  private static final long TICK_NANOS = 20_000_000;

  /** Less delay is tried for each time that the rollouts have grown by this factor. */
  private static final int LEVEL_SPACING = 3;

  /** The most of the budget that one such try is planned for. */
  private static final double LEVEL_SHARE = 0.1;

  /** No step takes a netlist of more LUTs as a whole. */
  public static final int LARGEST_WHOLE = 25_000;

  /**
   * The budget, in core seconds for each LUT, from which resubstitution over all of them can pay.
   */
  private static final double WHOLE_SECONDS_PER_LUT = 1e-3;

  /**
   * How to search.
   *
   * @param byClock whether work is counted in seconds, or else in rollouts, which is reproducible
   * @param exploration UCT's Cp among sizes and tactics
   * @param enoughLuts a count at which to stop
   * @param coreSeconds the size of the whole budget
   * @param plannedCores the cores of a cluster to plan for, even if fewer are up
   */
  public record Options(
      List<Tactic> tactics,
      boolean byClock,
      double exploration,
      long stall,
      long enoughLuts,
      double coreSeconds,
      DoubleSupplier secondsLeft,
      int plannedCores) {}

  final Target target;
  final Options options;
  final LiveNetlist live;
  final Toolkit tools;
  final List<Tactic> tactics;
  final PlanTree tree;
  final Ledger ledger;
  final WorkerGroup workerGroup;
  final boolean controlLogic;

  /** The choice of all the logic by a core's thread, until one of the driver's takes it up. */
  final AtomicReference<PlanTree.@Nullable Choice> wholeWanted = new AtomicReference<>();

  private final Limit limit;
  private final AtomicLong nextLevels;
  private final AtomicLong lowestCost;
  private final long began = System.nanoTime();
  private final AtomicBoolean failed = new AtomicBoolean();
  private volatile @Nullable Delegation delegation;
  private volatile boolean fastEnough;

  public RegionSearch(
      LiveNetlist live, Target target, Toolkit tools, Options options, Limit limit, Ledger ledger) {
    this.live = live;
    this.target = target;
    LutNetwork start = live.snapshot();
    boolean array = Arithmetic.isOneChain(start);
    this.tools = array ? tools.keepingSignals() : tools;
    this.options = options;
    this.ledger = ledger;
    this.limit = limit.watching(options.stall(), options.enoughLuts());
    tactics =
        options.tactics().stream()
            .filter(tactic -> tactic.isAmong(tools) && (!array || tactic.keepsSignals()))
            .toList();
    workerGroup = new WorkerGroup();
    tree = new PlanTree(isUniform(), options.exploration());
    nextLevels =
        new AtomicLong(
            target.wantsLeastDelay()
                ? (LEVEL_SPACING - 1) * Math.max(limit.spent(), 20L * live.luts())
                : Limit.NONE);
    lowestCost = new AtomicLong(live.cost());
    controlLogic = live.luts() <= LARGEST_WHOLE && !Arithmetic.isRichIn(start);
  }

  /**
   * Runs {@code tick} many times a second. A failure on any thread stops them all and is rethrown
   * here.
   */
  public StopReason run(Optional<Cluster> cluster, Runnable tick) {
    Limit shared = limit.until(failed::get);
    SplittableRandom seeds = new SplittableRandom(tools.search().seed());
    List<Runnable> workers = new ArrayList<>();
    for (int i = 0; i < tools.search().threads(); i++) {
      int rank = i;
      RegionWorker worker = new RegionWorker(new TacticExecutor(this), shared, seeds.split());
      workers.add(() -> worker.run(() -> rank < coresUp()));
    }
    Optional<Delegation> remote = cluster.map(own -> new Delegation(this, own));
    remote.ifPresent(own -> workers.addAll(own.feeders(shared, seeds)));
    delegation = remote.orElse(null);
    AtomicInteger running = new AtomicInteger(workers.size());
    Thread owner = Thread.currentThread();
    limit.gain(live.luts());
    Parallel.run(
        workers.size() + 1,
        thread -> {
          while (thread == 0 && running.get() > 0) {
            remote.filter(own -> isOver()).ifPresent(Delegation::wake);
            tick.run();
            LockSupport.parkNanos(TICK_NANOS);
          }
          if (thread > 0) {
            try {
              workers.get(thread - 1).run();
            } finally {
              running.decrementAndGet();
              LockSupport.unpark(owner);
            }
          }
        },
        () -> failed.set(true));
    return Objects.requireNonNullElse(limit.reason(), StopReason.ROLLOUTS);
  }

  boolean isOver() {
    return failed.get() || limit.isOver();
  }

  /** The cores of a cluster that are at work. Each relieves one of the driver's threads. */
  int coresUp() {
    Delegation remote = delegation;
    return remote == null ? 0 : remote.coresUp();
  }

  /** The cores that search, here and on a cluster. */
  int searchers() {
    return Math.max(tools.search().threads(), coresUp());
  }

  boolean isUniform() {
    return tools.search().policy() == SearchOptions.Policy.UNIFORM;
  }

  /**
   * A limit for a tactic that starts now. A long one must end early, or its result would never be
   * proved.
   */
  Limit leavingTimeToProve(Limit own) {
    long started = System.nanoTime();
    return own.until(
        () ->
            options.secondsLeft().getAsDouble()
                < Job.PROOF_SHARE * (System.nanoTime() - started) / 1e9);
  }

  /**
   * The work that so many LUTs may take, if all the logic is to have its turn again in what is left
   * of the run.
   */
  double fairWork(double luts, WorkerGroup helping) {
    int threads = helping.equals(workerGroup) ? tools.search().threads() : searchers();
    double left =
        options.byClock() ? options.secondsLeft().getAsDouble() : (double) limit.left() / threads;
    double fair =
        helping.equals(workerGroup)
            ? LEADERS_SHARE * left * threads
            : FAIR_SHARE * left * Math.min(1, threads * luts / Math.max(1, live.luts()));
    double had = (System.nanoTime() - began) / 1e9;
    double silence =
        coresUp() > 0 && !helping.equals(workerGroup)
            ? Math.max(FIRST_JOB, JOB_SHARE * had)
            : Math.max(FIRST_SILENCE, threads * had);
    return options.byClock() ? Math.min(fair, silence) : fair;
  }

  void noteProgress() {
    long cost = live.cost();
    if (cost < lowestCost.getAndSet(cost)) {
      limit.gain(live.luts());
    }
  }

  /** Whether it is time to try for less delay, which the caller must then do. */
  boolean claimLevels() {
    long due = nextLevels.get();
    return limit.spent() >= due && nextLevels.compareAndSet(due, LEVEL_SPACING * limit.spent());
  }

  void lowerDelay(Limit own, SplittableRandom random) {
    long clock = System.nanoTime();
    LutNetwork best = live.snapshot();
    double seconds = LEVEL_SHARE * options.coreSeconds();
    Optional<LutNetwork> shorter =
        Shortening.seconds(best) <= seconds
            ? new Shortening(target, best, own).run(tools, target.delay(best))
            : Optional.empty();
    offer(
        "faster",
        shorter.or(() -> new Levels(target, tools, own, random, 1).step(best, seconds)),
        clock);
  }

  /**
   * Whether a worker may resubstitute over a netlist that is larger than any region. Only then does
   * it see every divisor, and every pattern that cannot occur; arithmetic has little of either.
   */
  boolean canTakeAll() {
    return controlLogic
        && tools.uses(Technique.WHOLE)
        && live.luts() * WHOLE_SECONDS_PER_LUT <= options.coreSeconds();
  }

  boolean wantsDescent() {
    return target.prizesDelay() && !fastEnough && live.luts() <= LARGEST_WHOLE;
  }

  /** Makes one move of a worker's descent, which it starts if need be, and returns. */
  Descent descend(@Nullable Descent begun, Limit own, SplittableRandom random) {
    long clock = System.nanoTime();
    LutNetwork best = live.snapshot();
    Descent descent = begun == null ? new Descent(target, tools, best, random) : begun;
    if (best.depth() <= 1 || !target.wantsLessDelay(target.price(best))) {
      fastEnough = true;
    } else {
      offer("descent", Optional.of(descent.advance(best, leavingTimeToProve(own))), clock);
      own.claim(1);
    }
    return descent;
  }

  private void offer(String author, Optional<LutNetwork> made, long clock) {
    long before = live.cost();
    boolean taken = made.filter(network -> live.offerWhole(network) >= 0).isPresent();
    ledger.book(STAGE, author, taken ? before - live.cost() : 0, (System.nanoTime() - clock) / 1e9);
  }
}
