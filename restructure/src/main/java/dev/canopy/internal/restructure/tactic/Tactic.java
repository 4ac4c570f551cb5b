package dev.canopy.internal.restructure.tactic;

import dev.canopy.internal.logic.resub.Manner;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.restructure.live.Task;
import dev.canopy.internal.restructure.tools.Toolkit;
import dev.canopy.internal.restructure.tools.Workbench;
import java.util.List;

/** One way to improve a region. To add one, implement this and list it in {@link #all}. */
public interface Tactic {
  /** Covering more LUTs than this at once takes too long. */
  int LARGEST_COVERED = 5000;

  /** No other step takes a netlist of more LUTs as a whole. */
  int LARGEST_WHOLE = 25_000;

  static List<Tactic> all() {
    return List.of(
        new Resubstitute(Manner.BRISK),
        new Resubstitute(Manner.PERSISTENT),
        new Remap(),
        new Boundaries(),
        new Restart(),
        new Narrow(),
        new Select(),
        new Collapse());
  }

  /** One word, for reports. */
  String name();

  /**
   * Logic of the same function that keeps to the bench's task. It may cost more, for the tactics
   * that follow to win back. Nothing about it is trusted. Several threads may call this at once.
   */
  LutNetwork apply(LutNetwork logic, Workbench bench);

  /** Whether it is worth trying on a task at all. */
  default boolean suits(Task task) {
    return !task.cone() && task.logic().gateCount() <= LARGEST_COVERED;
  }

  /**
   * The gain for work to expect of it before a run has learned better, where resubstitution has 1.
   *
   * @param visits how often the logic has been worked on
   */
  default double prior(double visits) {
    return 0.3;
  }

  /** Whether it may do so much for all of this logic that a run should try it before all else. */
  default boolean opens(LutNetwork logic) {
    return false;
  }

  /** Whether the result is far from its input, so that it can lead out of a stall. */
  default boolean shakes() {
    return false;
  }

  /** Whether a run with these tools may use it. */
  default boolean isAmong(Toolkit tools) {
    return true;
  }

  /** Whether it can work with the signals that the logic has, and make up no others. */
  default boolean keepsSignals() {
    return false;
  }

  /** Whether a second go in one attempt can find more. */
  default boolean repeats() {
    return true;
  }
}
