package dev.canopy.internal.logic.sat;

import static java.util.Objects.requireNonNull;

import dev.canopy.internal.logic.proof.Verdict;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.AigBuilder;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.Simulation;
import java.util.Arrays;
import java.util.BitSet;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Decides whether two graphs with matching inputs and outputs compute the same. */
public final class Equivalence {
  private static final int SIMULATION_ROUNDS = 64;

  /**
   * The answer.
   *
   * @param output one that differs or is undecided; -1 if equivalent
   * @param inputs if different, the inputs that are 1 in the counterexample
   */
  public record Finding(Verdict verdict, int output, BitSet inputs) {}

  private Equivalence() {}

  /** Sweeps with ever more effort, until there is an answer or {@code stop} says so. */
  public static Finding check(Aig a, Aig b, BooleanSupplier stop) {

    AigBuilder builder = new AigBuilder(a.inputs(), a.gateCount() + b.gateCount());
    int[] left = Lit.map(builder.append(a), a.outputs());
    int[] right = Lit.map(builder.append(b), b.outputs());
    Aig both = builder.build(IntStream.concat(Arrays.stream(left), Arrays.stream(right)).toArray());
    SplittableRandom random = new SplittableRandom(1);
    for (int round = 0; round < SIMULATION_ROUNDS; round++) {
      int bias = round;
      Finding found = simulate(both, input -> Simulation.randomWord(random, bias));
      if (found != null) {
        return found;
      }
    }
    SatSolver solver = new Cdcl();
    for (int conflicts = 100; ; conflicts = Math.min(8 * conflicts, 1 << 27)) {
      Sweeper.Effort effort =
          new Sweeper.Effort(
              conflicts < 5000 ? 8 * conflicts : Integer.MAX_VALUE, conflicts, false);
      Sweeper sweeper = Sweeper.sweep(both, 0, MergeGuard.none(), effort, solver, stop);
      int open = -1;
      for (int i = 0; i < left.length; i++) {
        int x = Lit.map(sweeper.representatives(), both.output(i));
        int y = Lit.map(sweeper.representatives(), both.output(left.length + i));
        SatSolver.Answer answer =
            x != y && stop.getAsBoolean()
                ? SatSolver.Answer.UNKNOWN
                : sweeper.canDiffer(x, y, effort);
        if (answer == SatSolver.Answer.SATISFIABLE) {
          boolean[] pattern = sweeper.counterexample();
          return requireNonNull(
              simulate(both, input -> pattern[input] ? -1L : 0),
              "a counterexample must show in simulation");
        }
        open = open < 0 && answer == SatSolver.Answer.UNKNOWN ? i : open;
      }
      if (open < 0 || stop.getAsBoolean()) {
        return new Finding(open < 0 ? Verdict.EQUIVALENT : Verdict.UNDECIDED, open, new BitSet());
      }
      both = sweeper.merged().aig();
    }
  }

  private static @Nullable Finding simulate(Aig both, IntToLongFunction patterns) {
    long[] values = new long[both.size()];
    for (int input = 0; input < both.inputs(); input++) {
      values[input + 1] = patterns.applyAsLong(input);
    }
    both.simulate(values);
    int outputs = both.outputCount() / 2;
    for (int i = 0; i < outputs; i++) {
      long differs =
          Long.lowestOneBit(
              Simulation.value(values, both.output(i))
                  ^ Simulation.value(values, both.output(outputs + i)));
      if (differs != 0) {
        BitSet ones = new BitSet();
        IntStream.range(0, both.inputs())
            .filter(input -> (values[input + 1] & differs) != 0)
            .forEach(ones::set);
        return new Finding(Verdict.DIFFERENT, i, ones);
      }
    }
    return null;
  }
}
