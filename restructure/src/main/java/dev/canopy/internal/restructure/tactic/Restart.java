package dev.canopy.internal.restructure.tactic;

import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.restructure.tools.Decomposition;
import dev.canopy.internal.restructure.tools.Scripts;
import dev.canopy.internal.restructure.tools.Workbench;
import java.util.List;

/** Rewrites hard and covers afresh, which may well be worse before it is better. */
final class Restart implements Tactic {

  @Override
  public String name() {
    return "restart";
  }

  @Override
  public LutNetwork apply(LutNetwork logic, Workbench bench) {
    return bench.resubstitute(afresh(logic, bench, bench.task().library().k()), 4);
  }

  @Override
  public boolean shakes() {
    return true;
  }

  /** A new cover by LUTs of up to {@code k} inputs, or the old one if none meets the times. */
  static LutNetwork afresh(LutNetwork logic, Workbench bench, int k) {
    boolean timed = bench.task().times().isTimed();
    Aig first = bench.decompose(logic).aig();
    Aig middle = bench.rewrite(Scripts.shrinking(3, bench.random()), bench.merge(first));
    Aig last = bench.rewrite(Scripts.shrinking(3, bench.random()), middle);
    Aig reshaped = bench.aside().rewrite(Scripts.reshaping(timed, bench.random()), last);
    // The first structure is the only one that is known to meet the times.
    return bench
        .cover(new Decomposition(last, null), List.of(reshaped, timed ? first : middle), k)
        .orElse(logic);
  }
}
