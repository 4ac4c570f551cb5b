package dev.canopy.internal.blocks;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.Arrays;
import java.util.stream.IntStream;

/** A maximum matching of a graph, by Edmonds's blossoms. */
final class Blossoms {
  static final int SINGLE = -1;

  private static final byte OUTER = 1;
  private static final byte INNER = 2;

  /** Part of a tree that could not be augmented, and so of no later path. */
  private static final byte SPENT = 3;

  private final IntList[] neighbours;
  private final int[] mates;
  private final int[] parents;
  private final int[] bases;
  private final byte[] kinds;
  private final int[] seenAt;
  private final IntArrayList queue = new IntArrayList();
  private final IntArrayList reached = new IntArrayList();
  private int stamp;

  private Blossoms(IntList[] neighbours) {
    this.neighbours = neighbours;
    mates = new int[neighbours.length];
    Arrays.fill(mates, SINGLE);
    parents = new int[mates.length];
    bases = IntStream.range(0, mates.length).toArray();
    kinds = new byte[mates.length];
    seenAt = new int[mates.length];
  }

  /** Each vertex's mate. Every edge must be listed at both of its ends. */
  static int[] maximumMatching(IntList[] neighbours) {
    Blossoms matching = new Blossoms(neighbours);
    for (int root = 0; root < neighbours.length; root++) {
      if (matching.mates[root] == SINGLE) {
        matching.clear(matching.augment(root) ? 0 : SPENT);
      }
    }
    return matching.mates;
  }

  private void clear(byte kind) {
    for (int vertex : reached) {
      kinds[vertex] = kind;
      bases[vertex] = vertex;
    }
    reached.clear();
    queue.clear();
  }

  private void reach(int vertex, byte kind) {
    kinds[vertex] = kind;
    reached.add(vertex);
    if (kind == OUTER) {
      queue.add(vertex);
    }
  }

  private boolean augment(int root) {
    reach(root, OUTER);
    for (int next = 0; next < queue.size(); next++) {
      int from = queue.getInt(next);
      for (int i = 0; i < neighbours[from].size(); i++) {
        int to = neighbours[from].getInt(i);
        if (kinds[to] == 0) {
          parents[to] = from;
          reach(to, INNER);
          if (mates[to] == SINGLE) {
            flip(to);
            return true;
          }
          reach(mates[to], OUTER);
        } else if (kinds[to] == OUTER && base(from) != base(to)) {
          int base = commonBase(from, to);
          shrink(from, to, base);
          shrink(to, from, base);
        }
      }
    }
    return false;
  }

  private void flip(int end) {
    for (int vertex = end; vertex != SINGLE; ) {
      int parent = parents[vertex];
      int next = mates[parent];
      mates[vertex] = parent;
      mates[parent] = vertex;
      vertex = next;
    }
  }

  private int base(int vertex) {
    int at = vertex;
    while (bases[at] != at) {
      bases[at] = bases[bases[at]];
      at = bases[at];
    }
    return at;
  }

  /** Walks up from both vertices in turn, until one meets the other's track. */
  private int commonBase(int a, int b) {
    stamp++;
    int[] walkers = {base(a), base(b)};
    for (int turn = 0; ; turn ^= 1) {
      int at = walkers[turn];
      if (at != SINGLE) {
        if (seenAt[at] == stamp) {
          return at;
        }
        seenAt[at] = stamp;
        walkers[turn] = mates[at] == SINGLE ? SINGLE : base(parents[mates[at]]);
      }
    }
  }

  private void shrink(int start, int across, int base) {
    int from = across;
    for (int at = start; base(at) != base; at = parents[from]) {
      parents[at] = from;
      from = mates[at];
      if (kinds[from] == INNER) {
        reach(from, OUTER);
      }
      bases[at] = bases[at] == at ? base : bases[at];
      bases[from] = bases[from] == from ? base : bases[from];
    }
  }
}
