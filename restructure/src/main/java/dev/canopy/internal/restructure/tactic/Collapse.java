package dev.canopy.internal.restructure.tactic;

import dev.canopy.internal.logic.rewrite.Diagram;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.restructure.live.Task;
import dev.canopy.internal.restructure.tools.Decomposition;
import dev.canopy.internal.restructure.tools.Scripts;
import dev.canopy.internal.restructure.tools.Technique;
import dev.canopy.internal.restructure.tools.Toolkit;
import dev.canopy.internal.restructure.tools.Workbench;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Forgets the structure of much logic on few inputs, and builds it afresh from its function. */
final class Collapse implements Tactic {
  /** Logic with fewer has little to lose, or is a multiplexer, which {@link Select} does better. */
  private static final int LEAST_LUTS_PER_INPUT = 4;

  private static final int STEPS_PER_LUT = 8;

  /** Logic with this many gets several tries, until one has shrunk it by this factor. */
  private static final int MANY_GATES_PER_INPUT = 60;

  private static final int TRIES = 6;
  private static final int FAR_SMALLER = 4;

  /** After these, it has had its go at the logic. */
  private static final int MANY_VISITS = 6;

  @Override
  public String name() {
    return "collapse";
  }

  @Override
  public LutNetwork apply(LutNetwork logic, Workbench bench) {
    Aig old = bench.aside().decompose(logic).aig();
    return smallest(old, bench)
        .filter(aig -> aig.gateCount() < 2 * old.gateCount())
        .flatMap(
            aig -> {
              bench.trail().add(aig);
              Aig shrunk = bench.aside().rewrite(Scripts.shrinking(3, bench.random()), aig);
              Decomposition base = new Decomposition(aig, null);
              int k = bench.task().library().k();
              // A diagram is deep, and may meet the times only once it has shrunk.
              return bench
                  .cover(base, List.of(shrunk), k)
                  .or(
                      () ->
                          FAR_SMALLER * aig.gateCount() < old.gateCount()
                              ? bench
                                  .untimed()
                                  .cover(base, List.of(shrunk), k)
                                  .map(
                                      luts -> bench.untimed().resubstitute(luts, 4 * STEPS_PER_LUT))
                              : Optional.empty());
            })
        .map(luts -> bench.resubstitute(luts, STEPS_PER_LUT))
        .filter(bench.task()::allows)
        .orElse(logic);
  }

  /** Each try walks the inputs in another order, and a poor one gives many times the nodes. */
  private static Optional<Aig> smallest(Aig old, Workbench bench) {
    int tries =
        bench.pace().visits() == 0 && old.gateCount() >= MANY_GATES_PER_INPUT * old.inputs()
            ? TRIES
            : 1;
    Optional<Aig> best = Optional.empty();
    for (;
        tries > 0 && best.filter(aig -> FAR_SMALLER * aig.gateCount() < old.gateCount()).isEmpty();
        tries--) {
      best =
          Stream.concat(
                  best.stream(),
                  Diagram.collapse(old, bench.random(), bench.limit()::isOver).stream())
              .min(Comparator.comparingInt(Aig::gateCount));
    }
    return best;
  }

  @Override
  public boolean suits(Task task) {
    return opens(task.logic());
  }

  @Override
  public boolean opens(LutNetwork logic) {
    return logic.inputs() <= Diagram.MOST_INPUTS
        && logic.gateCount() >= LEAST_LUTS_PER_INPUT * logic.inputs();
  }

  @Override
  public boolean isAmong(Toolkit tools) {
    return tools.uses(Technique.COLLAPSE);
  }

  @Override
  public double prior(double visits) {
    return visits < MANY_VISITS ? 1.2 : 0.3;
  }

  @Override
  public boolean repeats() {
    return false;
  }
}
