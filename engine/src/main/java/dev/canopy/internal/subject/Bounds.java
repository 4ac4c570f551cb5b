package dev.canopy.internal.subject;

import dev.canopy.Cancellation;
import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.cover.CutTable;
import dev.canopy.internal.cover.LagrangianBound;
import dev.canopy.internal.cover.SimpleBounds;
import dev.canopy.internal.cover.TopDownCuts;
import dev.canopy.internal.logic.DepthLabels;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.document.Json;
import dev.canopy.internal.netlist.rules.HardwareRules;
import dev.canopy.internal.netlist.work.Work;
import dev.canopy.internal.report.Build;
import dev.canopy.internal.run.Budget;
import dev.canopy.internal.run.Plans;
import dev.canopy.internal.search.Limit;
import dev.canopy.internal.search.StopReason;
import dev.canopy.internal.targets.Target;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Lower bounds on the LUTs in any cover of one subject graph, at any depth. They say nothing about
 * another structure for the same logic.
 *
 * @param cuts all minimal cuts of the graph; 0 if they did not fit the time or the memory, and then
 *     only the bound by pins is known
 * @param relaxed the Lagrangian's value before rounding
 */
public record Bounds(
    int gates,
    int cuts,
    int byPins,
    int byVolume,
    int byIndependence,
    int lagrangian,
    double relaxed,
    int steps,
    StopReason reason) {
  private static final int FORMAT_VERSION = 1;

  /** Bytes of heap to allow for each number in the cut table, which is copied as it grows. */
  private static final int BYTES_PER_ENTRY = 32;

  /** What stands for the heap where the result must not depend on it. */
  private static final long COUNTED_BYTES = 4L << 30;

  /**
   * The steps have stalled when doubling their number has gained less than this part of the value.
   */
  private static final double STALLED_GAIN = 0.001;

  private static final int LEAST_STEPS = 2000;

  /** All minimal cuts; nothing if they are too many, or on a stop. */
  public static Optional<CutTable> allCuts(Aig aig, DepthLabels labels, BooleanSupplier stop) {
    TopDownCuts cuts = new TopDownCuts(aig, labels, false);
    long bytes = Work.processor().counted() ? COUNTED_BYTES : Runtime.getRuntime().maxMemory();
    long room = Math.min(Integer.MAX_VALUE / 2, bytes / BYTES_PER_ENTRY);
    return CutTable.of(aig, cuts::of, room, () -> stop.getAsBoolean() || !cuts.isComplete());
  }

  /** Works until the budget is over; without one of the user's, also until it stalls. */
  public static Bounds of(Design design, Settings given, long started, Cancellation cancellation) {
    Settings settings = given.resolved(design.logic().gateCount());
    return Work.on(
        Plans.processor(settings), () -> within(design, settings, started, cancellation));
  }

  private static Bounds within(
      Design design, Settings settings, long started, Cancellation cancellation) {
    Target target = Plans.target(HardwareRules.of(design), Optional.empty(), settings);
    Aig aig = Decomposer.subject(design.logic(), settings, target, new Cancellation()).aig();
    Budget budget = new Budget(settings, aig.gateCount(), started, cancellation);
    budget.reserve(0.1);
    int k = settings.integer(Keys.K);
    int byPins = SimpleBounds.byPins(aig, k);
    CutTable table = allCuts(aig, DepthLabels.of(aig, k), budget::isOver).orElse(null);
    if (table == null) {
      return new Bounds(
          aig.gateCount(),
          0,
          byPins,
          0,
          0,
          0,
          0,
          0,
          Objects.requireNonNullElse(budget.interrupt(), StopReason.FINISHED));
    }
    int byVolume = SimpleBounds.byVolume(table);
    int byIndependence = SimpleBounds.byIndependence(table);
    LagrangianBound bound = new LagrangianBound(table);
    StopReason reason = improve(bound, budget::interrupt, budget.stall() != Limit.NONE);
    return new Bounds(
        aig.gateCount(),
        table.cuts(),
        byPins,
        byVolume,
        byIndependence,
        bound.luts(),
        bound.value(),
        bound.steps(),
        reason);
  }

  public static StopReason improve(
      LagrangianBound bound, Supplier<@Nullable StopReason> interrupt, boolean mayStall) {
    double earlier = -1;
    for (int check = LEAST_STEPS / 2; ; bound.step()) {
      StopReason reason = interrupt.get();
      if (reason != null) {
        return reason;
      }
      if (mayStall && bound.steps() == check) {
        if (bound.value() - earlier <= STALLED_GAIN * bound.value()) {
          return StopReason.STALL;
        }
        earlier = bound.value();
        check *= 2;
      }
    }
  }

  public int best() {
    return Math.max(Math.max(byPins, lagrangian), Math.max(byVolume, byIndependence));
  }

  public Map<String, Object> fields(String circuit, Settings settings, double seconds) {
    return Json.object(
        "version",
        FORMAT_VERSION,
        "canopy",
        Build.version(),
        "circuit",
        circuit,
        "lowerBound",
        best(),
        "appliesTo",
        scope(settings),
        "gates",
        gates,
        "cuts",
        cuts,
        "allCuts",
        cuts > 0 || gates == 0,
        "bounds",
        Json.object(
            "pins",
            byPins,
            "volume",
            byVolume,
            "independence",
            byIndependence,
            "lagrangian",
            lagrangian,
            "relaxed",
            Json.rounded(relaxed)),
        "steps",
        steps,
        "seconds",
        Json.rounded(seconds),
        "stopReason",
        reason.word(),
        "config",
        settings.resolved().tree());
  }

  /** What the bound is a bound on, in words. */
  public String scope(Settings settings) {
    return "covers by "
        + settings.text(Keys.K)
        + "-input cuts of this one graph of "
        + gates
        + " gates, which 'map --no-restructure --objective "
        + settings.text(Keys.OBJECTIVE)
        + "' covers; not restructured results";
  }
}
