package dev.canopy.internal.restructure.tools;

import static java.util.Objects.requireNonNull;

import dev.canopy.internal.logic.resub.LutResubstitution;
import dev.canopy.internal.logic.resub.Manner;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.Parallel;
import dev.canopy.internal.restructure.live.Task;
import dev.canopy.internal.restructure.schedule.RegionSearch;
import dev.canopy.internal.search.Limit;
import dev.canopy.internal.targets.Sharing;
import dev.canopy.internal.targets.Target;
import dev.canopy.internal.targets.power.PowerModel;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * One round of resubstitution over all the logic, for another cost than area. All threads work on
 * one network.
 */
public record Annealing(Target target, Goal goal, Toolkit tools, SplittableRandom random) {
  /** No netlist of more LUTs is searched for pairs, or by several threads. */
  public static final int LARGEST = RegionSearch.LARGEST_WHOLE;

  /** A LUT's area, which is fine enough to take a pair's saving from. */
  private static final int PARTS = 20;

  private static final double PARTING_CHANCE = 0.01;
  private static final long IDLE_NANOS = 200_000;
  private static final int BATCH = 200;

  /**
   * What to lower.
   *
   * @param coldest a factor on the temperature of resubstitution, as is {@code hottest}
   * @param rounds the fewest in which to cool
   */
  public record Goal(
      String name,
      Manner manner,
      Sharing sharing,
      Optional<PowerModel> power,
      double coldest,
      double hottest,
      int rounds) {
    private static final double HASTY_HEAT = 0.25;

    /** Blocks of two LUTs. */
    public static Goal ofPairs(Sharing sharing) {
      return new Goal("pairs", Manner.PAIRING, sharing, Optional.empty(), 0.75, 2, 3);
    }

    public static Goal ofPower(PowerModel model) {
      return new Goal("power", Manner.QUIETING, Sharing.NONE, Optional.of(model), 0.05, 0.8, 2);
    }

    /** With no time to cool down, nor to learn the patterns anew for a second round. */
    public Goal inHaste() {
      return new Goal(name, manner, sharing, power, HASTY_HEAT, HASTY_HEAT, 1);
    }
  }

  /**
   * A proved netlist within a delay, or nothing.
   *
   * @param heat from 1, at which steps that lose are taken most readily, to 0
   * @param tick runs often, on the calling thread
   */
  public Optional<LutNetwork> run(
      LutNetwork network, int delay, double heat, Limit limit, Runnable tick) {
    Task task = Task.whole(network, target, delay);
    Workbench bench = new Workbench(task, tools, limit, random, 1);
    LutResubstitution search =
        new LutResubstitution(
            network,
            task.times(),
            task.rule(),
            new LutResubstitution.Options(
                goal.sharing().isEmpty() ? task.library() : task.library().withEqualAreas(PARTS),
                tools.window(),
                tools.conflicts(),
                tools.temperature() * (goal.coldest() + heat * (goal.hottest() - goal.coldest())),
                tools.uses(Technique.HELPERS),
                heat * PARTING_CHANCE,
                goal.manner(),
                goal.sharing(),
                goal.power()),
            random);
    WorkerGroup workerGroup = new WorkerGroup();
    return withHelpers(
        workerGroup,
        network.gateCount() <= LARGEST ? tools.search().threads() : 1,
        limit,
        () -> {
          LutNetwork made =
              workerGroup.sharing(
                  (own, dice) -> Workbench.hand(search.join(dice), own),
                  () -> {
                    while (!limit.isOver()) {
                      Workbench.advance(search, BATCH, limit);
                      tick.run();
                    }
                    return bench.result(search);
                  });
          return tools
              .judge()
              .admitted(goal.name(), network, made, bench.trail(), task.rule(), workerGroup);
        });
  }

  private Optional<LutNetwork> withHelpers(
      WorkerGroup workerGroup, int threads, Limit limit, Supplier<Optional<LutNetwork>> lead) {
    AtomicBoolean done = new AtomicBoolean();
    List<SplittableRandom> dice = Stream.generate(random::split).limit(threads).toList();
    AtomicReference<Optional<LutNetwork>> result = new AtomicReference<>(Optional.empty());
    Parallel.run(
        dice.size(),
        thread -> {
          if (thread == 0) {
            result.set(lead.get());
            done.set(true);
          } else {
            help(workerGroup, done, limit, dice.get(thread));
          }
        },
        () -> done.set(true));
    return requireNonNull(result.get());
  }

  /** The proof comes after the limit, so only the leader ends a helper's work. */
  private static void help(
      WorkerGroup workerGroup, AtomicBoolean done, Limit limit, SplittableRandom dice) {
    WorkerGroup.Member member = workerGroup.new Member();
    Limit unlimited = Limit.ofRollouts(Limit.NONE).until(done::get);
    while (!done.get()) {
      if (!member.help(limit.isOver() ? unlimited : limit, dice, () -> 0)) {
        LockSupport.parkNanos(IDLE_NANOS);
      }
    }
  }
}
