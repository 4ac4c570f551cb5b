package dev.canopy.internal.logic.rewrite;

import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.Lit;
import java.util.SplittableRandom;

/**
 * Replaces the cone of a cut by another structure for its truth table, if that needs no more gates
 * once existing ones are shared. With cuts of 4 leaves this is rewriting; with larger, refactoring.
 */
final class CutRewrite implements Rebuild.Replacement {
  private static final int NEW = -2;

  private final Structures structures;
  private final int mostLeaves;
  private final int walks;
  private final SplittableRandom random;
  private final Window window;

  /** Each of the {@code walks} grows one cut at random, and tries it at every size. */
  CutRewrite(Structures structures, int mostLeaves, int walks, SplittableRandom random) {
    this.structures = structures;
    this.mostLeaves = mostLeaves;
    this.walks = walks;
    this.random = random;
    window = new Window(random);
  }

  @Override
  public int improve(Rebuild graph, int gate, int old) {
    // Half of the gates take a replacement of equal size, which opens gains for later passes.
    int bestGain = random.nextBoolean() ? -1 : 0;
    Aig best = null;
    int[] bestLeaves = {};
    for (int walk = 0; walk < walks; walk++) {
      window.open(graph, gate);
      while (window.grow(graph, mostLeaves)) {
        int freed = graph.release(window.gates);
        // Wide functions are costly to decompose, and only pay where there is much to free.
        if (freed > bestGain + 1 && (window.leaves.size() <= 4 || freed >= window.leaves.size())) {
          int[] leaves = window.leafLiterals();
          for (Aig structure : structures.of(window.simulate(graph), leaves.length)) {
            int gain = freed - cost(graph, structure, leaves, gate);
            if (gain > bestGain) {
              bestGain = gain;
              best = structure;
              bestLeaves = leaves;
            }
          }
        }
        graph.restore(window.gates);
      }
    }
    return best == null ? Lit.of(gate) : Structures.instantiate(best, bestLeaves, graph.builder);
  }

  /** The gates that the structure would add or keep alive; huge if it would use the root itself. */
  private static int cost(Rebuild graph, Aig structure, int[] leaves, int root) {
    int[] literals = new int[structure.size()];
    System.arraycopy(leaves, 0, literals, 1, leaves.length);
    int cost = 0;
    for (int node = structure.firstGate(); node < literals.length; node++) {
      int a = Lit.map(literals, structure.literal0(node));
      int b = Lit.map(literals, structure.literal1(node));
      int found = a < 0 || b < 0 ? -1 : graph.builder.find(a, b);
      if (found == Lit.of(root)) {
        return Integer.MAX_VALUE / 2;
      }
      cost += found >= 0 && graph.isLive(Lit.node(found)) ? 0 : 1;
      literals[node] = found < 0 ? NEW : found;
    }
    return cost;
  }
}
