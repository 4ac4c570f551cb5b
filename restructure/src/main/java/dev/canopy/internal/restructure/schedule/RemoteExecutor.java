package dev.canopy.internal.restructure.schedule;

import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.io.ByteReader;
import dev.canopy.internal.netlist.work.Work;
import dev.canopy.internal.restructure.live.Task;
import dev.canopy.internal.restructure.remote.Account;
import dev.canopy.internal.restructure.remote.Answer;
import dev.canopy.internal.restructure.remote.Cluster;
import dev.canopy.internal.restructure.remote.Job;
import dev.canopy.internal.restructure.tactic.Tactic;
import dev.canopy.internal.restructure.tools.Disproof;
import dev.canopy.internal.restructure.tools.Workbench;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/**
 * Sends each tactic to one core of a cluster. All else stays on this thread: the choice of regions
 * and tactics, the proof and the putting back. It holds one of the driver's cores, except while it
 * waits.
 */
final class RemoteExecutor extends TacticExecutor {
  /** The most of the time for which the cores together should hold the live netlist. */
  private static final double LOCK_LOAD = 0.5;

  /** What a visit leaves of the earlier ones in the cost of a LUT. */
  private static final double MEMORY = 0.8;

  private final Cluster cluster;
  private final int core;
  private final Semaphore localCores;
  private final Account account;
  private String worker = "";
  private boolean answered;
  private boolean failed;
  private double waited;
  private double serial;
  private double luts;
  private double recentSerial;
  private double recentLuts;

  RemoteExecutor(RegionSearch search, Cluster cluster, int core, Semaphore localCores) {
    super(search, 1);
    this.cluster = cluster;
    this.core = core;
    this.localCores = localCores;
    account = cluster.account();
  }

  /** Runs one visit, and books what it cost the driver. */
  boolean onCore(BooleanSupplier visit) {
    localCores.acquireUninterruptibly();
    double before = Account.threadSeconds();
    try {
      return visit.getAsBoolean();
    } finally {
      account.spent(Account.threadSeconds() - before, serial);
      if (luts > 0) {
        recentSerial = MEMORY * recentSerial + serial;
        recentLuts = MEMORY * recentLuts + luts;
      }
      serial = 0;
      luts = 0;
      localCores.release();
    }
  }

  @Override
  LutNetwork apply(Tactic tactic, LutNetwork logic, Workbench bench) {
    Workbench.Pace pace = bench.pace();
    Job.Terms terms =
        new Job.Terms(
            bench.random().nextLong(),
            pace.rate(),
            pace.visits(),
            pace.earliest() - pace.meter().getAsDouble(),
            pace.end() - pace.meter().getAsDouble(),
            bench.limit().left(),
            search.options.deadline().getAsDouble());
    byte[] job = new Job(tactic, logic, bench.task(), bench.tools(), terms).toBytes();
    Optional<Cluster.Delivery> delivery;
    localCores.release();
    try {
      delivery = cluster.call(core, job, search::isOver);
    } finally {
      localCores.acquireUninterruptibly();
    }
    failed = delivery.isEmpty();
    return delivery.map(came -> take(came, logic, bench)).orElse(logic);
  }

  private LutNetwork take(Cluster.Delivery delivery, LutNetwork given, Workbench bench) {
    worker = delivery.worker();
    answered = true;
    waited += delivery.queued();
    try {
      Answer answer = Answer.read(delivery.answer(), given);
      account.answered(worker, answer.seconds());
      bench.limit().claim(answer.rollouts());
      Work.add(answer.seconds());
      bench.trail().addAll(answer.trail());
      return answer.logic();
    } catch (ByteReader.Garbled e) {
      cluster.refuse(worker, "an answer makes no sense: " + e.getMessage());
      return given;
    }
  }

  /** A worker's fault must not end the run, as a thread's does. */
  @Override
  Optional<LutNetwork> proved(Supplier<Optional<LutNetwork>> proof) {
    try {
      return proof.get();
    } catch (Disproof | ByteReader.Garbled e) {
      cluster.refuse(worker, "an answer is wrong: " + e.getMessage());
      return Optional.empty();
    }
  }

  @Override
  <T> T holding(Supplier<T> step) {
    double before = Account.threadSeconds();
    try {
      return step.get();
    } finally {
      serial += Account.threadSeconds() - before;
    }
  }

  /**
   * Only one thread at a time can cut a region or put one back. The more cores there are, the
   * longer each must therefore work on what it has.
   */
  @Override
  double begin(Task task, double copies) {
    failed = false;
    if (task.cone() || Work.processor().counted()) {
      return 0;
    }
    luts = copies * task.logic().gateCount();
    return luts
        * recentSerial
        / Math.max(1, recentLuts)
        * Math.max(search.options.plannedCores(), cluster.coresUp())
        / LOCK_LOAD;
  }

  @Override
  boolean hasFailed() {
    return failed;
  }

  @Override
  void returned(long gain) {
    if (answered) {
      account.returned(worker, search.target.readout().inUsersUnits(gain));
    }
    answered = false;
  }

  /**
   * Waiting for the driver counts as work, so the tree takes to longer attempts when the driver
   * cannot keep up.
   */
  @Override
  double meter() {
    return super.meter() - (Work.processor().counted() ? 0 : waited);
  }

  @Override
  boolean isRemote() {
    return true;
  }
}
