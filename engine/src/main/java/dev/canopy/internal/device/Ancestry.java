package dev.canopy.internal.device;

import dev.canopy.internal.logic.retime.MoveRecord;
import dev.canopy.internal.netlist.circuit.Circuit;
import dev.canopy.internal.optimize.Candidate;
import dev.canopy.internal.optimize.heaps.ChainedHeaps;
import dev.canopy.internal.optimize.proof.MoveProof;
import dev.canopy.internal.restructure.tools.Toolkit;
import dev.canopy.internal.search.Limit;
import dev.canopy.internal.targets.family.DeviceNetlist;
import it.unimi.dsi.fastutil.ints.Int2IntMap;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.Optional;

/**
 * What all results of one run of {@code optimize} descend from.
 *
 * @param base the given netlist; or once it has new arithmetic, a form that has it too, since SAT
 *     could not get there
 * @param unsearched the circuit from which no search has begun yet
 * @param sums the record of the step from the given netlist to the base
 */
record Ancestry(DeviceNetlist base, Candidate unsearched, Optional<String> sums) {
  static Ancestry rebuilt(DeviceNetlist given, ChainedHeaps.Made made) {
    return new Ancestry(
        given.with(made.candidate().circuit(), made.literals()),
        made.candidate(),
        Optional.of(MoveRecord.NONE.after(Optional.of(made.step())).text()));
  }

  /** That of a run which goes on from an earlier result for the given netlist. */
  Ancestry resumed(DeviceNetlist given, DeviceNetlist earlier) {
    Optional<String> record = DeviceNetlist.sums(earlier.module());
    return new Ancestry(
        record.equals(DeviceNetlist.sums(given.module())) ? given : earlier, unsearched, record);
  }

  /**
   * For the signals of the base that a circuit still computes, its literal. Once the limit is over,
   * only hashing finds them.
   */
  Int2IntMap literals(Circuit circuit, Toolkit tools, Limit limit) {
    int[] counterparts =
        MoveProof.miter("search", base.circuit(), circuit).counterparts(tools, limit);
    return base.with(circuit, IntList.of(counterparts)).literals();
  }
}
