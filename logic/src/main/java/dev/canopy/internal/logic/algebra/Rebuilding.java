package dev.canopy.internal.logic.algebra;

import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LooseNetwork;
import dev.canopy.internal.netlist.LutNetwork;
import it.unimi.dsi.fastutil.ints.IntList;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;

/**
 * One step that a plain checker could not follow, from some logic to the same with other circuits
 * for some of its words. All its claims are about the logic before it. Without any, it is only a
 * form that helps a checker on its way.
 *
 * @param before the logic, with the new circuits beside it, which no output needs yet
 */
public record Rebuilding(LutNetwork before, List<Identity> identities, List<Lemma> lemmas) {
  public Rebuilding(LutNetwork before, List<Identity> identities) {
    this(before, identities, List.of());
  }

  /** The step for claims about some logic in any order; nothing if that has a loop. */
  public static Optional<Rebuilding> of(
      LooseNetwork logic, List<Identity> identities, List<Lemma> lemmas) {
    return logic
        .sorted(
            IntStream.concat(
                    identities.stream().flatMapToInt(Identity::literals),
                    lemmas.stream().flatMapToInt(Lemma::literals))
                .toArray())
        .map(
            before ->
                new Rebuilding(
                    before.network(),
                    identities.stream().map(own -> own.mapped(before::of)).toList(),
                    lemmas.stream().map(own -> own.mapped(before::of)).toList()));
  }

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
    identities.forEach(own -> equate(logic, own.given(), own.made()));
    lemmas.forEach(own -> equate(logic, own.given(), own.made()));
    return logic;
  }

  private static void equate(LooseNetwork logic, IntList given, IntList made) {
    for (int i = 0; i < Math.min(given.size(), made.size()); i++) {
      if (logic.isGate(Lit.node(given.getInt(i))) && given.getInt(i) != made.getInt(i)) {
        logic.equate(given.getInt(i), made.getInt(i));
      }
    }
  }

  /** The logic {@link #after} it, if that is proved to compute the same. */
  public Optional<LutNetwork> proved(BooleanSupplier stop) {
    return after()
        .filter(
            any ->
                assumesOnlyFacts()
                    && identities.stream().allMatch(own -> own.holds(before, stop))
                    && lemmas.stream()
                        .allMatch(own -> !stop.getAsBoolean() && own.holds(before, stop)));
  }

  private boolean assumesOnlyFacts() {
    IntSet facts = new IntOpenHashSet();
    for (Lemma lemma : lemmas) {
      if (!facts.containsAll(lemma.assumed())) {
        return false;
      }
      lemma.facts().forEach(facts::add);
    }
    return true;
  }
}
