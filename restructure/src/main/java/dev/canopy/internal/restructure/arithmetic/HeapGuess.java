package dev.canopy.internal.restructure.arithmetic;

import dev.canopy.internal.logic.algebra.Rebuilding;
import dev.canopy.internal.logic.heaps.Heaps;
import dev.canopy.internal.logic.proof.Verdict;
import dev.canopy.internal.logic.sat.Equivalence;
import dev.canopy.internal.logic.sums.Majorities;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.restructure.tools.Judge;
import dev.canopy.internal.search.Limit;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * The {@link Heaps} of some logic, as far as no counterexample has refuted them. For one thread.
 */
public final class HeapGuess {
  /** So many times, a counterexample to the guessed adders leads to another guess. */
  private static final int MOST_GUESSES = 6;

  /** The smallest heap has so many XORs. */
  private static final int FEWEST_XORS = 8;

  private static final double GATES_PER_XOR = 3;

  private final LutNetwork logic;
  private final Aig swept;
  private final Majorities shapes;
  private final Judge judge;
  private final SplittableRandom random;
  private final List<BitSet> patterns = new ArrayList<>();
  private @Nullable Heaps heaps;

  /** {@code swept} has the logic's gates, of which the equal ones are merged. */
  public HeapGuess(LutNetwork logic, Aig swept, Judge judge, SplittableRandom random) {
    this.logic = logic;
    this.swept = swept;
    this.judge = judge;
    this.random = random;
    shapes = new Majorities(swept);
  }

  /** The part of the gates that lie in XORs. No more than about that can be gained. */
  public double share() {
    return GATES_PER_XOR * shapes.parities.size() / Math.max(1, swept.gateCount());
  }

  /** Nothing if there are none. */
  public Optional<Heaps> heaps(Limit limit) {
    if (heaps == null && shapes.parities.size() >= FEWEST_XORS) {
      heaps = Heaps.of(swept, shapes, patterns, random, limit::isOver);
    }
    return Optional.ofNullable(heaps).filter(own -> !own.all().isEmpty());
  }

  /** The logic after a step, if that is proved to compute the same. */
  public Optional<LutNetwork> after(Rebuilding step, Limit limit) {
    Equivalence.Finding finding = judge.compare(logic, step.before(), limit::isOver);
    if (finding.verdict() == Verdict.DIFFERENT && patterns.size() < MOST_GUESSES) {
      patterns.add(finding.inputs());
      heaps = null;
    }
    return finding.verdict() == Verdict.EQUIVALENT
        ? judge.after(NewArithmetic.NAME, step)
        : Optional.empty();
  }

  /** Whether a counterexample has come, from which {@link #heaps} would learn. */
  public boolean isRefuted() {
    return heaps == null && !patterns.isEmpty();
  }
}
