package dev.canopy.internal.netlist;

import java.util.Arrays;

/** Orders the nodes of a graph that has no loop. */
public final class Topological {
  private Topological() {}

  /** The roots and all that they read, each after its fanins, with neighbours close together. */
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
        while (pin < reads.length && cursor[reads[pin]] != 0) {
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
}
