package dev.canopy.internal.logic.rewrite;

import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.TableKey;
import dev.canopy.internal.netlist.Truth;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Rebuilds a gate as two LUTs that both read one of its leaves, where two that share none will not
 * do. No regrouping of gates finds these; a 4:1 multiplexer, which otherwise takes three 4-input
 * LUTs, is one.
 */
final class Fold implements Rebuild.Replacement {
  private static final int MOST_LEAVES = 8;
  private static final int WALKS = 2;

  private final Window window;
  private final Structures structures;
  private final int k;
  private final int mostLeaves;
  private final Map<TableKey, Optional<Curtis>> known = new HashMap<>();

  Fold(Structures structures, int k, SplittableRandom random) {
    window = new Window(random);
    this.structures = structures;
    this.k = k;
    mostLeaves = Math.min(MOST_LEAVES, 2 * k - 2);
  }

  @Override
  public int improve(Rebuild graph, int gate, int old) {
    for (int walk = 0; walk < WALKS && mostLeaves > k; walk++) {
      window.open(graph, gate);
      while (window.growOwn(graph, mostLeaves + 1, walk > 0)) {
        int size = window.leaves.size();
        // A cone that reads each leaf once has no use for a shared one.
        if (size > k && size <= mostLeaves && window.gates.size() > size) {
          long[] table = window.simulate(graph);
          Curtis fold =
              known
                  .computeIfAbsent(new TableKey(table, new int[] {size}), key -> find(table, size))
                  .orElse(null);
          if (fold != null) {
            return fold.build(window.leafLiterals(), structures, graph.builder);
          }
        }
      }
    }
    return Lit.of(gate);
  }

  private Optional<Curtis> find(long[] table, int variables) {
    if (IntStream.range(0, variables).anyMatch(variable -> !Truth.dependsOn(table, variable))
        || Curtis.find(table, variables, 0, k).isPresent()) {
      return Optional.empty();
    }
    return IntStream.range(0, variables)
        .mapToObj(shared -> Curtis.find(table, variables, 1 << shared, k))
        .flatMap(Optional::stream)
        .findFirst();
  }
}
