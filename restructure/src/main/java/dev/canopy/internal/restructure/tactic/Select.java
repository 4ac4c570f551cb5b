package dev.canopy.internal.restructure.tactic;

import dev.canopy.internal.logic.rewrite.Pass;
import dev.canopy.internal.logic.rewrite.Shannon;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.restructure.live.Task;
import dev.canopy.internal.restructure.tools.Decomposition;
import dev.canopy.internal.restructure.tools.Workbench;
import java.util.List;

/** Turns a cone that picks one of many signals into a tree of multiplexers. */
final class Select implements Tactic {
  @Override
  public String name() {
    return "select";
  }

  @Override
  public LutNetwork apply(LutNetwork logic, Workbench bench) {
    return Shannon.expand(bench.aside().decompose(logic).aig())
        .flatMap(
            tree -> {
              bench.trail().add(tree);
              return bench.cover(
                  new Decomposition(tree, null),
                  List.of(bench.aside().rewrite(List.of(Pass.FOLD), tree)),
                  bench.task().library().k());
            })
        .orElse(logic);
  }

  @Override
  public boolean suits(Task task) {
    return task.cone();
  }

  @Override
  public boolean repeats() {
    return false;
  }
}
