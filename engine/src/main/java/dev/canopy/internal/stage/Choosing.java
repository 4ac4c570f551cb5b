package dev.canopy.internal.stage;

import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.restructure.Arithmetic;
import dev.canopy.internal.restructure.Opening;
import dev.canopy.internal.restructure.Toolkit;
import dev.canopy.internal.run.Budget;
import dev.canopy.internal.run.Incumbent;
import dev.canopy.internal.run.RunState;
import dev.canopy.internal.run.Solution;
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
  private static final double ARITHMETIC_SHARE = 0.4;

  private static final double CONTROL_SHARE = 0.06;

  /** The part of the budget after which it stops making variants. */
  private static final double PREPARING_SHARE = 0.18;

  private final List<Aig> variants;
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

  @Override
  public StopReason run(RunState run, Incumbent incumbent) {
    Budget budget = run.budget();
    Aig subject = run.subject().aig();
    double share =
        Arithmetic.isRichIn(incumbent.best().network()) ? ARITHMETIC_SHARE : CONTROL_SHARE;
    if (variants.isEmpty()
        && subject.gateCount() * SECONDS_PER_GATE > share * budget.coreSeconds()) {
      return StopReason.FINISHED;
    }
    Toolkit tools = run.nextTools();
    Opening opening =
        new Opening(
            run.target(),
            tools,
            subject,
            budget.limit(),
            new SplittableRandom(tools.search().seed()));
    Solution before = incumbent.best();
    return run.searching(
        () -> {
          variants.forEach(
              variant -> opening.coverAlone(variant, before.network()).ifPresent(incumbent::offer));
          result =
              opening.run(
                  incumbent.best().network(),
                  !incumbent.best().equals(before),
                  variants,
                  budget.share(PREPARING_SHARE));
          result.ifPresent(incumbent::offer);
          return StopReason.FINISHED;
        });
  }
}
