package dev.canopy.internal.logic;

import dev.canopy.internal.netlist.work.Step;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Least node cuts between some nodes and the inputs, by augmenting paths.
 *
 * <p>Each node is split into a top, which its fanouts reach, and a bottom, which reaches its
 * fanins; a search state is twice the node, plus one for the bottom. A node carries at most one
 * path, so the whole flow is the fanout by which that path enters each node. Stamps stand in for
 * clearing.
 */
final class MinCut {
  private static final int NONE = -1;
  private static final int SINK = -2;

  private final int inputs;
  private final IntArrayList path = new IntArrayList();
  private final IntArrayList reached = new IntArrayList();
  private int[] near;
  private int[] far;
  private int[] distance;
  private int[] enteredFrom;
  private int[] flowStamp;
  private int[] seenStamp;
  private int flow;
  private int search;
  private int visits;

  MinCut(int inputs, int capacity) {
    this.inputs = inputs;
    near = new int[capacity];
    far = new int[capacity];
    distance = new int[capacity];
    enteredFrom = new int[capacity];
    flowStamp = new int[capacity];
    seenStamp = new int[2 * capacity];
  }

  /** Paths try the fanin that is nearer to an input first, which keeps them short. */
  void addGate(int node, int a, int b) {
    if (node == near.length) {
      near = Arrays.copyOf(near, 2 * node);
      far = Arrays.copyOf(far, 2 * node);
      distance = Arrays.copyOf(distance, 2 * node);
      enteredFrom = Arrays.copyOf(enteredFrom, 2 * node);
      flowStamp = Arrays.copyOf(flowStamp, 2 * node);
      seenStamp = Arrays.copyOf(seenStamp, 4 * node);
    }
    near[node] = distance[a] <= distance[b] ? a : b;
    far[node] = a + b - near[node];
    distance[node] = distance[near[node]] + 1;
  }

  int nearFanin(int node) {
    return near[node];
  }

  int farFanin(int node) {
    return far[node];
  }

  /**
   * The least cut that is nearest to {@code frontier}, or null if it has over {@code limit} nodes.
   */
  int @Nullable [] find(IntArrayList frontier, int limit) {
    Step.FLOW.spend(visits);
    visits = 0;
    flow++;
    for (int paths = 0; paths <= limit; paths++) {
      if (!augment(frontier)) {
        int[] cut = new int[paths];
        int size = 0;
        for (int i = 0; i < reached.size(); i++) {
          if (seenStamp[2 * reached.getInt(i) + 1] != search) {
            cut[size++] = reached.getInt(i);
          }
        }
        return cut;
      }
    }
    return null;
  }

  private boolean augment(IntArrayList frontier) {
    search++;
    reached.clear();
    // Unused frontier nodes first: they usually have a free path straight down.
    for (int pass = 0; pass < 2; pass++) {
      for (int i = 0; i < frontier.size(); i++) {
        int node = frontier.getInt(i);
        if ((pass == 1 || entry(node) == NONE) && searchFrom(node)) {
          return true;
        }
      }
    }
    return false;
  }

  private boolean searchFrom(int start) {
    path.clear();
    visit(2 * start);
    while (!path.isEmpty()) {
      int state = path.topInt();
      int node = state >>> 1;
      int entry = entry(node);
      boolean moved;
      if ((state & 1) == 0) {
        moved = entry == NONE ? visit(state + 1) : entry != SINK && visit(2 * entry + 1);
      } else if (node <= inputs) {
        reroute();
        return true;
      } else {
        int first = entry(near[node]) == NONE ? near[node] : far[node];
        moved =
            visit(2 * first)
                || visit(2 * (near[node] + far[node] - first))
                || (entry != NONE && visit(state - 1));
      }
      if (!moved) {
        path.popInt();
      }
    }
    return false;
  }

  private void reroute() {
    int previous = SINK;
    for (int i = 0; i < path.size(); i++) {
      int node = path.getInt(i) >>> 1;
      if ((path.getInt(i) & 1) == 0) {
        enteredFrom[node] = previous == node ? NONE : previous;
        flowStamp[node] = flow;
      }
      previous = node;
    }
  }

  private int entry(int node) {
    return flowStamp[node] == flow ? enteredFrom[node] : NONE;
  }

  private boolean visit(int state) {
    if (seenStamp[state] == search) {
      return false;
    }
    seenStamp[state] = search;
    path.push(state);
    visits++;
    if ((state & 1) == 0) {
      reached.add(state >>> 1);
    }
    return true;
  }
}
