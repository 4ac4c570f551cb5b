package dev.canopy.internal.netlist;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Orders the nodes of a graph, and finds its loops. */
public final class Topological {
  private Topological() {}

  /**
   * The roots and all that they read, each after its fanins unless on a loop, with neighbours close
   * together.
   */
  public static int[] order(int[][] fanins, int[] roots) {

    int[] order = new int[fanins.length];
    int[] path = new int[fanins.length];
    // The next pin to follow, which is above 0 once a node has been reached.
    int[] cursor = new int[fanins.length];
    int count = 0;
    for (int root : roots) {
      int top = cursor[root] == 0 ? 0 : -1;
      path[0] = root;
      while (top >= 0) {
        int node = path[top];
        int[] reads = fanins[node];
        int pin = cursor[node];
        while (pin < reads.length && (cursor[reads[pin]] != 0 || reads[pin] == node)) {
          pin++;
        }
        cursor[node] = pin + 1;
        if (pin < reads.length) {
          path[++top] = reads[pin];
        } else {
          order[count++] = path[top--];
        }
      }
    }
    return Arrays.copyOf(order, count);
  }

  /** The nodes that lie on a loop, or that one reaches. */
  public static BitSet behindLoops(int[][] fanins) {
    BitSet behind = new BitSet();
    behind.set(0, fanins.length);
    // On a loop, some node comes before one of its fanins.
    for (int node : order(fanins, IntStream.range(0, fanins.length).toArray())) {
      behind.set(node, Arrays.stream(fanins[node]).anyMatch(behind::get));
    }
    return behind;
  }

  /** The nodes that lie on a loop, or between two. */
  public static BitSet amidLoops(int[][] fanins) {
    BitSet amid = behindLoops(fanins);
    if (!amid.isEmpty()) {
      IntArrayList[] readers =
          Stream.generate(IntArrayList::new).limit(fanins.length).toArray(IntArrayList[]::new);
      IntStream.range(0, fanins.length)
          .forEach(node -> Arrays.stream(fanins[node]).forEach(fanin -> readers[fanin].add(node)));
      amid.and(
          behindLoops(Arrays.stream(readers).map(IntArrayList::toIntArray).toArray(int[][]::new)));
    }
    return amid;
  }
}
