package dev.canopy.internal.restructure.tools;

import dev.canopy.internal.logic.resub.LutResubstitution;
import dev.canopy.internal.logic.resub.Manner;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.restructure.live.Task;
import dev.canopy.internal.restructure.tactic.Tactic;
import dev.canopy.internal.search.Limit;
import dev.canopy.internal.targets.Sharing;
import dev.canopy.internal.targets.Target;
import dev.canopy.internal.targets.power.PowerModel;
import java.util.Optional;
import java.util.SplittableRandom;

/**
 * One round of resubstitution over all the logic, for another cost than area. All threads work on
 * one network.
 */
public record Annealing(Target target, Goal goal, Toolkit tools, SplittableRandom random) {
  /** No netlist of more LUTs is searched for pairs, or by several threads. */
  public static final int LARGEST = Tactic.LARGEST_WHOLE;

  /** A LUT's area, which is fine enough to take a pair's saving from. */
  private static final int PARTS = 20;

  private static final double PARTING_CHANCE = 0.01;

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
   */
  public Optional<LutNetwork> run(LutNetwork network, int delay, double heat, Limit limit) {
    Task task = Task.whole(network, target, delay);
    Workbench bench = new Workbench(task, tools, limit, random, 1);
    LutResubstitution.Options options =
        new LutResubstitution.Options(
            goal.sharing().isEmpty() ? task.library() : task.library().withEqualAreas(PARTS),
            tools.window(),
            tools.conflicts(),
            tools.temperature() * (goal.coldest() + heat * (goal.hottest() - goal.coldest())),
            tools.uses(Technique.HELPERS),
            heat * PARTING_CHANCE,
            goal.manner(),
            goal.sharing(),
            goal.power());
    int lanes = network.gateCount() <= LARGEST ? tools.search().threads() : 1;
    LutNetwork made =
        bench.led(
            network, options, lanes, search -> Workbench.advance(search, Limit.NONE / 2, limit));
    return tools.judge().admitted(goal.name(), network, made, bench.trail(), task.rule(), lanes);
  }
}
