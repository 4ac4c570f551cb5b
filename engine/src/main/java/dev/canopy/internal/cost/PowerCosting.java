package dev.canopy.internal.cost;

import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.PlanKeys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.kind.Cooling;
import dev.canopy.internal.kind.Kinds;
import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.restructure.tools.Annealing;
import dev.canopy.internal.run.Budget;
import dev.canopy.internal.run.Costing;
import dev.canopy.internal.run.PowerPlan;
import dev.canopy.internal.schedule.Kind;
import dev.canopy.internal.schedule.Search;
import dev.canopy.internal.targets.Cost;
import dev.canopy.internal.targets.Target;
import dev.canopy.internal.targets.power.PowerModel;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** Power: the usual work for depth and LUTs, and then an {@link Annealing} at that depth. */
final class PowerCosting implements Costing, Kind.Closing {

  /**
   * With less work than this for each LUT, regions would only resubstitute. Annealing removes the
   * same LUTs, the busy ones first, and so takes all of it.
   */
  private static final double SCARCE_WORK_PER_LUT = 5e-3;

  /** How often half of its part goes to a netlist that misses its limit. */
  private static final int MOST_HURRIES = 3;

  private final Design given;
  private final Settings settings;
  private final Consumer<String> warnings;

  private PowerCosting(Design given, Settings settings, Consumer<String> warnings) {
    this.given = given;
    this.settings = settings;
    this.warnings = warnings;
  }

  static Optional<Costing> of(Design design, Settings settings, Consumer<String> warn) {
    return settings.is(Keys.OBJECTIVE, "power")
        ? Optional.of(new PowerCosting(design, settings, warn))
        : Optional.empty();
  }

  /** A retimed design sees the same inputs, and its new flip-flops are simulated. */
  @Override
  public Target target(Target ofLuts) {
    Design design = ofLuts.rules().design();
    return ofLuts.with(
        ofLuts.spec(),
        PowerPlan.model(design, settings, design.equals(given) ? warnings : any -> {}),
        ofLuts.objective());
  }

  @Override
  public Target estimate(Target target) {
    return target.with(target.spec(), Cost.AREA, target.objective());
  }

  @Override
  public List<Kind> kinds() {
    return List.of(this);
  }

  @Override
  public String name() {
    return "power";
  }

  @Override
  public double share(Search search, Budget cycle) {
    return isScarce(search.track().network(), cycle) ? 1 : settings.real(PlanKeys.CLOSING_SHARE);
  }

  private static boolean isScarce(LutNetwork network, Budget budget) {
    return network.gateCount() <= Annealing.LARGEST
        && budget.workLeft() < SCARCE_WORK_PER_LUT * network.gateCount();
  }

  @Override
  public void run(Search search, Budget part) {
    Target target = search.trueTarget();
    for (int turn = 0;
        turn < MOST_HURRIES && !target.priceOfLuts(search.track().network()).isAllowed();
        turn++) {
      search.run(Kinds.ofLogic(settings), part.part(0.5));
    }
    // The smallest structure may be a busier one.
    LutNetwork start =
        search
            .resultOnTrack()
            .filter(network -> target.priceOfLuts(network).isAllowed())
            .orElse(search.track().network());
    if (target.priceOfLuts(start).isAllowed()) {
      Annealing.Goal goal = Annealing.Goal.ofPower((PowerModel) target.cost());
      new Cooling(estimate(target), isScarce(start, part) ? goal.inHaste() : goal)
          .run(search, part, start);
    }
  }
}
