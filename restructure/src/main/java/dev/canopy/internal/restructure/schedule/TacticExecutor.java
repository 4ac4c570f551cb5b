package dev.canopy.internal.restructure.schedule;

import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.work.Work;
import dev.canopy.internal.restructure.live.Task;
import dev.canopy.internal.restructure.tactic.Tactic;
import dev.canopy.internal.restructure.tools.Workbench;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * Where the tactics of one worker run: here on its own thread, unless a subclass says otherwise.
 */
class TacticExecutor {
  final RegionSearch search;

  /** Those that one tactic may use. */
  final int lanes;

  TacticExecutor(RegionSearch search, int lanes) {
    this.search = search;
    this.lanes = lanes;
  }

  /** As {@link Tactic#apply}. */
  LutNetwork apply(Tactic tactic, LutNetwork logic, Workbench bench) {
    return tactic.apply(logic, bench);
  }

  /** Runs the proof of what {@link #apply} returned. */
  Optional<LutNetwork> proved(Supplier<Optional<LutNetwork>> proof) {
    return proof.get();
  }

  /** Runs a step on what the workers share. */
  <T> T holding(Supplier<T> step) {
    return search.inTurn(step);
  }

  boolean isRemote() {
    return false;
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

  /** The cores that it keeps busy. */
  final double cores() {
    return lanes > 1 ? lanes : search.coreShare();
  }

  /**
   * A reading of its work in core seconds, which stands while a job waits for its worker's other
   * one.
   */
  double meter() {
    return Work.now() * cores();
  }
}
