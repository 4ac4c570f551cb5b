package dev.canopy.internal.logic.heaps;

import dev.canopy.internal.logic.sat.Probe;
import dev.canopy.internal.logic.sat.ProofEffort;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.AigBuilder;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LooseNetwork;
import dev.canopy.internal.netlist.Truth;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.SplittableRandom;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Settles by a little SAT whether a gate is a sum or a carry, or whether some signals exclude each
 * other, where simulation is no evidence. For one thread.
 */
final class LocalProofs {
  private static final ProofEffort EFFORT = new ProofEffort(1500, 300);
  private static final int NEAREST = 2;
  private static final int GATES_PER_FAILURE = 200;
  private static final int SPARE_FAILURES = 250;
  private static final int GATES_PER_QUESTION = 200;

  private final Aig aig;
  private final AigBuilder graph;
  private @Nullable Probe probe;
  private int[] literals = new int[0];
  private final LooseNetwork drawn;
  private final int capacity;
  private int failures;

  /** {@code drawn} has the graph's gates, and then sums of them. */
  LocalProofs(Aig aig, LooseNetwork drawn) {
    this.aig = aig;
    this.drawn = drawn;
    graph = new AigBuilder(aig.inputs(), 0);
    capacity = 3 * aig.size() + SPARE_FAILURES * GATES_PER_QUESTION;
    failures = SPARE_FAILURES + aig.gateCount() / GATES_PER_FAILURE;
  }

  /**
   * The carry of some literals among others, or 0. Only those that lie nearest to a node are tried.
   */
  int carry(IntStream candidates, IntList inputs, int near) {
    return among(
        candidates,
        inputs,
        near,
        own ->
            graph.or(
                graph.and(own[0], own[1]),
                own.length < 3 ? Lit.FALSE : graph.and(own[2], graph.or(own[0], own[1]))));
  }

  /** The same for the sum of two. */
  int sum(IntStream candidates, IntList inputs, int near) {
    return among(candidates, inputs, near, own -> graph.xor(own[0], own[1]));
  }

  /** Whether some literals never all hold. */
  boolean exclude(IntList some) {
    return proves(Lit.FALSE, some, own -> Arrays.stream(own).reduce(Lit.TRUE, graph::and));
  }

  private int here(int literal) {
    int node = Lit.node(literal);
    return node < aig.size()
        ? Lit.map(literals, literal)
        : Arrays.stream(drawn.fanins(node))
            .map(fanin -> here(Lit.of(fanin)))
            .reduce(Lit.notIf(literal & 1, Truth.bit(drawn.table(node), 0)), graph::xor);
  }

  private int among(IntStream candidates, IntList inputs, int near, ToIntFunction<int[]> function) {
    return candidates
        .boxed()
        .sorted(Comparator.comparingInt(literal -> Math.abs(Lit.node(literal) - near)))
        .limit(NEAREST)
        .filter(literal -> proves(literal, inputs, function))
        .findFirst()
        .orElse(0);
  }

  private boolean proves(int literal, IntList inputs, ToIntFunction<int[]> function) {
    if (failures == 0 || graph.size() + GATES_PER_QUESTION > capacity) {
      return false;
    }
    if (probe == null) {
      literals = graph.append(aig);
      probe = new Probe(graph, capacity, EFFORT, new SplittableRandom(1), () -> false);
    }
    int own = function.applyAsInt(inputs.intStream().map(this::here).toArray());
    boolean proved = graph.size() <= capacity && probe.proves(own, Lit.map(literals, literal));
    failures -= proved ? 0 : 1;
    return proved;
  }
}
