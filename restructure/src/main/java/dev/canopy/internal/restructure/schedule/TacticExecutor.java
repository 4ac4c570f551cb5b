package dev.canopy.internal.restructure.schedule;

import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.restructure.live.Task;
import dev.canopy.internal.restructure.tactic.Tactic;
import dev.canopy.internal.restructure.tools.Workbench;
import dev.canopy.internal.search.Limit;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * Where the tactics of one worker run: here on its own thread, unless a subclass says otherwise.
 */
class TacticExecutor {
  final RegionSearch search;

  TacticExecutor(RegionSearch search) {
    this.search = search;
  }

  /** As {@link Tactic#apply}. */
  LutNetwork apply(Tactic tactic, LutNetwork logic, Workbench bench) {
    return tactic.apply(logic, bench);
  }

  /** Runs the proof of what {@link #apply} returned. */
  Optional<LutNetwork> proved(Supplier<Optional<LutNetwork>> proof) {
    return proof.get();
  }

  /** Runs a step that holds the live netlist. */
  <T> T holding(Supplier<T> step) {
    return step.get();
  }

  /** Whether the last tactic never came back, so that its attempt should end. */
  boolean hasFailed() {
    return false;
  }

  /**
   * An attempt begins, whose result is for so many places. Returns the work that it should take at
   * least.
   */
  double begin(Task task, double copies) {
    return 0;
  }

  /** An attempt has ended, and has taken this much off the best netlist. */
  void returned(long gain) {}

  /** A clock that stands while a job waits for its worker's other one. */
  double seconds() {
    return System.nanoTime() / 1e9;
  }

  /** A reading of the work that was done under this limit. */
  final double meter(Limit own) {
    return search.options.byClock() ? seconds() : (double) own.spent();
  }
}
