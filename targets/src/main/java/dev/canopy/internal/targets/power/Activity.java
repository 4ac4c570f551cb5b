package dev.canopy.internal.targets.power;

import dev.canopy.internal.netlist.Isop;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.Simulation;
import dev.canopy.internal.netlist.work.Step;

/**
 * A sample of transitions: the values of a design's sources in one clock cycle and in the next.
 * Each source has a row of words, in pairs of before and after. Immutable.
 */
public final class Activity {
  /** The words of each row that are simulated together. */
  private static final int AT_ONCE = 4;

  /** The words of a row, which is a multiple of 4. */
  public final int words;

  /** Those that the sample has; the rest of each row is 0 and never switches. */
  public final int transitions;

  private final long[] rows;

  /** Takes over the array. */
  Activity(long[] rows, int words, int transitions) {
    this.rows = rows;
    this.words = words;
    this.transitions = transitions;
  }

  public long word(int source, int word) {
    return rows[source * words + word];
  }

  /** For each node, the transitions in which it switches. */
  public int[] toggles(LutNetwork logic) {
    Step.WINDOW_WORD.spend((long) logic.size() * words);
    int[][] cubes = new int[logic.size()][];
    for (int node = logic.firstGate(); node < cubes.length; node++) {
      cubes[node] = Isop.cubes(logic.table(node), logic.faninCount(node));
    }
    int[] toggles = new int[logic.size()];
    long[] values = new long[logic.size() * AT_ONCE];
    for (int word = 0; word < words; word += AT_ONCE) {
      for (int node = 1; node < toggles.length; node++) {
        int row = node * AT_ONCE;
        if (logic.isGate(node)) {
          Simulation.ofCubes(cubes[node], false, values, AT_ONCE, logic.fanins(node), node);
        } else {
          System.arraycopy(rows, (node - 1) * words + word, values, row, AT_ONCE);
        }
        for (int at = row; at < row + AT_ONCE; at += 2) {
          toggles[node] += Long.bitCount(values[at] ^ values[at + 1]);
        }
      }
    }
    return toggles;
  }
}
