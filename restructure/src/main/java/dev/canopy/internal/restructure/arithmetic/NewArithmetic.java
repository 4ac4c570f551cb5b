package dev.canopy.internal.restructure.arithmetic;

import dev.canopy.internal.logic.heaps.Heaps;
import dev.canopy.internal.logic.heaps.build.Rebuilder;
import dev.canopy.internal.logic.heaps.build.Style;
import dev.canopy.internal.logic.proof.Verdict;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.restructure.Opening;
import dev.canopy.internal.restructure.tools.Workbench;
import dev.canopy.internal.search.Limit;
import dev.canopy.internal.targets.Price;
import dev.canopy.internal.targets.Target;
import java.util.Optional;

/** Covers a design with new circuits for its {@link Heaps}. For one thread. */
public final class NewArithmetic {
  public static final String NAME = "arithmetic";

  private final Opening opening;
  private final Target target;
  private final HeapGuess guess;

  /** {@code swept} is the opening's subject, in which equal gates are merged. */
  public NewArithmetic(Opening opening, Aig swept) {
    this.opening = opening;

    target = opening.target();
    guess =
        new HeapGuess(opening.subject().asLuts(), swept, opening.tools().judge(), opening.random());
  }

  /** See {@link HeapGuess#share}. */
  public double share() {
    return guess.share();
  }

  /**
   * One that is better than the best netlist: of trees if it is to be {@code fast}, and else of the
   * fewest LUTs.
   */
  public Optional<UnprovedCover> draft(LutNetwork best, boolean fast, Limit limit) {
    int k = target.library().thriftySize();
    if (k < Style.LEAST_K) {
      return Optional.empty();
    }
    Style style = fast ? Style.fastest(k, target.objective().delayPrice()) : Style.smallest(k);
    return guess
        .heaps(limit)
        .map(heaps -> heaps.only(style::mayGain))
        .filter(heaps -> !heaps.all().isEmpty())
        .flatMap(heaps -> Rebuilder.of(heaps, any -> style, limit::isOver))
        .flatMap(built -> covered(built, opening.bench(best).within(limit), fast));
  }

  private Optional<UnprovedCover> covered(Rebuilder.Result built, Workbench bench, boolean fast) {
    Price rival = target.price(bench.task().logic());
    return UnprovedCover.cover(built.luts(), opening, bench, rival)
        .filter(network -> UnprovedCover.beats(network, rival, opening))
        .map(
            network ->
                new UnprovedCover(
                    target.price(network),
                    limit -> {
                      if (isProved(built, limit) && bench.proves(NAME, built.luts(), network)) {
                        return Optional.of(new UnprovedCover.Made(network, built.step()));
                      }
                      // A counterexample has led to another guess.
                      return guess.isRefuted()
                          ? draft(bench.task().logic(), fast, limit)
                              .flatMap(own -> own.proof().apply(limit))
                          : Optional.empty();
                    }));
  }

  private boolean isProved(Rebuilder.Result built, Limit limit) {
    return guess
        .after(built.step(), limit)
        .filter(
            after ->
                opening.tools().judge().compare(after, built.luts(), limit::isOver).verdict()
                    == Verdict.EQUIVALENT)
        .isPresent();
  }
}
