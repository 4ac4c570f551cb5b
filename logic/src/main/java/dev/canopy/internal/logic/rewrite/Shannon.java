package dev.canopy.internal.logic.rewrite;

import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.AigBuilder;
import dev.canopy.internal.netlist.Lit;
import java.util.Comparator;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * Rebuilds logic as a tree of multiplexers over the inputs that split it, so that each part is
 * needed for one of their values only. This undoes decoded select lines, which cost a pin each.
 */
public final class Shannon {
  private static final int MOST_SELECTS = 16;
  private static final int GATES_PER_MUX = 3;

  /** Two cofactors may have this many times the gates of the whole. */
  private static final double MOST_GROWTH = 1.15;

  private final AigBuilder builder;
  private final int[] selects;

  private Shannon(Aig aig, int[] selects) {
    builder = new AigBuilder(aig.inputs(), aig.gateCount());
    this.selects = selects;
  }

  /** For a graph with one output; nothing if no input splits it. */
  public static Optional<Aig> expand(Aig aig) {
    int[] fanouts = aig.fanoutCounts();
    Map<Integer, Integer> sizes = new TreeMap<>();
    IntStream.rangeClosed(1, aig.inputs())
        .filter(input -> fanouts[input] > 1)
        .boxed()
        .sorted(Comparator.comparingInt(input -> -fanouts[input]))
        .limit(MOST_SELECTS)
        .forEach(
            input ->
                sizes.put(
                    input,
                    cofactor(aig, input, Lit.FALSE).gateCount()
                        + cofactor(aig, input, Lit.TRUE).gateCount()));
    // One order for all branches lets a LUT take two levels of the tree.
    Shannon tree =
        new Shannon(
            aig,
            sizes.keySet().stream()
                .sorted(Comparator.comparing(sizes::get))
                .mapToInt(input -> input)
                .toArray());
    int root = tree.split(aig);
    return root < 0 ? Optional.empty() : Optional.of(tree.builder.build(new int[] {root}));
  }

  /** The literal of a multiplexer for the graph, or -1 if no select splits it. */
  private int split(Aig aig) {
    int[] fanouts = aig.fanoutCounts();
    for (int select : selects) {
      if (fanouts[select] > 1) {
        Aig low = cofactor(aig, select, Lit.FALSE);
        Aig high = cofactor(aig, select, Lit.TRUE);
        if (isSplit(aig.gateCount(), low.gateCount(), high.gateCount())) {
          return builder.mux(Lit.of(select), build(high), build(low));
        }
      }
    }
    return -1;
  }

  private static boolean isSplit(int whole, int low, int high) {
    return low + high <= MOST_GROWTH * whole - GATES_PER_MUX / 2.0
        && Math.max(low, high) <= 0.9 * whole;
  }

  private int build(Aig aig) {
    int root = split(aig);
    return root >= 0 ? root : Lit.map(builder.append(aig), aig.output(0));
  }

  private static Aig cofactor(Aig aig, int input, int value) {
    AigBuilder copy = new AigBuilder(aig.inputs(), aig.gateCount());
    int[] inputs =
        IntStream.rangeClosed(1, aig.inputs())
            .map(other -> other == input ? value : Lit.of(other))
            .toArray();
    return copy.build(Lit.map(copy.append(aig, inputs), aig.outputs()));
  }
}
