package dev.canopy.internal.logic.sat;

import dev.canopy.internal.logic.Splitter;
import dev.canopy.internal.logic.proof.Verdict;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.AigBuilder;
import dev.canopy.internal.netlist.GateGraph;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.Simulation;
import java.util.Arrays;
import java.util.BitSet;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Decides whether two graphs with matching inputs and outputs compute the same. */
public final class Equivalence {
  private static final int FIRST_CONFLICTS = 3000;
  private static final int MOST_CONFLICTS = 1 << 27;
  private static final int GROWTH = 6;

  /**
   * The answer.
   *
   * @param output one that differs or is undecided; -1 if equivalent
   * @param inputs if different, the inputs that are 1 in the counterexample
   */
  public record Finding(Verdict verdict, int output, BitSet inputs) {}

  /** The outputs that are still open: first those of one graph, and then those of the other. */
  private Aig both;

  /** Their numbers in the graphs. */
  private int[] open;

  private @Nullable Finding difference;

  private Equivalence(Aig a, Aig b) {
    AigBuilder builder = new AigBuilder(a.inputs(), a.gateCount() + b.gateCount());
    int[] left = Lit.map(builder.append(a), a.outputs());
    int[] right = Lit.map(builder.append(b), b.outputs());
    both = builder.build(IntStream.concat(Arrays.stream(left), Arrays.stream(right)).toArray());
    open = IntStream.range(0, left.length).toArray();
  }

  /** Sweeps with ever more effort, until there is an answer or {@code stop} says so. */
  public static Finding check(Aig a, Aig b, BooleanSupplier stop) {
    return new Equivalence(a, b).decide(stop);
  }

  public static Finding check(GateGraph a, GateGraph b, BooleanSupplier stop) {
    return check(
        Splitter.split(a, Splitter.Rule.BALANCED, 2).aig(),
        Splitter.split(b, Splitter.Rule.BALANCED, 2).aig(),
        stop);
  }

  /**
   * For each output of a graph that holds two circuits, a literal; equal ones are proved equal,
   * within so many conflicts for each step. The first {@code firsts} outputs are one circuit's.
   */
  public static int[] merged(Aig graph, int firsts, int conflicts, BooleanSupplier stop) {
    Classes classes = new Classes(graph, new SplittableRandom(1), values -> {});
    classes.saturate(stop);
    return ThoroughSweep.merge(graph, firsts, classes, conflicts, false, stop).outputs();
  }

  private Finding decide(BooleanSupplier stop) {
    SplittableRandom random = new SplittableRandom(1);
    BooleanSupplier over = () -> difference != null || stop.getAsBoolean();
    int conflicts = FIRST_CONFLICTS;
    keepOpen(both);
    while (open.length > 0 && (conflicts == FIRST_CONFLICTS || !over.getAsBoolean())) {
      Classes classes = new Classes(both, random, this::watch);
      classes.saturate(over);
      keepOpen(
          ThoroughSweep.merge(
              both, open.length, classes, conflicts, conflicts == FIRST_CONFLICTS, over));
      conflicts = Math.min(MOST_CONFLICTS, GROWTH * conflicts);
    }
    if (difference != null) {
      return difference;
    }
    return open.length == 0
        ? new Finding(Verdict.EQUIVALENT, -1, new BitSet())
        : new Finding(Verdict.UNDECIDED, open[0], new BitSet());
  }

  private void keepOpen(Aig swept) {
    int count = open.length;
    int[] apart =
        IntStream.range(0, count).filter(i -> swept.output(i) != swept.output(count + i)).toArray();
    int[] outputs =
        IntStream.concat(Arrays.stream(apart), Arrays.stream(apart).map(i -> count + i))
            .map(swept::output)
            .toArray();
    AigBuilder builder = new AigBuilder(swept.inputs(), swept.gateCount());
    both = builder.build(Lit.map(builder.append(swept), outputs));
    open = Arrays.stream(apart).map(i -> open[i]).toArray();
  }

  /** Every counterexample is simulated, so a difference always shows here. */
  private void watch(long[] values) {
    for (int i = 0; i < open.length && difference == null; i++) {
      long differs =
          Long.lowestOneBit(
              Simulation.value(values, both.output(i))
                  ^ Simulation.value(values, both.output(open.length + i)));
      if (differs != 0) {
        BitSet ones = new BitSet();
        IntStream.range(0, both.inputs())
            .filter(input -> (values[input + 1] & differs) != 0)
            .forEach(ones::set);
        difference = new Finding(Verdict.DIFFERENT, open[i], ones);
      }
    }
  }
}
