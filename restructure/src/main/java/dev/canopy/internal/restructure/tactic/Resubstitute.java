package dev.canopy.internal.restructure.tactic;

import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.restructure.Workbench;
import dev.canopy.internal.restructure.live.Task;

/** Takes fanins away from LUTs, by re-expressing them over signals that exist. */
final class Resubstitute implements Tactic {
  /** The least steps for each LUT, which grow with the visits: the easy gains go first. */
  private static final double STEPS = 2;

  private static final double MOST_STEPS = 150;

  @Override
  public String name() {
    return "resubstitute";
  }

  @Override
  public LutNetwork apply(LutNetwork logic, Workbench bench) {
    return bench.resubstitute(logic, Math.min(MOST_STEPS, STEPS * (1 + bench.pace().visits())));
  }

  @Override
  public boolean suits(Task task) {
    return !task.cone();
  }

  @Override
  public boolean keepsSignals() {
    return true;
  }

  @Override
  public double prior() {
    return 1;
  }
}
