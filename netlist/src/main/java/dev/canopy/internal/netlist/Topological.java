package dev.canopy.internal.netlist;

import it.unimi.dsi.fastutil.ints.IntArrayList;

/** Orders the nodes of a graph that has no loop. */
public final class Topological {
  private Topological() {}

  /** The roots and all that they read, each after its fanins, with neighbours close together. */
  public static int[] order(int[][] fanins, int[] roots) {

    IntArrayList order = new IntArrayList();
    int[] cursor = new int[fanins.length];
    IntArrayList path = new IntArrayList();
    for (int root : roots) {
      for (path.push(root); !path.isEmpty(); ) {
        int node = path.topInt();
        int pin = cursor[node]++;
        if (pin < fanins[node].length) {
          path.push(fanins[node][pin]);
        } else {
          if (pin == fanins[node].length) {
            order.add(node);
          }
          cursor[path.popInt()] = fanins[node].length + 1;
        }
      }
    }
    return order.toIntArray();
  }
}
