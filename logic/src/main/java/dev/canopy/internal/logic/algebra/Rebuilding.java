package dev.canopy.internal.logic.algebra;

import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LooseNetwork;
import dev.canopy.internal.netlist.LutNetwork;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;

/**
 * One algebraic step, from some logic to the same with other circuits for some of its words.
 * Without identities, it is only a form that helps a checker on its way.
 *
 * @param before the logic, with the new circuits beside it, which no output needs yet
 */
public record Rebuilding(LutNetwork before, List<Identity> identities) {

  /**
   * The logic in which each given word is a copy of the one that was made; nothing if that has a
   * loop.
   */
  public Optional<LutNetwork> after() {
    return rewired().sorted().map(LooseNetwork.Sorted::network);
  }

  /** The same with all nodes, under their numbers. */
  public LooseNetwork rewired() {
    LooseNetwork logic = new LooseNetwork(before);
    for (Identity identity : identities) {
      for (int i = 0; i < Math.min(identity.given().size(), identity.made().size()); i++) {
        if (logic.isGate(Lit.node(identity.given().getInt(i)))) {
          logic.equate(identity.given().getInt(i), identity.made().getInt(i));
        }
      }
    }
    return logic;
  }

  /** The logic {@link #after} it, if that is proved to compute the same. */
  public Optional<LutNetwork> proved(BooleanSupplier stop) {
    return after()
        .filter(any -> identities.stream().allMatch(identity -> identity.holds(before, stop)));
  }
}
