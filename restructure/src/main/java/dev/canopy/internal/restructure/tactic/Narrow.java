package dev.canopy.internal.restructure.tactic;

import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.restructure.tools.Workbench;

/** Maps to smaller LUTs, whose spare pins give resubstitution room, and then back. */
final class Narrow implements Tactic {

  @Override
  public String name() {
    return "narrow";
  }

  @Override
  public LutNetwork apply(LutNetwork logic, Workbench bench) {
    int k = bench.task().library().thriftySize();
    int smaller = Math.max(2, k - 1 - bench.random().nextInt(k / 3 + 1));
    return new Remap().apply(bench.resubstitute(Restart.afresh(logic, bench, smaller), 8), bench);
  }

  @Override
  public boolean shakes() {
    return true;
  }
}
