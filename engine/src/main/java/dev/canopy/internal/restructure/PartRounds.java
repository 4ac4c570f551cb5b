package dev.canopy.internal.restructure;

import dev.canopy.internal.logic.Partition;
import dev.canopy.internal.logic.PortTimes;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.Parallel;
import dev.canopy.internal.netlist.PathRule;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;

/**
 * Rounds of improvement: cut the network into parts, improve them side by side, join them again.
 * Part sizes and tactics get effort by what they have paid.
 */
public final class PartRounds {
  private static final List<Integer> PART_SIZES = List.of(400, 100, 1500);
  private static final long TICK_NANOS = 20_000_000;

  private final Tools tools;
  private final Allowance allowance;
  private final boolean byClock;
  private final SplittableRandom random;
  private final Portfolio<Integer> sizes = new Portfolio<>(PART_SIZES, 0.6);
  private final Portfolio<Tactic> tactics;
  private final Judge judge;
  private final PathRule rule;

  /** Costs are seconds if {@code byClock}, or else rollouts, which keeps a run reproducible. */
  public PartRounds(
      Tools tools,
      List<Tactic> all,
      Judge judge,
      PathRule rule,
      Allowance allowance,
      boolean byClock,
      SplittableRandom random) {
    this.tools = tools;
    this.judge = judge;
    this.rule = rule;
    tactics = new Portfolio<>(all, 0.93);
    this.allowance = allowance;
    this.byClock = byClock;
    this.random = random;
  }

  private double meter() {
    return byClock ? System.nanoTime() / 1e9 : (double) allowance.used();
  }

  /** One round, which never adds LUTs. The calling thread runs {@code tick} while it waits. */
  public LutNetwork improve(LutNetwork network, int depthLimit, Runnable tick) {
    int luts = network.gateCount();
    // Of the sizes that would take the whole network, only the smallest stands.
    int whole =
        PART_SIZES.stream()
            .filter(size -> size >= luts)
            .min(Integer::compare)
            .orElse(Integer.MAX_VALUE);
    int size = sizes.pick(candidate -> candidate <= whole);
    double started = meter();
    LutNetwork result;
    if (size >= luts) {
      result = race(network, depthLimit, false, tick);
    } else {
      int threads = tools.search().threads();
      int count = Math.max(2, luts / size + random.nextInt(2));
      count =
          count > threads
              ? count
              : Math.min(threads, Math.max(count, luts / Collections.min(PART_SIZES)));
      Partition partition = new Partition(network, count, depthLimit, rule, random);
      result = partition.join(improveAll(partition.parts(), false, tick));
    }
    sizes.record(size, luts - result.gateCount(), meter() - started + 1e-6);

    return result;
  }

  /** A different network of perhaps more LUTs, from which to go on when rounds have stalled. */
  public LutNetwork shake(LutNetwork network, int depthLimit, Runnable tick) {
    return race(network, depthLimit, true, tick);
  }

  /** Every thread tries the whole network, and the best result wins. */
  private LutNetwork race(LutNetwork network, int depthLimit, boolean shaking, Runnable tick) {
    List<Partition.Part> copies =
        Collections.nCopies(
            tools.search().threads(),
            new Partition.Part(network, PortTimes.within(depthLimit), rule));
    return improveAll(copies, shaking, tick).stream()
        .min(Comparator.comparingInt(LutNetwork::luts))
        .orElseThrow();
  }

  private List<LutNetwork> improveAll(List<Partition.Part> parts, boolean shaking, Runnable tick) {
    LutNetwork[] results = parts.stream().map(Partition.Part::network).toArray(LutNetwork[]::new);
    long[] seeds = random.longs(parts.size()).toArray();
    int threads = Math.min(tools.search().threads(), parts.size());
    AtomicInteger next = new AtomicInteger();
    AtomicInteger unfinished = new AtomicInteger(parts.size());
    AtomicBoolean failed = new AtomicBoolean();
    Allowance shared = allowance.until(failed::get);
    AtomicInteger running = new AtomicInteger(threads);
    Thread owner = Thread.currentThread();
    Parallel.run(
        threads + 1,
        thread -> {
          if (thread == 0) {
            while (running.get() > 0 && !failed.get()) {
              tick.run();
              LockSupport.parkNanos(TICK_NANOS);
            }
            return;
          }
          int last = -1;
          for (int i = next.getAndIncrement();
              i < parts.size() && !shared.isOver();
              i = next.getAndIncrement()) {
            results[i] = improve(parts.get(i), shaking, shared, new SplittableRandom(seeds[i]));
            unfinished.decrementAndGet();
            last = i;
          }
          // Rather than wait for the others, go on with the last part until they are done.
          Allowance spare = shared.until(() -> unfinished.get() == 0);
          for (int extra = 1; last >= 0 && !spare.isOver(); extra++) {
            Partition.Part part = parts.get(last);
            PartImprover improver =
                new PartImprover(
                    tools,
                    part.times(),
                    part.rule(),
                    spare,
                    new SplittableRandom(seeds[last] + extra));
            results[last] = apply(Tactic.RESUBSTITUTE, improver, results[last], part.rule(), false);
          }
          running.decrementAndGet();
          LockSupport.unpark(owner);
        },
        () -> failed.set(true));
    return List.of(results);
  }

  private LutNetwork improve(
      Partition.Part part, boolean shaking, Allowance shared, SplittableRandom dice) {
    PartImprover improver = new PartImprover(tools, part.times(), part.rule(), shared, dice);
    if (shaking) {
      return apply(
          dice.nextBoolean() ? Tactic.RESTART : Tactic.NARROW,
          improver,
          part.network(),
          part.rule(),
          true);
    }
    Tactic tactic = tactics.pick(any -> true);
    double started = meter();
    LutNetwork result = apply(tactic, improver, part.network(), part.rule(), false);
    tactics.record(
        tactic, part.network().gateCount() - result.gateCount(), meter() - started + 1e-6);
    return result;
  }

  private LutNetwork apply(
      Tactic tactic, PartImprover improver, LutNetwork part, PathRule paths, boolean mayLose) {
    LutNetwork result = tactic.move().apply(improver, part);
    boolean wanted = mayLose || result.gateCount() <= part.gateCount();
    return wanted && judge.admits(tactic.name(), part, result, improver.trail, paths)
        ? result
        : part;
  }
}
