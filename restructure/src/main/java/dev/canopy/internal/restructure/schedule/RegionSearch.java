package dev.canopy.internal.restructure.schedule;

import static java.util.Objects.requireNonNull;

import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.work.Lanes;
import dev.canopy.internal.netlist.work.Work;
import dev.canopy.internal.restructure.live.KeptLuts;
import dev.canopy.internal.restructure.live.LiveNetlist;
import dev.canopy.internal.restructure.remote.Cluster;
import dev.canopy.internal.restructure.remote.Job;
import dev.canopy.internal.restructure.shape.Arithmetic;
import dev.canopy.internal.restructure.tactic.Tactic;
import dev.canopy.internal.restructure.tools.Toolkit;
import dev.canopy.internal.search.Limit;
import dev.canopy.internal.search.SearchOptions;
import dev.canopy.internal.targets.Target;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.concurrent.locks.LockSupport;
import java.util.function.DoubleSupplier;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The live netlist, and the workers that improve it side by side or as a whole. */
public final class RegionSearch {
  public static final String STAGE = "regions";

  /**
   * Under a cluster, a worker does not hear what other regions bring, and all that it has done is
   * lost with it. So its attempt is planned for these seconds at most, or for this part of the
   * search so far.
   */
  private static final double FIRST_REMOTE_JOB = 4;

  private static final double REMOTE_JOB_PART = 0.2;

  /**
   * How long lanes go on after they are called. They wait for each other the more, the less it is.
   */
  private static final double LAG_SECONDS = 0.1;

  private static final double IDLE_SECONDS = 0.02;

  /** Lanes that take turns fill each other's waits, so a netlist has one for every so many LUTs. */
  private static final int LUTS_PER_LANE = 1500;

  private static final int MOST_LANES = 16;

  /**
   * How to search. The configuration keys under {@code plan} explain the numbers.
   *
   * @param left the seconds that the search has left, by the time that it plans with
   * @param deadline those until it must have ended, by the system's clock
   * @param plannedCores the cores of a cluster to plan for, even if fewer are up
   */
  public record Options(
      List<Tactic> tactics,
      double reach,
      double wholeReach,
      double stayingRate,
      double excursionShare,
      double firstJob,
      DoubleSupplier left,
      DoubleSupplier deadline,
      int plannedCores,
      Optional<Cluster> cluster,
      KeptLuts kept) {}

  final Target target;
  final Options options;
  final LiveNetlist live;
  final Toolkit tools;
  final List<Tactic> tactics;
  final PlanTree tree;
  final Ledger ledger;
  private final Limit limit;
  private final boolean array;
  private final double began = Work.now();
  private final SplittableRandom seeds;
  private final List<RegionWorker> workers = new ArrayList<>();
  private final RegionWorker leader;
  private volatile Lanes lanes = Lanes.ALONE;
  private volatile Lanes.@Nullable Signal called;

  public RegionSearch(
      LutNetwork start,
      Target target,
      Toolkit tools,
      Options options,
      Limit limit,
      PlanTree tree,
      Ledger ledger) {
    this.target = target;
    this.options = options;
    this.limit = limit;
    this.tree = tree;
    this.ledger = ledger;
    live = new LiveNetlist(start, target, options.kept());
    array = options.kept().equals(KeptLuts.NONE) && Arithmetic.isOneChain(start);
    this.tools = array ? tools.keepingSignals() : tools;
    tactics = options.tactics();
    seeds = new SplittableRandom(tools.search().seed());
    int width = tools.search().threads();
    int count =
        Work.processor().counted() && width > 1 && options.cluster().isEmpty()
            ? Math.max(width, Math.min(MOST_LANES, start.gateCount() / LUTS_PER_LANE))
            : width;
    for (int i = 0; i < count; i++) {
      workers.add(new RegionWorker(new TacticExecutor(this, 1), limit, seeds.split()));
    }
    leader = new RegionWorker(new TacticExecutor(this, width), limit, seeds.split());
  }

  public LiveNetlist live() {
    return live;
  }

  /** The worker of the first lane. */
  public RegionWorker first() {
    return workers.get(0);
  }

  /** The worker that has all lanes, for the time in which the others rest. */
  public RegionWorker leader() {
    return leader;
  }

