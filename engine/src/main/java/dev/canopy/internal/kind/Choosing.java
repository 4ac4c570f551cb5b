package dev.canopy.internal.kind;

import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.restructure.Opening;
import dev.canopy.internal.run.Incumbent;
import dev.canopy.internal.schedule.Assignment;
import dev.canopy.internal.schedule.Groundwork;
import dev.canopy.internal.schedule.Kind;
import dev.canopy.internal.schedule.Situation;
import dev.canopy.internal.search.Limit;
import dev.canopy.internal.search.StopReason;
import java.util.List;
import java.util.Optional;

/** Covers the design's graph with all its variants as choices, by the {@link Opening}. */
final class Choosing implements Kind.Whole {
  private static final double PRIOR = 7;

  @Override
  public String name() {
    return "choices";
  }

  @Override
  public double prior(Situation now) {
    return now.track().groundwork().rewritten.isPresent() ? PRIOR : 0;
  }

  @Override
  public StopReason run(Assignment job) {
    Groundwork groundwork = job.groundwork();
    Groundwork.Rewritten made = groundwork.rewritten.orElseThrow();
    Incumbent incumbent = job.incumbent();
    LutNetwork before = incumbent.best().network();
    Limit extra = job.allowance(2).limit();
    groundwork.variants.forEach(
        variant -> made.opening().coverAlone(variant, before).ifPresent(incumbent::offer));
    LutNetwork best = incumbent.best().network();
    groundwork.smaller =
        made.opening().run(best, !best.equals(before), groundwork.variants, made.graphs(), extra);
    groundwork.smaller.ifPresent(incumbent::offer);
    groundwork.rewritten = Optional.empty();
    groundwork.variants = List.of();
    groundwork.outdone();
    return StopReason.FINISHED;
  }
}
