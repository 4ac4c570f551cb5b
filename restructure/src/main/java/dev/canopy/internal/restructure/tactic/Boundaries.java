package dev.canopy.internal.restructure.tactic;

import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.restructure.tools.Workbench;
import java.util.List;

/** The boundary search on the gates of the present LUTs. */
final class Boundaries implements Tactic {

  @Override
  public String name() {
    return "boundaries";
  }

  @Override
  public LutNetwork apply(LutNetwork logic, Workbench bench) {
    return bench.cover(bench.decompose(logic), List.of(), bench.task().library().k()).orElse(logic);
  }
}
