package dev.canopy.internal.run;

import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.rules.HardwareRules;
import dev.canopy.internal.targets.LibrarySpec;
import dev.canopy.internal.targets.Objective;
import dev.canopy.internal.targets.Target;
import java.util.Optional;

/** Makes the targets of a run: that of its design, those of its retimings, and their estimates. */
public record Targets(Settings settings, Optional<LibrarySpec> library, Costing costing) {
  /** In the place of the default under retiming, since the period comes first. */
  private static final double RETIMING_PRICE = 2;

  public Target of(Design design) {
    return costing.target(Plans.target(HardwareRules.of(design), library, settings));
  }

  /** {@code design} is what some moves make of the target's. */
  Target retimed(Target target, Design design) {
    Optional<LibrarySpec> own = Devices.library(design, settings).or(() -> library);
    return costing.target(
        Plans.target(target.rules().movedTo(design), own, settings).with(target.objective()));
  }

  /**
   * The target by which logic is searched: the given one itself, if that is by area and no
   * flip-flop moves. Otherwise a limit on delay becomes a period, since only the other work may be
   * able to meet it.
   */
  public Target estimate(Target target) {
    Target estimate = costing.estimate(target);
    if (estimate.equals(target) && !settings.flag(Keys.RETIME)) {
      return target;
    }
    Objective objective = estimate.objective();
    if (settings.flag(Keys.RETIME)
        && objective.delayPrice() == Settings.DEFAULTS.real(Keys.LEVEL_PRICE)) {
      objective =
          new Objective(
              objective.leastDelay(),
              objective.limit(),
              RETIMING_PRICE,
              objective.trades(),
              objective.period());
    }
    return estimate.with(
        settings.flag(Keys.RESTRUCTURE) ? objective.withLimitAsPeriod().trading(true) : objective);
  }
}
