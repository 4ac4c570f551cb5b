package dev.canopy.internal.logic.sums;

import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.Truth;
import dev.canopy.internal.netlist.work.Step;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * Finds the gates that are the majority of three nodes, in any phases, or the parity of two or
 * three: the carries and sums of adders.
 */
public final class Majorities {
  /**
   * A gate and its three leaves, in rising order. It is 1 for the values {@code centre} of those,
   * and for all that differ in one.
   */
  public record Carry(int gate, IntList leaves, int centre) {
    /** Those of which it is the majority. */
    public IntList literals() {
      return IntArrayList.toList(
          IntStream.range(0, 3).map(i -> Lit.of(leaves.getInt(i), ((centre >> i) & 1) == 0)));
    }
  }

  private static final int PARITY = 0x96;
  private static final int PAIR_PARITY = 0x66;

  private static final int MOST_CUTS = 12;

  /** Up to three leaves in rising order, and the function of them as the low byte of a table. */
  private static final class Cut {
    final int[] leaves;
    final int table;

    Cut(int[] leaves, int table) {
      this.leaves = leaves;
      this.table = table & 0xff;
    }

    /** The table over a superset of the leaves. */
    int over(int[] more) {
      int result = 0;
      for (int minterm = 0; minterm < 8; minterm++) {
        int own = 0;
        for (int i = 0, at = 0; i < leaves.length; i++) {
          while (more[at] != leaves[i]) {
            at++;
          }
          own |= ((minterm >> at) & 1) << i;
        }
        result |= ((table >> own) & 1) << minterm;
      }
      return result;
    }
  }

  public final List<Carry> carries = new ArrayList<>();

  /** For each gate that is a parity, its leaves in each way, the fewest first. */
  public final Map<Integer, List<IntList>> parities = new TreeMap<>();

  /** The leaves of each gate that is a three-way XOR. */
  private final Set<IntList> summed = new HashSet<>();

  public Majorities(Aig aig) {
    Step.TABLE.spend(aig.gateCount());
    List<List<Cut>> cuts = new ArrayList<>();
    for (int node = 0; node < aig.size(); node++) {
      List<Cut> own = new ArrayList<>();
      own.add(new Cut(new int[] {node}, (int) Truth.variableWord(0, 0)));
      if (aig.isGate(node)) {
        for (Cut left : cuts.get(aig.fanin0(node))) {
          for (Cut right : cuts.get(aig.fanin1(node))) {
            join(own, left, aig.literal0(node), right, aig.literal1(node));
          }
        }
      }
      for (Cut cut : own) {
        int centre = centre(cut.table);
        if (centre >= 0) {
          carries.add(new Carry(node, IntList.of(cut.leaves), centre));
        } else if (cut.table == PARITY || cut.table == (PARITY ^ 0xff)) {
          summed.add(IntList.of(cut.leaves));
          parities.computeIfAbsent(node, any -> new ArrayList<>()).add(IntList.of(cut.leaves));
        } else if (cut.leaves.length == 2
            && (cut.table == PAIR_PARITY || cut.table == (PAIR_PARITY ^ 0xff))) {
          parities.computeIfAbsent(node, any -> new ArrayList<>()).add(0, IntList.of(cut.leaves));
        }
      }
      cuts.add(own);
    }
  }

  /** The carries whose sum is a gate too. */
  long fullAdders() {
    return carries.stream().filter(carry -> summed.contains(carry.leaves())).count();
  }

  private static void join(List<Cut> cuts, Cut left, int first, Cut right, int second) {
    int[] leaves = new int[3];
    int count = 0;
    for (int i = 0, j = 0; i < left.leaves.length || j < right.leaves.length; count++) {
      int a = i < left.leaves.length ? left.leaves[i] : Integer.MAX_VALUE;
      int b = j < right.leaves.length ? right.leaves[j] : Integer.MAX_VALUE;
      if (count == leaves.length) {
        return;
      }
      leaves[count] = Math.min(a, b);
      i += a <= b ? 1 : 0;
      j += b <= a ? 1 : 0;
    }
    int[] union = Arrays.copyOf(leaves, count);
    for (Cut known : cuts) {
      if (cuts.size() == MOST_CUTS || Arrays.equals(known.leaves, union)) {
        return;
      }
    }
    long table = (left.over(union) ^ Lit.mask(first)) & (right.over(union) ^ Lit.mask(second));
    cuts.add(new Cut(union, (int) table));
  }

  /**
   * A majority is 1 at one minterm and the three next to it. Returns that one, or -1 for any other
   * function.
   */
  private static int centre(int table) {
    for (int centre = 0; centre < 8; centre++) {
      if (table == (1 << centre | 1 << (centre ^ 1) | 1 << (centre ^ 2) | 1 << (centre ^ 4))) {
        return centre;
      }
    }
    return -1;
  }
}
