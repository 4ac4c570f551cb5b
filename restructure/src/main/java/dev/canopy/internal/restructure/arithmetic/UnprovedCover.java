package dev.canopy.internal.restructure.arithmetic;

import dev.canopy.internal.logic.algebra.Rebuilding;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.restructure.Opening;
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
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * A cover with new arithmetic that is not proved yet.
 *
 * @param proof may also give another netlist than the one that was priced
 */
public record UnprovedCover(Price price, Function<Limit, Optional<UnprovedCover.Made>> proof) {
  /**
   * If one of so many LUTs is a lone gate of the design, its rewritten variants are worth their
   * time.
   */
  private static final int GATES_FOR_VARIANTS = 4;

  /** A proved netlist, and the step that no checker could follow without being told. */
  public record Made(LutNetwork network, Rebuilding step) {}

  /** Packs a design's lone gates, and the LUTs of its new circuits. */
  static Optional<LutNetwork> cover(
      LutNetwork luts, Opening opening, Workbench bench, Price rival) {
    Target target = opening.target();
    Decomposition base = bench.decompose(luts);
    long lone =
        IntStream.range(luts.firstGate(), luts.size())
            .filter(node -> luts.width(node) <= 2)
            .count();
    List<Aig> variants =
        GATES_FOR_VARIANTS * lone > luts.gateCount()
            ? bench.variants(Scripts.OPENING, base.aig())
            : List.of();
    Levels levels =
        new Levels(target, opening.tools(), bench.limit(), opening.random(), bench.threads());
    return ChoiceGraph.of(base, variants, target.library(), bench)
        .map(ChoiceGraph::withGuideRecovered)
        .flatMap(graph -> levels.cover(graph, bench.task().times(), rival, ChoiceGraph.NO_EXTRA));
  }

  /** Whether a cover of all the logic could replace the best netlist. */
  static boolean beats(LutNetwork network, Price best, Opening opening) {
    Target target = opening.target();
    return target.rule().isKept(opening.subject(), network)
        && target.isBetter(target.price(network), best);
  }
}
