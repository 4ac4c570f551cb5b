package dev.canopy.internal.restructure.depth;

import dev.canopy.internal.logic.rewrite.Speculation;
import dev.canopy.internal.logic.speed.Shortcuts;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.restructure.live.Task;
import dev.canopy.internal.restructure.tools.ChoiceGraph;
import dev.canopy.internal.restructure.tools.Decomposition;
import dev.canopy.internal.restructure.tools.Scripts;
import dev.canopy.internal.restructure.tools.Technique;
import dev.canopy.internal.restructure.tools.Toolkit;
import dev.canopy.internal.restructure.tools.Workbench;
import dev.canopy.internal.search.Limit;
import dev.canopy.internal.targets.PortTimes;
import dev.canopy.internal.targets.Target;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;

/**
 * Wears down the longest paths of a netlist of its own, where no single step removes a level. Each
 * move leaves fewer late LUTs for the next. For one thread.
 */
public final class Descent {
  private enum Action {
    PRESS,
    SHORTCUTS,
    SPECULATE,
    COVER
  }

  private static final List<Action> ROUND =
      List.of(
          Action.SHORTCUTS,
          Action.PRESS,
          Action.SPECULATE,
          Action.PRESS,
          Action.COVER,
          Action.PRESS);

  /** The part of the delay that the moves aim to remove, if that is more than a LUT's. */
  private static final double AIM = 0.05;

  /** Moves without fewer late LUTs, after which it starts again from the best netlist. */
  private static final int PATIENCE = 2 * ROUND.size();

  private static final double STEPS_PER_LUT = 12;
  private static final int LEAST_STEPS = 8000;
  private static final double SHARE_BEFORE_CELLS = 0.5;

  private final Target target;
  private final Toolkit tools;
  private final SplittableRandom random;
  private LutNetwork own;
  private int moves;
  private int idle;
  private long fewestLate = Long.MAX_VALUE;

  public Descent(Target target, Toolkit tools, LutNetwork start, SplittableRandom random) {
    this.target = target;
    this.tools = tools;
    this.random = random;
    own = start;
    moves = random.nextInt(2) * 2;
  }

  /** Makes one move, and returns its netlist, which is proved and no slower than the best. */
  public LutNetwork advance(LutNetwork best, Limit limit) {
    if (idle >= PATIENCE || target.delay(best) < target.delay(own)) {
      own = best;
      idle = 0;
      fewestLate = Long.MAX_VALUE;
    }
    int delay = target.delay(own);
    int gain = Math.max(target.library().fastestPin(), (int) (AIM * delay));
    int aim = target.delayLimit(delay - gain);
    Task task = Task.whole(own, target, target.timesAround(own, aim, aim, SHARE_BEFORE_CELLS));
    Workbench bench = new Workbench(task, tools, limit, random, 1);
    Action step = ROUND.get(moves++ % ROUND.size());
    Optional<LutNetwork> made = make(step, bench, gain);
    own =
        made.filter(next -> target.price(next).isAllowed() && target.delay(next) <= delay)
            .filter(next -> bench.proves("descent", task.logic(), next))
            .orElse(own);
    long late = Arrays.stream(target.slacks(own)).filter(slack -> slack < gain).count();
    boolean faster = target.delay(own) < delay;
    idle = faster || late < fewestLate ? 0 : idle + 1;
    fewestLate = faster ? Long.MAX_VALUE : Math.min(late, fewestLate);
    return own;
  }

  private Optional<LutNetwork> make(Action step, Workbench bench, int gain) {
    return switch (step) {
      case PRESS ->
          Optional.of(
              bench.press(own, Math.max(LEAST_STEPS, (long) (STEPS_PER_LUT * own.gateCount()))));
      case SHORTCUTS ->
          tools.uses(Technique.SHORTCUTS)
              ? Optional.of(shortened(own, bench, gain))
              : Optional.empty();
      case SPECULATE -> tools.uses(Technique.SPECULATION) ? speculated(bench) : Optional.empty();
      case COVER -> covered(bench.decompose(own), bench);
    };
  }

  private Optional<LutNetwork> speculated(Workbench bench) {
    return Speculation.apply(
            bench.merge(bench.decompose(own).aig()), bench.ports(), random, bench.trail())
        .flatMap(aig -> covered(new Decomposition(aig, null), bench));
  }

  private LutNetwork shortened(LutNetwork network, Workbench bench, int gain) {
    int[] slacks = target.slacks(network);
    PortTimes times = bench.task().times();
    Shortcuts shortcuts =
        new Shortcuts(
            network, target.library(), times, node -> slacks[node] < gain, bench.limit()::isOver);
    Shortcuts.Choice choice = shortcuts.choose(times, node -> true);
    shortcuts.explain(choice, bench.trail());
    return choice.network();
  }

  private static Optional<LutNetwork> covered(Decomposition base, Workbench bench) {
    Task task = bench.task();
    return ChoiceGraph.of(
            base, bench.variants(Scripts.FOR_DEPTH, base.aig()), task.library(), bench)
        .flatMap(
            graph ->
                graph
                    .startingCover(graph.loosened(task.times().capped(graph.leastDelay())))
                    .map(graph::networkOf));
  }
}
