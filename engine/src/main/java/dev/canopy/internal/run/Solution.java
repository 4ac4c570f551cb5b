package dev.canopy.internal.run;

import dev.canopy.internal.cover.Cover;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.restructure.tools.Judge;
import dev.canopy.internal.targets.Price;
import dev.canopy.internal.targets.Target;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.Optional;

/**
 * A proved LUT network for the design's logic, with its sensitive logic as drawn.
 *
 * @param literals for each node of the subject graph, the equal literal of the network or a
 *     negative number; empty if the network has another structure
 * @param retimed the design that it is for, if not the run's own
 */
public record Solution(
    LutNetwork network, IntList literals, Price price, Optional<Retimed> retimed) {
  public Solution(LutNetwork network, IntList literals, Price price) {
    this(network, literals, price, Optional.empty());
  }

  /** The target that fits its network, if the run has this one. */
  public Target target(Target ofRun) {
    return retimed.map(Retimed::target).orElse(ofRun);
  }

  public static Solution of(LutNetwork network, Target target) {
    return of(network, IntList.of(), target);
  }

  /** Every netlist that a search finds comes by here, and so none can glitch where it must not. */
  public static Solution of(LutNetwork network, IntList literals, Target target) {
    return target
        .restored(network)
        .map(
            own -> {
              int[] moved = own.literals().toIntArray();
              return new Solution(
                  own.network(),
                  IntArrayList.toList(
                      literals
                          .intStream()
                          .map(literal -> literal < 0 ? literal : Lit.map(moved, literal))),
                  target.price(own.network()));
            })
        .orElseGet(() -> new Solution(network, literals, target.price(network)));
  }

  /** The network of a cover of the subject graph. */
  public static Solution of(Cover cover, Target target, Judge judge) {
    int[] literals = new int[cover.aig().size()];
    LutNetwork network = judge.networkOf(cover, literals);
    return of(network, IntArrayList.wrap(literals), target);
  }

  /** The same netlist, priced by another target of the run's design. */
  public Solution under(Target ofRun) {
    return retimed
        .map(own -> own.under(ofRun.objective()).solution(network))
        .orElseGet(() -> of(network, literals, ofRun));
  }

  public int luts() {
    return price.luts();
  }
}
