package dev.canopy.internal.engine;

import dev.canopy.Cancellation;
import dev.canopy.internal.clusters.ClusterPacker;
import dev.canopy.internal.clusters.ClusterShape;
import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.logic.mapped.GivenLuts;
import dev.canopy.internal.netlist.MappedDesign;
import dev.canopy.internal.netlist.Packing;
import dev.canopy.internal.netlist.format.OutputFormat;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.netlist.work.Step;
import dev.canopy.internal.netlist.work.Work;
import dev.canopy.internal.run.Budget;
import dev.canopy.internal.run.Paces;
import dev.canopy.internal.run.PackOutcome;
import dev.canopy.internal.run.Plans;
import dev.canopy.internal.save.FinalCheck;
import java.util.Locale;
import java.util.OptionalInt;

/** The recipe of {@code pack}, from a mapped design to a checked packing. */
public final class PackDriver {
  /** Without a budget of the user's, the search ends after so many steps for each element. */
  private static final int STEPS_PER_ELEMENT = 10_000;

  /** Finishing is taken to last this many times as long as starting did. */
  private static final double FINISH_FACTOR = 0.5;

  /** How to pack. */
  public enum Method {
    DEPTH,
    TVPACK
  }

  /**
   * What to pack into.
   *
   * @param depth the most clusters on a path; the least that can be, if there is none
   */
  public record Request(ClusterShape shape, Method method, OptionalInt depth) {}

  private PackDriver() {}

  /**
   * Of the settings, the budget and the seed count. {@code started} is as in {@link Driver#map}.
   */
  public static PackOutcome pack(
      String circuit,
      GivenLuts given,
      Request request,
      Settings settings,
      Cancellation cancellation,
      long started) {
    Settings resolved = settings.resolved(given.design().logic().gateCount());
    return Work.on(
        Plans.processor(resolved),
        () -> run(circuit, given, request, resolved, cancellation, started));
  }

  private static PackOutcome run(
      String circuit,
      GivenLuts given,
      Request request,
      Settings resolved,
      Cancellation cancellation,
      long started) {
    OutputFormat.checkPackable(given.design().shell());
    ClusterPacker packer = new ClusterPacker(given.mapped(), request.shape());
    int depth = request.depth().orElse(packer.leastDepth());
    if (depth < packer.leastDepth()) {
      throw new BadInput(
          "a depth of " + depth + " cannot be met; the least is " + packer.leastDepth());
    }
    Budget budget = new Budget(resolved, 0, started, cancellation);
    budget.reserve(FINISH_FACTOR * budget.elapsed());
    Packing packing =
        request.method() == Method.TVPACK
            ? packer.byTvPack()
            : packer.within(
                Math.min(depth, Math.max(1, packer.elements())),
                Paces.of(budget, (double) STEPS_PER_ELEMENT * packer.elements(), Step.CLUSTER),
                resolved.number(Keys.SEED));
    MappedDesign packed = given.mapped().packed(packing);
    FinalCheck.checkFunction(given.design(), packed, 1);
    return new PackOutcome(
        circuit,
        packed,
        request.shape(),
        request.method().name().toLowerCase(Locale.ROOT),
        packer.elements(),
        packer.leastDepth(),
        packer.steps(),
        resolved.number(Keys.SEED),
        budget.elapsed());
  }
}
