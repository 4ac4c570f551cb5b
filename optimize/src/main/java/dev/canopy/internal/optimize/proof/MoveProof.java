package dev.canopy.internal.optimize.proof;

import dev.canopy.internal.logic.proof.Trail;
import dev.canopy.internal.logic.proof.Verdict;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.PathRule;
import dev.canopy.internal.netlist.circuit.Circuit;
import dev.canopy.internal.netlist.circuit.Definition;
import dev.canopy.internal.restructure.arithmetic.NewArithmetic;
import dev.canopy.internal.restructure.tools.Judge;
import dev.canopy.internal.search.Limit;
import dev.canopy.internal.targets.family.Packed;
import dev.canopy.internal.targets.timing.Clocking;
import dev.canopy.internal.targets.timing.TimingGraph;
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
    StateMiter miter = miter(author, before.circuit(), after.circuit());
    LutNetwork first = miter.first();
    return Crossings.find(before, after, String::valueOf).isEmpty()
        && judge.admits(
            author,
            first,
            miter.second(),
            new Trail(),
            rule(before, first.outputCount(), new BitSet()));
  }

  /**
   * The same without the proof, for new arithmetic. That may add paths from a clocked cell, such as
   * a memory, to flip-flops. It adds none back to the frame, since a clocked multiplier may pass an
   * operand straight through.
   */
  public static boolean keepsRules(Packed before, Packed after) {
    StateMiter miter = miter(NewArithmetic.NAME, before.circuit(), after.circuit());
    LutNetwork first = miter.first();
    TimingGraph graph = before.timing().graph();
    BitSet clocked = new BitSet();
    graph.starts().stream()
        .filter(
            start ->
                graph.clocking().launches().get(start.launch()).role() == Clocking.Role.CLOCKED)
        .forEach(start -> clocked.set(start.signal() - 1));
    return Crossings.find(before, after, String::valueOf).isEmpty()
        && rule(before, first.outputCount(), clocked).isKept(first, miter.second())
        && rule(before, before.circuit().sinks().size(), new BitSet())
            .isKept(first, miter.second());
  }

  /** The proof alone, from a form that algebra has proved. */
  public static boolean agree(Circuit form, Circuit after, Judge judge, Limit limit) {
    StateMiter miter = miter(NewArithmetic.NAME, form, after);
    return judge.compare(miter.first(), miter.second(), limit::isOver).verdict()
        == Verdict.EQUIVALENT;
  }

  /** Of a circuit and one that a move has made of it. */
  public static StateMiter miter(String author, Circuit before, Circuit after) {
    List<Definition> all = after.definitions();
    try {
      return new StateMiter(before, after, all.subList(before.definitions().size(), all.size()));
    } catch (StateMiter.Unfounded e) {
      throw new IllegalStateException("after the move " + author + ", " + e.getMessage(), e);
    }
  }

  /** For the first so many outputs of a miter, which begin with the frame's sinks. */
  private static PathRule rule(Packed before, int watched, BitSet harmless) {
    BitSet sources = new BitSet();
    BitSet outputs = new BitSet();
    sources.set(0, before.circuit().sources());
    sources.andNot(harmless);
    outputs.set(0, watched);
    return new PathRule(sources, outputs);
  }
}
