package dev.canopy.internal.logic.rewrite;

import dev.canopy.internal.logic.Splitter;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.AigBuilder;
import dev.canopy.internal.netlist.Isop;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.Truth;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * SOP balancing (Mishchenko, Brayton, Jang and Kravets): rebuilds a gate on a long path as a sum of
 * products over a cut, with the latest leaves nearest the top, if that lowers its level.
 */
final class SopBalance implements Rebuild.Replacement {
  private static final int MOST_LEAVES = 6;
  private static final int MOST_CUBES = 10;
  private static final int WALKS = 3;

  private final Window window;
  private final int[] height;
  private final int goal;

  /** Leaves alone the gates whose longest path already is within {@code share} of the depth. */
  SopBalance(Aig old, PortLevels ports, double share, SplittableRandom random) {
    window = new Window(random);
    height = ports.heights(old);
    goal =
        (int)
            (share
                * IntStream.range(0, old.inputs())
                    .map(input -> ports.before(input) + height[input + 1])
                    .max()
                    .orElse(0));
  }

  @Override
  public int improve(Rebuild graph, int gate, int old) {
    AigBuilder builder = graph.builder;
    int bestLevel = builder.level(Lit.of(gate));
    int[] bestCubes = null;
    int[] bestLeaves = {};
    int bestPhase = 0;
    for (int walk = 0; walk < WALKS && builder.level(Lit.of(gate)) + height[old] > goal; walk++) {
      window.open(graph, gate);
      while (window.growLatest(graph, MOST_LEAVES)
          || (walk > 0 && window.grow(graph, MOST_LEAVES))) {
        long[] table = window.simulate(graph);
        int[] leaves = window.leafLiterals();
        for (int phase = 0; phase < 2; phase++) {
          int[] cubes = Isop.cubes(Truth.notIf(table, phase == 1), leaves.length);
          int level = cubes.length > MOST_CUBES ? Integer.MAX_VALUE : level(builder, cubes, leaves);
          if (level < bestLevel
              || (level == bestLevel && bestCubes != null && size(cubes) < size(bestCubes))) {
            bestLevel = level;
            bestCubes = cubes;
            bestLeaves = leaves;
            bestPhase = phase;
          }
        }
      }
    }
    return bestCubes == null ? Lit.of(gate) : build(builder, bestCubes, bestLeaves) ^ bestPhase;
  }

  private static int size(int[] cubes) {
    return Arrays.stream(cubes).map(Integer::bitCount).sum();
  }

  private static int level(AigBuilder builder, int[] cubes, int[] leaves) {
    int[] levels = new int[cubes.length];
    for (int i = 0; i < cubes.length; i++) {
      int[] inputs = Isop.literals(cubes[i], leaves);
      Arrays.setAll(inputs, j -> builder.level(inputs[j]));
      levels[i] = treeLevel(inputs);
    }
    return treeLevel(levels);
  }

  /** The level of the best tree of two-input gates over signals of these levels. */
  private static int treeLevel(int[] levels) {
    for (int first = 0; first < levels.length - 1; first++) {
      Arrays.sort(levels, first, levels.length);
      levels[first + 1]++;
    }
    return levels.length == 0 ? 0 : levels[levels.length - 1];
  }

  private static int build(AigBuilder builder, int[] cubes, int[] leaves) {
    int[] products =
        Arrays.stream(cubes)
            .map(
                cube ->
                    cube == 0
                        ? Lit.TRUE
                        : Splitter.lowestFirst(builder, builder::and, Isop.literals(cube, leaves)))
            .toArray();
    return products.length == 0 ? Lit.FALSE : Splitter.lowestFirst(builder, builder::or, products);
  }
}
