package dev.canopy.internal.restructure.schedule;

import dev.canopy.internal.restructure.remote.Cluster;
import dev.canopy.internal.search.Limit;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Predicate;

/**
 * The threads that feed a cluster's cores during one search. A core has two, so that its worker has
 * the next job at hand while the last is proved. Any thread may call any method.
 */
final class Delegation {
  private static final long IDLE_NANOS = 100_000_000;

  /** Each core may hold a second region if the netlist has this many LUTs for it. */
  private static final int PLENTY = 10_000;

  private final RegionSearch search;
  private final Cluster cluster;
  private final Semaphore localCores;
  private final Set<Thread> threads = ConcurrentHashMap.newKeySet();

  Delegation(RegionSearch search, Cluster cluster) {
    this.search = search;
    this.cluster = cluster;
    localCores = new Semaphore(search.tools.search().threads(), true);
  }

  /** What each of the threads runs. */
  List<Runnable> feeders(Limit limit, SplittableRandom seeds, Predicate<RegionWorker> step) {
    List<Runnable> feeders = new ArrayList<>();
    for (int i = 0; i < 2 * cluster.cores(); i++) {
      int core = i / 2;
      boolean second = i % 2 == 1;
      RemoteExecutor executor = new RemoteExecutor(search, cluster, core, localCores);
      RegionWorker worker = new RegionWorker(executor, limit, seeds.split());
      feeders.add(
          () -> {
            threads.add(Thread.currentThread());
            while (!search.isCalled() && !limit.isOver()) {
              if (!mayWork(core, second) || !executor.onCore(() -> step.test(worker))) {
                LockSupport.parkNanos(IDLE_NANOS);
              }
            }
          });
    }
    return feeders;
  }

  private boolean mayWork(int core, boolean second) {
    return cluster.isUp(core)
        && (!second || search.live.luts() >= (long) PLENTY * cluster.coresUp());
  }

  /** Makes those that wait look at their limit, and whether they are called. */
  void wake() {
    threads.forEach(LockSupport::unpark);
  }
}
