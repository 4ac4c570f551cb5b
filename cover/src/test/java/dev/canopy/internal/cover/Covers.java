package dev.canopy.internal.cover;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.logic.DepthLabels;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.Circuits;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.Network;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntUnaryOperator;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** Checks on covers, and brute-force answers, for the tests of this module and those below it. */
public final class Covers {
  private Covers() {}

  public static CutSet cuts(Aig aig, int k, int limit) {
    return CutEnumerator.enumerate(
        aig, DepthLabels.of(aig, k), new CutOptions(limit, 0.25, 0.05, 1));
  }

  /** Checks equivalence, LUT width, and the cover's cost against a count of its own. */
  public static void assertValid(Network original, Cover cover, int k) {
    LutNetwork network = Extraction.network(cover);
    Circuits.assertEquivalent(original, network);
    assertTrue(network.widest() <= k);
    Set<Integer> roots = new HashSet<>();
    Deque<Integer> open =
        new ArrayDeque<>(Arrays.stream(cover.aig().outputs()).mapToObj(Lit::node).toList());
    while (!open.isEmpty()) {
      int node = open.pop();
      if (cover.aig().isGate(node) && roots.add(node)) {
        assertTrue(cover.leaves(node).length <= k);
        Arrays.stream(cover.leaves(node)).forEach(open::push);
      }
    }
    assertEquals(roots.size(), cover.luts());
  }

  /** All minimal cuts of each gate, by merging sets without any limit. */
  public static Map<Integer, Set<BitSet>> allCuts(Aig aig, int k) {
    Map<Integer, Set<BitSet>> cuts = new HashMap<>();
    for (int node = aig.firstGate(); node < aig.size(); node++) {
      Set<BitSet> found = new HashSet<>();
      List<BitSet> rights = withTrivial(cuts, aig.fanin1(node));
      for (BitSet left : withTrivial(cuts, aig.fanin0(node))) {
        rights.stream()
            .map(right -> union(left, right))
            .filter(cut -> cut.cardinality() <= k)
            .forEach(found::add);
      }
      Set<BitSet> minimal = new HashSet<>();
      for (BitSet cut :
          found.stream().sorted(Comparator.comparingInt(BitSet::cardinality)).toList()) {
        if (minimal.stream().noneMatch(smaller -> union(cut, smaller).equals(cut))) {
          minimal.add(cut);
        }
      }
      cuts.put(node, minimal);
    }
    return cuts;
  }

  public static BitSet set(int... nodes) {
    BitSet set = new BitSet();
    Arrays.stream(nodes).forEach(set::set);
    return set;
  }

  private static BitSet union(BitSet a, BitSet b) {
    BitSet union = (BitSet) a.clone();
    union.or(b);
    return union;
  }

  private static List<BitSet> withTrivial(Map<Integer, Set<BitSet>> cuts, int node) {
    return Stream.concat(Stream.of(set(node)), cuts.getOrDefault(node, Set.of()).stream()).toList();
  }

  public static int[] leastDepths(Aig aig, int k) {
    Map<Integer, Set<BitSet>> cuts = allCuts(aig, k);
    int[] depth = new int[aig.size()];
    for (int node = aig.firstGate(); node < aig.size(); node++) {
      depth[node] =
          1
              + cuts.get(node).stream()
                  .mapToInt(cut -> cut.stream().map(leaf -> depth[leaf]).max().orElseThrow())
                  .min()
                  .orElseThrow();
    }
    return depth;
  }

  /** The fewest LUTs within a depth, by trying every set of roots. For graphs of few gates. */
  public static int optimum(Aig aig, int k, int depthLimit) {
    return optimum(aig, k, node -> depthLimit);
  }

  /** As above, with a limit for each root. */
  public static int optimum(Aig aig, int k, IntUnaryOperator depthLimit) {
    Map<Integer, Set<BitSet>> cuts = allCuts(aig, k);
    int outputs =
        Arrays.stream(aig.outputs())
            .map(Lit::node)
            .filter(aig::isGate)
            .map(node -> 1 << (node - aig.firstGate()))
            .reduce(0, (a, b) -> a | b);
    int best = aig.gateCount();
    int[] depth = new int[aig.size()];
    for (int roots = outputs; roots < 1 << aig.gateCount(); roots = (roots + 1) | outputs) {
      boolean feasible = Integer.bitCount(roots) < best;
      for (int node = aig.firstGate(); node < aig.size() && feasible; node++) {
        depth[node] = 2 * Cover.NO_LIMIT;
        if (((roots >> (node - aig.firstGate())) & 1) != 0) {
          depth[node] =
              1
                  + cuts.get(node).stream()
                      .mapToInt(cut -> cut.stream().map(leaf -> depth[leaf]).max().orElseThrow())
                      .min()
                      .orElseThrow();
          feasible = depth[node] <= depthLimit.applyAsInt(node);
        }
      }
      best = feasible ? Integer.bitCount(roots) : best;
    }
    return best;
  }

  /** A random graph that is small enough for {@link #optimum}. */
  public static Aig tiny(long seed) {
    return LongStream.iterate(seed, next -> next + 1)
        .mapToObj(next -> Circuits.randomAig(next, 6, 12))
        .filter(aig -> aig.gateCount() <= 15)
        .findFirst()
        .orElseThrow();
  }
}
