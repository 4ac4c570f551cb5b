package dev.canopy.internal.stage;

import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.restructure.Opening;
import dev.canopy.internal.restructure.shape.Arithmetic;
import dev.canopy.internal.restructure.shape.Multiplexers;
import dev.canopy.internal.restructure.tools.Toolkit;
import dev.canopy.internal.run.Budget;
import dev.canopy.internal.run.Incumbent;
import dev.canopy.internal.run.RunState;
import dev.canopy.internal.run.Solution;
import dev.canopy.internal.search.Limit;
import dev.canopy.internal.search.StopReason;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;

/**
 * The {@link Opening}, where the budget allows it. A larger design gets its rewriting region by
 * region.
 */
final class Choosing implements Stage {
  /** Core seconds that it is expected to take for each gate. */
  private static final double SECONDS_PER_GATE = 6e-5;

  /**
   * The most of the budget that it is planned for. In control logic, regions gain more in that
   * time.
   */
  private static final double DATA_PATH_SHARE = 0.4;

  private static final double CONTROL_SHARE = 0.06;

  /** The part of the budget after which it stops making variants. */
  private static final double PREPARING_SHARE = 0.18;

  /** No share of a whole run may take more than this of a phase. */
  private static final double MOST_OF_PHASE = 0.4;

  /** The part of what is left after which its search is no longer extended. */
  private static final double SEARCH_SHARE = 0.85;

  record Prepared(Opening opening, Opening.Rewritten rewritten) {}

  private final List<Aig> variants;
  private Optional<Prepared> prepared = Optional.empty();
  private Optional<LutNetwork> result = Optional.empty();

  Choosing(List<Aig> variants) {
    this.variants = variants;
  }

  @Override
  public String name() {
    return "choices";
  }

  /** What it made, which may have been too slow to become the best. */
  Optional<LutNetwork> result() {
    return result;
  }

  /** The first half, which makes the variants. */
  Stage rewriting() {
    return Stage.of(name(), this::prepare);
  }

  /** What the first half has made, until the second has run. */
  Optional<Prepared> prepared() {
    return prepared;
  }

  /** Whether no cover of the design's own graph can keep up with those of its variants. */
  boolean hasShrunkFar() {
    return prepared.filter(ready -> ready.opening().hasShrunkFar(ready.rewritten())).isPresent();
  }

  private StopReason prepare(RunState run, Incumbent incumbent) {
    Budget budget = run.budget();
    Aig subject = run.subject().aig();
    LutNetwork best = incumbent.best().network();
    double share =
        Arithmetic.isRichIn(best) || Multiplexers.areFoldableIn(best, run.target().library())
            ? DATA_PATH_SHARE
            : CONTROL_SHARE;
    if (!variants.isEmpty()
        || subject.gateCount() * SECONDS_PER_GATE <= ofRun(share, budget) * budget.coreSeconds()) {
      Limit preparing = budget.share(ofRun(PREPARING_SHARE, budget));
      Toolkit tools = run.nextTools();
      Opening opening =
          new Opening(
              run.target(),
              tools,
              subject,
              budget.limit(),
              new SplittableRandom(tools.search().seed()));
      prepared =
          Optional.of(new Prepared(opening, run.searching(() -> opening.rewrite(best, preparing))));
    }
    return StopReason.FINISHED;
  }

  /**
   * No later phase of a run makes choices, so the first may spend what the whole run can afford.
   */
  private static double ofRun(double share, Budget phase) {
    return Math.min(MOST_OF_PHASE, share * phase.timesInRun());
  }

  @Override
  public StopReason run(RunState run, Incumbent incumbent) {
    prepared.ifPresent(
        ready ->
            result =
                run.searching(() -> cover(ready, incumbent, run.budget().share(SEARCH_SHARE))));
    prepared = Optional.empty();
    return StopReason.FINISHED;
  }

  private Optional<LutNetwork> cover(Prepared ready, Incumbent incumbent, Limit extra) {
    Solution before = incumbent.best();
    variants.forEach(
        variant ->
            ready.opening().coverAlone(variant, before.network()).ifPresent(incumbent::offer));
    Optional<LutNetwork> made =
        ready
            .opening()
            .run(
                incumbent.best().network(),
                !incumbent.best().equals(before),
                variants,
                ready.rewritten(),
                extra);
    made.ifPresent(incumbent::offer);
    return made;
  }
}
