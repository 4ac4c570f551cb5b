package dev.canopy.internal.logic.rewrite;

import dev.canopy.internal.logic.Splitter;
import dev.canopy.internal.logic.Subject;
import dev.canopy.internal.logic.proof.Trail;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.work.Step;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;

/**
 * The ways to turn a graph into an equivalent one. Each is proved by truth tables or by algebra.
 */
public enum Pass {
  REWRITE,
  REFACTOR,
  RESUBSTITUTE,
  /** Splits wide gates again for least gate level. */
  BALANCE,
  /** Splits wide gates again for least LUT depth. */
  PACK,
  /** Splits wide gates again, looking through shared ones, to reuse the pairs that exist. */
  REGROUP,
  SOP_BALANCE,
  /** Adds gates, so that some functions fit in two LUTs. */
  FOLD;

  /** What a pass works with. */
  public record Context(
      Structures structures,
      int k,
      PortLevels ports,
      SplittableRandom random,
      BooleanSupplier stop) {}

  /** The new graph, with the literal that each old node became. */
  public Subject apply(Aig aig, Context context) {
    SplittableRandom random = context.random();
    Step.REGROUP.spend(aig.gateCount());
    return switch (this) {
      case REWRITE ->
          Rebuild.run(
              aig,
              new CutRewrite(context.structures(), 4, 3, random),
              Step.REWRITE,
              context.stop());
      case REFACTOR ->
          Rebuild.run(
              aig,
              new CutRewrite(context.structures(), 6 + random.nextInt(3), 1, random),
              Step.REFACTOR,
              context.stop());
      case RESUBSTITUTE ->
          Rebuild.run(
              aig,
              new GateResubstitution(6 + random.nextInt(4), random),
              Step.RESUBSTITUTE,
              context.stop());
      case BALANCE -> WideGates.split(aig, 0, Splitter.Rule.DMIG, context);
      case PACK -> WideGates.split(aig, 0, Splitter.Rule.DOGMA, context);
      case REGROUP -> WideGates.split(aig, random.nextInt(8), Splitter.Rule.SHARED, context);
      case FOLD ->
          Rebuild.run(
              aig, new Fold(context.structures(), context.k(), random), Step.FOLD, context.stop());
      case SOP_BALANCE ->
          Rebuild.run(
              aig,
              context.ports()::before,
              new SopBalance(aig, context.ports(), 0.5 + 0.3 * random.nextDouble(), random),
              Step.SOP_BALANCE,
              context.stop());
    };
  }

  /** Applies passes in turn, until {@code stop} says so. */
  public static Aig apply(List<Pass> passes, Aig start, Context context, Trail trail) {
    Aig aig = start;
    for (Pass pass : passes) {
      aig = context.stop().getAsBoolean() ? aig : trail.add(aig, pass.apply(aig, context));
    }
    return aig;
  }
}
