package dev.canopy.internal.restructure.tactic;

import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.restructure.tools.Decomposition;
import dev.canopy.internal.restructure.tools.Scripts;
import dev.canopy.internal.restructure.tools.Workbench;
import java.util.List;

/** Adds rewritten variants as choices, and searches on from the present cover. */
final class Remap implements Tactic {

  @Override
  public String name() {
    return "remap";
  }

  @Override
  public LutNetwork apply(LutNetwork logic, Workbench bench) {
    Decomposition base = bench.decompose(logic);
    Workbench aside = bench.aside();
    Aig shrunk = aside.rewrite(Scripts.shrinking(2, bench.random()), base.aig());
    Aig reshaped =
        aside.rewrite(Scripts.reshaping(bench.task().times().isTimed(), bench.random()), shrunk);
    return bench.cover(base, List.of(shrunk, reshaped), bench.task().library().k()).orElse(logic);
  }

  @Override
  public double prior(double visits) {
    return 0.6;
  }
}
