package dev.canopy.internal.restructure.tactic;

import dev.canopy.internal.logic.resub.Manner;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.restructure.live.Task;
import dev.canopy.internal.restructure.tools.Technique;
import dev.canopy.internal.restructure.tools.Toolkit;
import dev.canopy.internal.restructure.tools.Workbench;

/** Takes fanins away from LUTs, by re-expressing them over signals that exist. */
record Resubstitute(Manner manner) implements Tactic {
  /** The least steps for each LUT, which grow with the visits: the easy gains go first. */
  private static final double STEPS = 2;

  private static final double MOST_STEPS = 150;
  private static final double VISITS_BEFORE_PERSISTING = 3;

  @Override
  public String name() {
    return manner == Manner.BRISK ? "resubstitute" : "persist";
  }

  @Override
  public LutNetwork apply(LutNetwork logic, Workbench bench) {
    return bench.resubstitute(
        logic, Math.min(MOST_STEPS, STEPS * (1 + bench.pace().visits())), manner);
  }

  @Override
  public boolean suits(Task task) {
    return !task.cone() && task.logic().gateCount() <= LARGEST_WHOLE;
  }

  @Override
  public boolean keepsSignals() {
    return true;
  }

  @Override
  public double prior(double visits) {
    return manner == Manner.BRISK || visits >= VISITS_BEFORE_PERSISTING ? 1 : 0;
  }

  @Override
  public boolean isAmong(Toolkit tools) {
    return manner == Manner.BRISK || tools.uses(Technique.PERSIST);
  }
}
