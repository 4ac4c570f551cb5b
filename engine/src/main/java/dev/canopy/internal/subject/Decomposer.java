package dev.canopy.internal.subject;

import dev.canopy.Cancellation;
import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.cover.AreaRecovery;
import dev.canopy.internal.cover.CutEnumerator;
import dev.canopy.internal.cover.CutOptions;
import dev.canopy.internal.cover.Extraction;
import dev.canopy.internal.logic.DepthLabels;
import dev.canopy.internal.logic.SplitChoices;
import dev.canopy.internal.logic.Splitter;
import dev.canopy.internal.logic.Subject;
import dev.canopy.internal.netlist.GateGraph;
import dev.canopy.internal.run.Plans;
import dev.canopy.internal.targets.PortTimes;
import dev.canopy.internal.targets.Target;
import java.util.Locale;

/** Makes the subject graph: hashes the design's gates and splits the wide ones. */
public final class Decomposer {
  /** Gates that the trial mapping may add, to offer every split of narrow gates. */
  private static final int SPLIT_BUDGET = 400_000;

  private static final int TRIAL_CUTS = 16;

  private Decomposer() {}

  /**
   * The result depends on the logic, K, the target's times and the decomposition setting alone,
   * unless the run is cancelled: a cheap split then lets it end soon.
   */
  public static Subject subject(
      GateGraph logic, Settings settings, Target target, Cancellation cancellation) {
    int k = settings.integer(Keys.K);
    if (logic.widestGate() <= 2) {
      return Splitter.split(logic, Splitter.Rule.BALANCED, k);
    }
    if (!settings.is(Keys.DECOMPOSITION, "guided")) {
      return Splitter.split(
          logic,
          Splitter.Rule.valueOf(settings.text(Keys.DECOMPOSITION).toUpperCase(Locale.ROOT)),
          k);
    }
    Subject offered = SplitChoices.of(logic, k, SPLIT_BUDGET);
    CutOptions options =
        new CutOptions(
            TRIAL_CUTS, target.isTimed() ? 0.25 : 0, 0.05, Plans.processor(settings).width());
    return CutEnumerator.enumerate(
            offered.aig(),
            DepthLabels.of(offered.aig(), k),
            options,
            null,
            cancellation::isCancelled)
        .map(
            cuts ->
                Extraction.structure(
                    offered,
                    AreaRecovery.cover(
                        cuts,
                        PortTimes.within(
                            target.spec().isPresent() && target.isTimed()
                                ? cuts.leastDepth()
                                : target.delayLimit(cuts.leastDepth())),
                        2,
                        2)))
        .orElseGet(() -> Splitter.split(logic, Splitter.Rule.DOGMA, k));
  }
}
