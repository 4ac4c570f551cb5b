package dev.canopy.internal.restructure;

import dev.canopy.internal.logic.algebra.Rebuilding;
import dev.canopy.internal.logic.heaps.Heaps;
import dev.canopy.internal.logic.heaps.build.Rebuilder;
import dev.canopy.internal.logic.heaps.build.Style;
import dev.canopy.internal.logic.proof.Verdict;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.restructure.depth.Levels;
import dev.canopy.internal.restructure.tools.ChoiceGraph;
import dev.canopy.internal.restructure.tools.Decomposition;
import dev.canopy.internal.restructure.tools.Scripts;
import dev.canopy.internal.restructure.tools.Workbench;
import dev.canopy.internal.search.Limit;
import dev.canopy.internal.targets.Price;
import dev.canopy.internal.targets.Target;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** Covers a design with new circuits for its {@link Heaps}. For one thread. */
public final class NewArithmetic {
  public static final String NAME = "arithmetic";

  /**
   * If one of so many LUTs is a lone gate of the design, its rewritten variants are worth their
   * time.
   */
  private static final int GATES_FOR_VARIANTS = 4;

  /** A proved netlist, and the step that no checker could follow without being told. */
  public record Made(LutNetwork network, Rebuilding step) {}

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

  /** A cover that is not proved yet, and what was guessed for it. */
  public final class Draft {
    public final Price price;
    private final LutNetwork network;
    private final Rebuilder.Result built;
    private final Workbench bench;
    private final boolean fast;

    private Draft(LutNetwork network, Rebuilder.Result built, Workbench bench, boolean fast) {
      this.network = network;
      this.built = built;
      this.bench = bench;
      this.fast = fast;
      price = target.price(network);
    }

    /** If a guess is refuted, it is another draft that is proved. */
    public Optional<Made> prove(Limit limit) {

      if (isProved(built, limit) && bench.proves(NAME, built.luts(), network)) {
        return Optional.of(new Made(network, built.step()));
      }
      return guess.isRefuted()
          ? draft(bench.task().logic(), fast, limit).flatMap(own -> own.prove(limit))
          : Optional.empty();
    }
  }

  /**
   * One that is better than the best netlist: of trees if it is to be {@code fast}, and else of the
   * fewest LUTs.
   */
  public Optional<Draft> draft(LutNetwork best, boolean fast, Limit limit) {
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

  private Optional<Draft> covered(Rebuilder.Result built, Workbench bench, boolean fast) {

    Price rival = target.price(bench.task().logic());
    Decomposition base = bench.decompose(built.luts());
    long lone =
        IntStream.range(built.luts().firstGate(), built.luts().size())
            .filter(node -> built.luts().width(node) <= 2)
            .count();
    List<Aig> variants =
        GATES_FOR_VARIANTS * lone > built.luts().gateCount()
            ? bench.variants(Scripts.OPENING, base.aig())
            : List.of();
    Levels levels =
        new Levels(target, opening.tools(), bench.limit(), opening.random(), bench.threads());
    return ChoiceGraph.of(base, variants, target.library(), bench)
        .map(ChoiceGraph::withGuideRecovered)
        .flatMap(graph -> levels.cover(graph, bench.task().times(), rival, ChoiceGraph.NO_EXTRA))
        .filter(network -> bench.task().rule().isKept(opening.subject(), network))
        .map(network -> new Draft(network, built, bench, fast))
        .filter(draft -> target.isBetter(draft.price, rival));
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
