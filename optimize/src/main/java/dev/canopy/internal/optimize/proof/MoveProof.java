package dev.canopy.internal.optimize.proof;

import dev.canopy.internal.logic.proof.Trail;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.PathRule;
import dev.canopy.internal.netlist.circuit.Definition;
import dev.canopy.internal.restructure.tools.Judge;
import dev.canopy.internal.targets.family.Packed;
import java.util.BitSet;
import java.util.List;

/** Proves one change to a circuit's structure. It trusts nothing that made the change. */
public final class MoveProof {
  private MoveProof() {}

  /**
   * Whether the change is proved, and adds no crossing, no loop and no path from the frame.
   *
   * @throws Disproof if the circuit has come to do something else
   */
  public static boolean admits(String author, Packed before, Packed after, Judge judge) {
    List<Definition> all = after.circuit().definitions();
    StateMiter miter;
    try {
      miter =
          new StateMiter(
              before.circuit(),
              after.circuit(),
              all.subList(before.circuit().definitions().size(), all.size()));
    } catch (StateMiter.Unfounded e) {
      throw new IllegalStateException("after the move " + author + ", " + e.getMessage(), e);
    }
    LutNetwork first = miter.first();
    BitSet sources = new BitSet();
    BitSet outputs = new BitSet();
    sources.set(0, before.circuit().sources());
    outputs.set(0, first.outputCount());
    return Crossings.find(before, after, String::valueOf).isEmpty()
        && judge.admits(author, first, miter.second(), new Trail(), new PathRule(sources, outputs));
  }
}
