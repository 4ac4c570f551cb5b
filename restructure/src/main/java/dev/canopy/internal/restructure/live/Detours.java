package dev.canopy.internal.restructure.live;

import dev.canopy.internal.netlist.PathRule;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import java.util.BitSet;

/** Finds the paths that leave a region and come back to it. */
final class Detours {
  /** The search gives up at this many nodes for each port, and assumes the worst of the rest. */
  private static final int NODES_PER_PORT = 32;

  private final LiveGraph graph;
  private final LiveTiming timing;
  private final int[] insideAt;
  private final int[] reachedAt;
  private final int[] returningAt;
  private final IntArrayList queue = new IntArrayList();
  private int stamp;

  Detours(LiveGraph graph, LiveTiming timing) {
    this.graph = graph;
    this.timing = timing;
    insideAt = new int[graph.capacity];
    reachedAt = new int[graph.capacity];
    returningAt = new int[graph.capacity];
  }

  /** The inputs at which such paths may end, and the outputs at which they may start. */
  PathRule find(int[] luts, int[] inputs, int[] outputs) {
    stamp++;
    for (int lut : luts) {
      insideAt[lut] = stamp;
    }
    int highest = Arrays.stream(inputs).map(input -> timing.level[input]).max().orElse(0);
    int unexplored = searchUp(outputs, highest, NODES_PER_PORT * (inputs.length + outputs.length));
    PathRule rule = new PathRule(new BitSet(), new BitSet());
    queue.clear();
    for (int i = 0; i < inputs.length; i++) {
      if (reachedAt[inputs[i]] == stamp || timing.level[inputs[i]] > unexplored) {
        rule.guardedInputs().set(i);
        queue.add(inputs[i]);
      }
    }
    for (int i = 0; i < queue.size(); i++) {
      int node = queue.getInt(i);
      if (returningAt[node] != stamp && reachedAt[node] == stamp) {
        returningAt[node] = stamp;
        queue.addElements(queue.size(), insideAt[node] == stamp ? new int[0] : graph.fanins[node]);
      }
    }
    for (int i = 0; i < outputs.length; i++) {
      boolean unknown = unexplored != Integer.MAX_VALUE && timing.level[outputs[i]] < highest;
      rule.watchedOutputs().set(i, unknown || returningAt[outputs[i]] == stamp);
    }
    return rule;
  }

  /**
   * Marks what the outputs reach up to a level; returns the lowest level whose readers it did not
   * see.
   */
  private int searchUp(int[] outputs, int highest, int budget) {
    queue.clear();
    queue.addElements(0, outputs);
    int left = budget;
    int unexplored = Integer.MAX_VALUE;
    for (int i = 0; i < queue.size(); i++) {
      int node = queue.getInt(i);
      reachedAt[node] = stamp;
      if (timing.level[node] >= highest) {
        continue;
      }
      left -= graph.readerCount(node) / 4 + 1;
      if (left < 0) {
        unexplored = Math.min(unexplored, timing.level[node]);
        continue;
      }
      for (int j = 0; j < graph.readerCount(node); j++) {
        int reader = graph.reader(node, j);
        if (insideAt[reader] != stamp
            && reachedAt[reader] != stamp
            && timing.level[reader] <= highest) {
          reachedAt[reader] = stamp;
          queue.add(reader);
        }
      }
    }
    return unexplored;
  }
}
