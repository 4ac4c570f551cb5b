package dev.canopy.internal.logic.proof;

import dev.canopy.internal.logic.sat.Classes;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Picks from the {@link Classes} of a {@link Miter}'s nodes the few that a new one most likely
 * equals.
 */
final class Rivals {
  private static final int ROUNDS = 12;

  /**
   * A simulation costs a pass over both networks, so it waits for a counterexample for each so many
   * nodes.
   */
  private static final int NODES_PER_COUNTEREXAMPLE = 1000;

  private final int firstNew;
  private final int size;
  private final Classes classes;

  /** The new nodes that stand for themselves. */
  private final BitSet entered = new BitSet();

  private int waiting;

  Rivals(LutNetwork old, LutNetwork swept) {
    firstNew = old.size();
    size = firstNew + swept.gateCount();
    int shift = firstNew - swept.firstGate();
    int[][] fanins = new int[size][];
    long[][] tables = new long[size][];
    for (int node = 0; node < size; node++) {
      boolean isOld = node < firstNew;
      tables[node] = isOld ? old.table(node) : swept.table(node - shift);
      fanins[node] =
          isOld
              ? old.fanins(node)
              : Arrays.stream(swept.fanins(node - shift))
                  .map(fanin -> swept.isGate(fanin) ? fanin + shift : fanin)
                  .toArray();
    }
    classes =
        new Classes(
            new LutNetwork(old.inputs(), fanins, tables, new int[0]),
            ROUNDS,
            new SplittableRandom(1),
            values -> {});
  }

  /** Makes a new node a candidate for later ones. */
  void enter(int node) {
    entered.set(node);
  }

  /**
   * Up to {@code most} literals. Signals that rarely switch form huge classes, so those come first
   * that follow soonest after the node's fanins.
   */
  int[] of(int node, int[] fanins, int most) {
    IntArrayList members = classes.members(node);
    int latest = Arrays.stream(fanins).filter(fanin -> fanin < firstNew).max().orElse(0);
    int at = Arrays.binarySearch(members.elements(), 0, members.size(), latest);
    int first = at < 0 ? -at - 1 : at;
    // The first member of a class is the constant, or the origin of a redundant copy.
    return IntStream.of(
            first, first - 1, 0, first + 1, first + 2, first - 2, first + 3, first + 4, first - 3)
        .filter(index -> index >= 0 && index < members.size())
        .map(members::getInt)
        .filter(other -> other < firstNew || entered.get(other))
        .distinct()
        .limit(most)
        .map(other -> classes.asCandidate(node, other))
        .toArray();
  }

  boolean isRefuted(int node, int literal) {
    return classes.asCandidate(node, Lit.node(literal)) < 0;
  }

  void learn(IntList counterexample) {
    if (!classes.learn(counterexample) || ++waiting > size / NODES_PER_COUNTEREXAMPLE) {
      classes.refine();
      waiting = 0;
    }
  }
}
