package dev.canopy.internal.logic.proof;

import dev.canopy.internal.logic.algebra.Rebuilding;
import dev.canopy.internal.logic.rewrite.Structures;
import dev.canopy.internal.logic.sat.Equivalence;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.GateGraph;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.LutNetworkBuilder;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;

/**
 * For each of two designs, logic that is proved to compute the same, and that is nearer to the
 * other's.
 */
public record StandIn(Optional<LutNetwork> first, Optional<LutNetwork> second) {
  public static final StandIn NONE = new StandIn(Optional.empty(), Optional.empty());

  /**
   * What a rebuilding makes of a design's logic. Nothing if it is of other logic, or has no proof.
   */
  public static Optional<LutNetwork> of(Design design, Rebuilding step, BooleanSupplier stop) {
    return of(design.logic(), step, stop);
  }

  public static Optional<LutNetwork> of(GateGraph logic, Rebuilding step, BooleanSupplier stop) {
    return Optional.of(step)
        .filter(
            own ->
                fits(logic, own)
                    && Equivalence.check(logic, GateGraph.of(own.before()), stop).verdict()
                        == Verdict.EQUIVALENT)
        .flatMap(own -> own.proved(stop));
  }

  /**
   * For two networks on the same inputs. The LUTs that they have in common become the same gates,
   * so a sweep has nothing to prove of those.
   */
  public static StandIn sharing(LutNetwork first, LutNetwork second) {
    LutNetworkBuilder both = new LutNetworkBuilder(first.inputs());
    List<int[]> outputs =
        Stream.of(first, second).map(own -> Lit.map(both.append(own), own.outputs())).toList();
    List<LutNetwork> sides =
        new Structures().decomposeShared(both, outputs).stream().map(Aig::asLuts).toList();
    return new StandIn(Optional.of(sides.get(0)), Optional.of(sides.get(1)));
  }

  private static boolean fits(GateGraph logic, Rebuilding step) {
    return logic.inputs() == step.before().inputs()
        && logic.outputCount() == step.before().outputCount();
  }

  /** Whether a rebuilding starts nearer to one design than to another. */
  public static boolean startsAt(Rebuilding step, Design design, Design other) {
    Likeness start = new Likeness(step.before().pruned(new int[step.before().size()]));
    return fits(design.logic(), step)
        && fits(other.logic(), step)
        && start.shared(new Likeness(design.logic())) > start.shared(new Likeness(other.logic()));
  }

  PortMatching.Pair match(Design a, Design b, boolean byPosition) throws PortMatching.Mismatch {
    return PortMatching.match(
        first.map(logic -> withLogic(a, logic)).orElse(a),
        second.map(logic -> withLogic(b, logic)).orElse(b),
        byPosition);
  }

  public static Design withLogic(Design design, LutNetwork logic) {
    return new Design(design.shell(), GateGraph.of(logic), List.of(), List.of());
  }
}
