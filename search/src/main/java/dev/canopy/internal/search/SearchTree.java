package dev.canopy.internal.search;

import dev.canopy.internal.rollout.Rng;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.IntStream;

/**
 * The statistics of a search tree that any number of threads share without locks.
 *
 * <p>A node is named by a key that follows from its path, and lives in a table of fixed size. When
 * its part of the table is full, a new node takes the place of the least visited one; so memory is
 * bounded, and a recycled node only loses its statistics. Each child's visits and summed reward
 * share one long, so a single atomic add updates them and no reader sees one without the other.
 *
 * <p>Any thread may call any method. A visit is counted on the way down and its reward added on the
 * way up: in between it counts as a loss, which steers other workers elsewhere (virtual loss).
 */
public final class SearchTree {
  public static final long ROOT = 1;

  /** Visits are halved at this count at the latest, well before they could overflow. */
  public static final int LONGEST_MEMORY = 1 << 22;

  private static final int VISIT_SHIFT = 40;
  private static final long REWARD_MASK = (1L << VISIT_SHIFT) - 1;
  private static final double REWARD_UNIT = 1 << 16;
  private static final int PROBES = 8;

  private static final double[] REACH =
      IntStream.range(0, 2048).mapToDouble(SearchTree::reach).toArray();

  /**
   * A child that was never visited counts as a sliver of a visit, and so comes before all others.
   */
  private static final double[] INVERSE_ROOT =
      IntStream.range(0, 2048)
          .mapToDouble(visits -> 1 / Math.sqrt(Math.max(1e-12, visits)))
          .toArray();

  private final int arity;
  private final int slots;
  private final AtomicLongArray keys;
  private final AtomicLongArray children;
  private final LongAdder recycled = new LongAdder();

  /** Room for {@code nodes} nodes of {@code arity} children, as far as {@code mostBytes} allows. */
  public SearchTree(int arity, long nodes, long mostBytes) {
    this.arity = arity;
    long affordable = Math.min(mostBytes / (8L * (arity + 1)), Integer.MAX_VALUE / (2 * arity));
    slots = (int) Math.max(PROBES, Math.min(2 * nodes, affordable));
    keys = new AtomicLongArray(slots);
    children = new AtomicLongArray(slots * arity);
  }

  public static long childKey(long key, int child) {
    return Rng.mix(key + 0x9E3779B97F4A7C15L * (child + 1)) | 2;
  }

  /** The slot of the node with this key, which is created if need be. */
  public int node(long key) {
    int home = (int) (((key >>> 32) * slots) >>> 32);
    while (true) {
      for (int probe = 0; probe < PROBES; probe++) {
        int slot = (home + probe) % slots;
        // Two threads that create one node race for the same free slot; the loser finds it there.
        long found = keys.get(slot) == 0 ? keys.compareAndExchange(slot, 0, key) : keys.get(slot);
        if (found == key || found == 0) {
          return slot;
        }
      }
      int victim = leastVisited(home);
      long old = keys.get(victim);
      if (old != ROOT && keys.compareAndSet(victim, old, key)) {
        for (int child = 0; child < arity; child++) {
          children.set(victim * arity + child, 0);
        }
        recycled.increment();
        return victim;
      }
    }
  }

  private int leastVisited(int home) {
    int best = home;
    long fewest = Long.MAX_VALUE;
    for (int probe = 0; probe < PROBES; probe++) {
      int slot = (home + probe) % slots;
      long visits = totalVisits(slot, arity);
      if (visits < fewest && keys.get(slot) != ROOT) {
        best = slot;
        fewest = visits;
      }
    }
    return best;
  }

  /**
   * The child with the highest upper confidence bound, mean + 2 Cp sqrt(2 ln n / n_j). Ties go to
   * the first child from {@code start} on.
   *
   * @param exploration each child's Cp
   * @param memory when the children have this many visits each on average, all are halved, because
   *     old rewards describe a cover that has since changed
   */
  public int select(int node, int count, double[] exploration, int memory, int start) {
    long total = totalVisits(node, count);
    if (total >= Math.min(LONGEST_MEMORY, (long) memory * count)) {
      halve(node, count);
    }
    double reach = total < REACH.length ? REACH[(int) total] : reach(total);
    int best = start;
    double highest = -1;
    for (int i = 0, child = start; i < count; i++, child = child + 1 == count ? 0 : child + 1) {
      long packed = children.get(node * arity + child);
      int visits = (int) (packed >>> VISIT_SHIFT);
      double scale = visits < INVERSE_ROOT.length ? INVERSE_ROOT[visits] : 1 / Math.sqrt(visits);
      double bound =
          ((double) (packed & REWARD_MASK) / REWARD_UNIT * scale + reach * exploration[child])
              * scale;
      if (bound > highest) {
        highest = bound;
        best = child;
      }
    }
    return best;
  }

  private static double reach(long visits) {
    return Ucb.bonus(1, (double) Math.max(2, visits), 1);
  }

  private void halve(int node, int count) {
    for (int child = 0; child < count; child++) {
      children.updateAndGet(node * arity + child, SearchTree::halved);
    }
  }

  /** Keeps the mean reward; a child with one visit becomes unvisited, and is tried again. */
  private static long halved(long packed) {
    long visits = packed >>> VISIT_SHIFT;
    return visits < 2
        ? 0
        : ((visits / 2) << VISIT_SHIFT) | ((packed & REWARD_MASK) * (visits / 2) / visits);
  }

  private long totalVisits(int node, int count) {
    long total = 0;
    for (int child = 0; child < count; child++) {
      total += visits(node, child);
    }
    return total;
  }

  /** Counts a visit whose reward is still to come; returns the visits before it. */
  public int visit(int node, int child) {
    return (int) (children.getAndAdd(node * arity + child, 1L << VISIT_SHIFT) >>> VISIT_SHIFT);
  }

  /** Adds the reward, from 0 to 1, of a visit that was counted before. */
  public void reward(int node, int child, double reward) {
    if (reward > 0) {
      children.getAndAdd(node * arity + child, Math.round(reward * REWARD_UNIT));
    }
  }

  /** Adds reward without a visit, unless the child's mean is already 1. A race may overshoot. */
  public void credit(int node, int child, double reward) {
    if (rewardSum(node, child) < Math.max(1, visits(node, child))) {
      reward(node, child, reward);
    }
  }

  public int visits(int node, int child) {
    return (int) (children.get(node * arity + child) >>> VISIT_SHIFT);
  }

  public double rewardSum(int node, int child) {
    return (double) (children.get(node * arity + child) & REWARD_MASK) / REWARD_UNIT;
  }

  /** How many nodes have had to make room for others. */
  public long recycled() {
    return recycled.sum();
  }

  public long bytes() {
    return 8L * (arity + 1) * slots;
  }
}
