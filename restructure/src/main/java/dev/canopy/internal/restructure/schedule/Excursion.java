package dev.canopy.internal.restructure.schedule;

import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.restructure.live.LiveNetlist;
import dev.canopy.internal.restructure.live.Task;
import dev.canopy.internal.restructure.tactic.Tactic;
import dev.canopy.internal.restructure.tools.Workbench;
import dev.canopy.internal.search.Limit;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * A worker's way out of a stall on a small netlist: it shakes a copy, even at a loss, and improves
 * that until it stalls too. The best netlist keeps its share of the work, since it goes on gaining
 * now and then. For one thread.
 */
final class Excursion {
  /** The most LUTs of a netlist that is shaken. */
  static final int LARGEST = Workbench.SMALLEST_SHARED;

  /** Attempts without a gain that make a stall. */
  private static final int PATIENCE = 10;

  /** A shake starts from the best netlist unless the copy is within this factor of it. */
  private static final double MARGIN = 1.03;

  private final TacticExecutor executor;
  private final RegionSearch search;
  private final LiveNetlist live;
  private final Limit limit;
  private final SplittableRandom random;
  private @Nullable LutNetwork own;
  private int visits;
  private int idle;
  private int bestIdle;

  /** The work that it may do before the best netlist has its turn again. */
  private double credit;

  Excursion(TacticExecutor executor, Limit limit, SplittableRandom random) {
    this.executor = executor;
    search = executor.search;
    this.limit = limit;
    this.random = random;
    live = search.live;
  }

  /** Takes note of an attempt on the best netlist. */
  void note(long gain, double work) {
    bestIdle = gain > 0 ? 0 : bestIdle + 1;
    credit += bestIdle >= PATIENCE ? search.options.excursionShare() * work : 0;
  }

  boolean isDue() {
    return bestIdle >= PATIENCE && credit > 0 && live.luts() <= LARGEST;
  }

  /** Makes one shake or attempt, and returns what it took off the best netlist. */
  long advance(int size) {
    double started = executor.meter();
    long gain = 0;
    if (own == null || idle >= PATIENCE) {
      shake();
    } else {
      gain = improve(own, size);
    }
    credit -= (1 - search.options.excursionShare()) * (executor.meter() - started);
    return gain;
  }

  private long improve(LutNetwork copy, int size) {
    Attempt attempt =
        new Attempt(executor, executor.holding(() -> live.taskFor(copy, random)), 1, limit, random);
    Optional<LutNetwork> result = attempt.runOnAll(size, false, visits++);
    long gain = result.isPresent() ? attempt.claimedGain() : 0;
    long booked =
        executor.holding(
            () -> {
              long taken = result.map(live::offerWhole).orElse(-1L);
              attempt.settle(gain, Math.max(0, taken));
              return taken;
            });
    executor.returned(Math.max(0, booked));
    own = booked >= 0 ? null : result.orElse(copy);
    idle = gain > 0 ? 0 : idle + 1;
    bestIdle = booked >= 0 ? 0 : bestIdle;
    return Math.max(0, booked);
  }

  private void shake() {
    idle = 0;
    visits = 0;
    Task task =
        executor.holding(
            () ->
                Optional.ofNullable(own)
                    .map(mine -> live.taskFor(mine, random))
                    .filter(
                        mine ->
                            (double) mine.cost(mine.logic()) <= MARGIN * (double) live.cost() + 1
                                && mine.allows(mine.logic()))
                    .orElseGet(() -> live.whole(random)));
    List<Tactic> shakers =
        search.tactics.stream().filter(search::mayUse).filter(Tactic::shakes).toList();
    if (shakers.isEmpty()) {
      bestIdle = 0;
    } else {
      Tactic tactic = shakers.get(random.nextInt(shakers.size()));
      Workbench bench = new Workbench(task, search.tools, limit, random, 1);
      LutNetwork shaken = executor.apply(tactic, task.logic(), bench);
      own =
          executor
              .proved(
                  () ->
                      Optional.of(shaken)
                          .filter(task::allows)
                          .filter(made -> bench.proves(tactic.name(), task.logic(), made)))
              .orElse(null);
    }
  }
}