  /**
   * Has each worker take steps until the limit is over or one of them {@link #call}s. A failure on
   * any thread stops them all and is rethrown here.
   *
   * @param step returns whether there was work
   * @param tick runs many times a second on the calling thread
   */
  public void run(Predicate<RegionWorker> step, Runnable tick) {
    Optional<Delegation> remote = options.cluster().map(cluster -> new Delegation(this, cluster));
    List<Runnable> feeders = remote.map(own -> own.feeders(limit, seeds, step)).orElse(List.of());
    lanes =
        remote.isPresent() ? Lanes.free(workers.size() + feeders.size()) : Lanes.of(workers.size());
    called = lanes.signal(LAG_SECONDS);
    try {
      lanes.run(
          lane -> {
            if (lane < workers.size()) {
              work(workers.get(lane), step);
            } else {
              feeders.get(lane - workers.size()).run();
            }
          },
          () -> {
            remote.filter(own -> isOver() || isCalled()).ifPresent(Delegation::wake);
            tick.run();
          });
    } finally {
      lanes = Lanes.ALONE;
      called = null;
    }
  }

  private void work(RegionWorker worker, Predicate<RegionWorker> step) {
    do {
      if (!step.test(worker) && !inTurn(this::hasEnded)) {
        Work.add(IDLE_SECONDS * coreShare());
        LockSupport.parkNanos(lanes.takeTurns() ? 0 : (long) (1e9 * IDLE_SECONDS));
      }
    } while (!inTurn(this::hasEnded));
  }

  /** Whether no further job may begin. For a lane in its turn. */
  public boolean hasEnded() {
    Lanes.Signal signal = called;
    return signal != null && (signal.wasRaised() || limit.isOver());
  }

  /** Ends {@link #run}, and cuts the jobs that are under way short. For a lane in its turn. */
  public void call() {
    requireNonNull(called).raise();
  }

  boolean isCalled() {
    Lanes.Signal signal = called;
    return signal != null && signal.isRaised();
  }

  boolean isOver() {
    return lanes.hasFailed() || limit.isOver();
  }

  public <T> T inTurn(Supplier<T> step) {
    return lanes.inTurn(step);
  }

  double coreShare() {
    return Math.min(1, (double) tools.search().threads() / workers.size());
  }

  /** The cores of a cluster that are at work. */
  public int coresUp() {
    return options.cluster().map(Cluster::coresUp).orElse(0);
  }

  /** Each core of a cluster relieves one of the driver's threads. */
  public boolean isRelieved(RegionWorker worker) {
    return workers.subList(0, Math.min(coresUp(), workers.size())).contains(worker);
  }

  /** The workers that search side by side, here and on a cluster. */
  public int searchers() {
    return Math.max(workers.size(), coresUp());
  }

  boolean mayUse(Tactic tactic) {
    return tactic.isAmong(tools) && (!array || tactic.keepsSignals());
  }

  boolean isUniform() {
    return tools.search().policy() == SearchOptions.Policy.UNIFORM;
  }

  /**
   * A limit for a tactic that starts now. A long one must end early, or its result would never be
   * proved.
   */
  Limit leavingTimeToProve(Limit own) {
    double before = options.deadline().getAsDouble();
    return Double.isInfinite(before) || Work.processor().counted()
        ? own
        : own.until(
            () ->
                (1 + Job.PROOF_SHARE) * options.deadline().getAsDouble()
                    < Job.PROOF_SHARE * before);
  }

  /**
   * The work that so many LUTs may take, if all the logic is to have its turn again in what is left
   * of the run.
   */
  double fairWork(double luts, TacticExecutor executor) {
    boolean leads = leader.uses(executor);
    double left = options.left().getAsDouble() * executor.cores();
    double had = Work.now() - began;
    double fair =
        leads
            ? options.wholeReach() * left
            : options.reach() * left * Math.min(1, searchers() * luts / Math.max(1, live.luts()));
    return Math.min(
        fair,
        coresUp() > 0 && !leads
            ? Math.max(FIRST_REMOTE_JOB, REMOTE_JOB_PART * had)
            : Math.max(options.firstJob(), tools.search().threads() * had));
  }
}
