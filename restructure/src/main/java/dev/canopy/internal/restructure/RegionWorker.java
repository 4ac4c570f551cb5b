package dev.canopy.internal.restructure;

import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.Truth;
import dev.canopy.internal.restructure.live.LiveNetlist;
import dev.canopy.internal.restructure.live.Region;
import dev.canopy.internal.restructure.live.Task;
import dev.canopy.internal.restructure.tactic.Tactic;
import dev.canopy.internal.search.Limit;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One thread of the search over regions: takes one, improves it, offers the result, and repeats.
 */
final class RegionWorker {
  private static final int[] SIZES = {100, 400, 1200, 3000};
  private static final double[] SIZE_PRIORS = {0.4, 0.7, 1, 0.6};

  /** A whole netlist of up to this many LUTs that has stalled is shaken, even at a loss. */
  private static final int LARGEST_SHAKEN = 1500;

  private static final int ATTEMPTS_BEFORE_SHAKING = 10;

  /** A shake starts from the best netlist unless this worker's is within this factor of it. */
  private static final double SHAKE_MARGIN = 1.03;

  /** UCT's Cp among the places where a region may start. */
  private static final double SEED_EXPLORATION = 0.15;

  private final RegionSearch search;
  private final LiveNetlist live;
  private final Limit limit;
  private final SplittableRandom random;

  /** A shaken netlist of this worker's own, from which it goes on until that stalls too. */
  private @Nullable LutNetwork excursion;

  private int idle;
  private int wholeVisits;

  RegionWorker(RegionSearch search, Limit limit, SplittableRandom random) {
    this.search = search;
    this.limit = limit.atMost(Limit.NONE);
    this.random = random;
    live = search.live;
  }

  void run() {
    while (!limit.isOver()) {
      if (search.claimLevels()) {
        search.lowerDelay(limit, random);
      } else {
        visit();
      }
      search.noteProgress();
    }
  }

  private void visit() {
    int luts = live.luts();

    // Of the sizes that would take all the logic, only the smallest stands.
    int whole =
        Arrays.stream(SIZES).filter(size -> size >= 0.8 * luts).min().orElse(Integer.MAX_VALUE);
    int[] sizes = Arrays.stream(SIZES).filter(size -> size <= whole).toArray();
    PlanTree.Choice choice =
        search
            .tree
            .choose(
                List.of("size " + sizes.length),
                Arrays.copyOf(SIZE_PRIORS, sizes.length),
                false,
                random)
            .orElseThrow();
    int size = sizes[choice.child];
    double started = search.meter(limit);
    Region region =
        size == whole
            ? null
            : live.take(
                    size * 3 / 4 + random.nextInt(size / 2),
                    search.isUniform(),
                    SEED_EXPLORATION,
                    random)
                .orElse(null);
    long gain = region != null ? improve(region, size) : improveWhole(size);
    search.tree.reward(choice, (double) gain, search.meter(limit) - started + 1e-9);
  }

  private long improve(Region region, int size) {
    Attempt attempt = new Attempt(search, region.task(), limit, random);
    Optional<LutNetwork> result =
        attempt.run(
            List.of(size, isArithmetic(region.task().logic()), live.visits(region) < 1.5),
            live.visits(region));
    double yield =
        (double) attempt.claimedGain() / (attempt.work() + 1e-9) / (search.tree.rate() + 1e-9);
    long gain = live.giveBack(region, result, Math.min(4, yield));

    attempt.settle(Math.max(0, gain), Math.max(0, gain));
    idle = gain > 0 ? 0 : idle;
    return Math.max(0, gain);
  }

  private long improveWhole(int size) {
    if (idle >= ATTEMPTS_BEFORE_SHAKING && live.luts() <= LARGEST_SHAKEN) {
      shake();
      return 0;
    }
    LutNetwork own = excursion;
    Task task = own == null ? live.whole() : live.taskFor(own);
    Attempt attempt = new Attempt(search, task, limit, random);
    Optional<LutNetwork> result =
        attempt.run(List.of(size, isArithmetic(task.logic()), own == null), wholeVisits++);
    long booked = result.map(live::offerWhole).orElse(-1L);
    excursion = own == null || booked >= 0 ? null : result.orElse(own);
    long reward =
        own == null ? Math.max(0, booked) : result.isPresent() ? attempt.claimedGain() : 0;
    attempt.settle(reward, Math.max(0, booked));
    idle = reward > 0 ? 0 : idle + 1;
    return reward;
  }

  private void shake() {
    idle = 0;
    LutNetwork own = excursion;
    Task task = live.whole();
    if (own != null
        && (double) task.cost(own) <= SHAKE_MARGIN * (double) live.cost() + 1
        && live.taskFor(own).allows(own)) {
      task = live.taskFor(own);
    }
    List<Tactic> shakers = search.tactics.stream().filter(Tactic::shakes).toList();
    if (!shakers.isEmpty()) {
      Tactic tactic = shakers.get(random.nextInt(shakers.size()));
      Workbench bench = new Workbench(task, search.tools, limit, random, 1);
      LutNetwork shaken = tactic.apply(task.logic(), bench);
      excursion =
          task.allows(shaken) && bench.proves(tactic.name(), task.logic(), shaken) ? shaken : null;
    }
  }

  /** Whether many LUTs have an input that always flips them, as sums do. */
  private static boolean isArithmetic(LutNetwork logic) {
    int sums = 0;
    for (int node = logic.firstGate(); node < logic.size(); node++) {
      long[] table = logic.table(node);
      long[] complement = Truth.not(table);
      sums +=
          IntStream.range(0, logic.width(node))
                  .anyMatch(pin -> Arrays.equals(Truth.flip(table, pin), complement))
              ? 1
              : 0;
    }
    return 5 * sums > logic.gateCount();
  }
}
