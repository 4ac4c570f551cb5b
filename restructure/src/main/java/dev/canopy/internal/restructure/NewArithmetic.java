package dev.canopy.internal.restructure;

import dev.canopy.internal.logic.algebra.Rebuilding;
import dev.canopy.internal.logic.heaps.Heaps;
import dev.canopy.internal.logic.heaps.build.Rebuilder;
import dev.canopy.internal.logic.heaps.build.SumCircuit;
import dev.canopy.internal.logic.proof.Verdict;
import dev.canopy.internal.logic.sat.Equivalence;
import dev.canopy.internal.logic.sums.Majorities;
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
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Covers a design with new circuits for its {@link Heaps}. For one thread. */
public final class NewArithmetic {
  public static final String NAME = "arithmetic";

  /** So many times, a counterexample to the guessed adders leads to another guess. */
  private static final int MOST_GUESSES = 6;

  /** The smallest heap has so many XORs. */
  private static final int FEWEST_XORS = 8;

  /**
   * On a wider tree, SAT takes most of a budget to link the LUTs to their adders, or does not
   * finish.
   */
  private static final int WIDEST_FAST_WORD = 40;

  /**
   * If one of so many LUTs is a lone gate of the design, its rewritten variants are worth their
   * time.
   */
  private static final int GATES_FOR_VARIANTS = 4;

  /** A proved netlist, and the step that no checker could follow without being told. */
  public record Made(LutNetwork network, Rebuilding step) {}

  private final Opening opening;
  private final Target target;
  private final Aig swept;
  private final Majorities shapes;
  private final List<BitSet> patterns = new ArrayList<>();
  private @Nullable Heaps heaps;

  /** {@code swept} is the opening's subject, in which equal gates are merged. */
  public NewArithmetic(Opening opening, Aig swept) {
    this.opening = opening;
    this.swept = swept;
    target = opening.target();
    shapes = new Majorities(swept);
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
      int known = patterns.size();
      if (isProved(built, limit) && bench.proves(NAME, built.luts(), network)) {
        return Optional.of(new Made(network, built.step()));
      }
      heaps = null;
      return patterns.size() == known || patterns.size() > MOST_GUESSES
          ? Optional.empty()
          : draft(bench.task().logic(), fast, limit).flatMap(own -> own.prove(limit));
    }
  }

  /**
   * One that is better than the best netlist: of trees if it is to be {@code fast}, and else of the
   * fewest LUTs.
   */
  public Optional<Draft> draft(LutNetwork best, boolean fast, Limit limit) {
    int k = target.library().thriftySize();
    if (shapes.parities.size() < FEWEST_XORS || k < SumCircuit.LEAST_K) {
      return Optional.empty();
    }
    heaps =
        heaps == null ? Heaps.of(swept, shapes, patterns, opening.random(), limit::isOver) : heaps;
    return Optional.of(heaps)
        .map(own -> fast ? own.upTo(WIDEST_FAST_WORD) : own)
        .filter(own -> !own.all().isEmpty())
        .flatMap(
            own ->
                Rebuilder.of(
                    own,
                    k,
                    fast
                        ? OptionalDouble.of(target.objective().delayPrice())
                        : OptionalDouble.empty(),
                    limit::isOver))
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
    return agree(opening.subject().asLuts(), built.step().before(), limit)
        && opening
            .tools()
            .judge()
            .after(NAME, built.step())
            .filter(after -> agree(after, built.luts(), limit))
            .isPresent();
  }

  private boolean agree(LutNetwork before, LutNetwork after, Limit limit) {
    Equivalence.Finding finding = opening.tools().judge().compare(before, after, limit::isOver);

    if (finding.verdict() == Verdict.DIFFERENT) {
      patterns.add(finding.inputs());
    }
    return finding.verdict() == Verdict.EQUIVALENT;
  }
}
