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
import java.util.List;

/** Forgets the structure of much logic on few inputs, and builds it afresh from its function. */
public final class Collapse implements Tactic {
  /** Logic with fewer has little to lose, or is a multiplexer, which {@link Select} does better. */
  private static final int LEAST_LUTS_PER_INPUT = 4;

  private static final int STEPS_PER_LUT = 8;

  /** After these, it has had its go at the logic. */
  private static final int MANY_VISITS = 6;

  @Override
  public String name() {
    return "collapse";
  }

  @Override
  public LutNetwork apply(LutNetwork logic, Workbench bench) {
    Aig old = bench.aside().decompose(logic).aig();
    return Diagram.collapse(old, bench.random(), bench.limit()::isOver)
        .filter(aig -> aig.gateCount() < 2 * old.gateCount())
        .flatMap(
            aig -> {
              bench.trail().add(aig);
              Aig shrunk = bench.aside().rewrite(Scripts.shrinking(3, bench.random()), aig);
              return bench.cover(
                  new Decomposition(aig, null), List.of(shrunk), bench.task().library().k());
            })
        .map(luts -> bench.resubstitute(luts, STEPS_PER_LUT))
        .orElse(logic);
  }

  @Override
  public boolean suits(Task task) {
    return suits(task.logic());
  }

  /** Whether the logic has few inputs, and many LUTs for each. */
  public static boolean suits(LutNetwork logic) {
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
