package dev.canopy.internal.logic.rewrite;

import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.Truth;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import java.util.SplittableRandom;

/** A cut that grows down from a gate, and the truth tables of the nodes above it. */
final class Window {
  static final int MOST_LEAVES = 10;

  private static final int MOST_GATES = 48;

  /** Room for the cone and for gates beside it. */
  static final int MOST_NODES = 128;

  final IntArrayList leaves = new IntArrayList();

  /** The cone, in topological order. */
  final IntArrayList gates = new IntArrayList();

  /** The nodes that have a table: leaves first. Slot s starts at word s * words. */
  final IntArrayList nodes = new IntArrayList();

  final long[] tables = new long[MOST_NODES * Truth.words(MOST_LEAVES)];
  int words;

  private final SplittableRandom random;
  private int[] stamps = new int[0];
  private int[] slots = new int[0];
  private int stamp;

  Window(SplittableRandom random) {
    this.random = random;
  }

  void open(Rebuild graph, int root) {
    if (stamps.length < graph.capacity()) {
      stamps = new int[graph.capacity()];
      slots = new int[graph.capacity()];
    }
    stamp++;
    leaves.clear();
    gates.clear();
    include(root);
    expand(graph, 0);
  }

  /**
   * Expands the leaf that adds the fewest new ones, and then all that add none. Returns false if no
   * leaf can be expanded within the limit.
   */
  boolean grow(Rebuild graph, int mostLeaves) {
    boolean grown = false;
    while (gates.size() < MOST_GATES) {
      int best = -1;
      int fewest = Math.min(grown ? 0 : 1, mostLeaves - leaves.size()) + 1;
      int start = random.nextInt(leaves.size());
      for (int i = 0; i < leaves.size(); i++) {
        int at = (start + i) % leaves.size();
        int leaf = leaves.getInt(at);
        int added = graph.isGate(leaf) ? leavesAdded(graph, leaf) : fewest;
        if (added < fewest) {
          fewest = added;
          best = at;
        }
      }
      if (best < 0) {
        break;
      }
      expand(graph, best);
      grown = true;
    }
    return grown;
  }

  /** Expands the leaf of highest level; returns false if that would pass the limit. */
  boolean growLatest(Rebuild graph, int mostLeaves) {
    int latest = random.nextInt(leaves.size());
    for (int i = 0; i < leaves.size(); i++) {
      latest =
          graph.builder.level(Lit.of(leaves.getInt(i)))
                  > graph.builder.level(Lit.of(leaves.getInt(latest)))
              ? i
              : latest;
    }
    int leaf = leaves.getInt(latest);
    if (!graph.isGate(leaf)
        || gates.size() == MOST_GATES
        || leaves.size() + leavesAdded(graph, leaf) > mostLeaves) {
      return false;
    }
    expand(graph, latest);
    return true;
  }

  /**
   * Expands a leaf that nothing else reads: the oldest, or any. Returns false if none fits the
   * limit.
   */
  boolean growOwn(Rebuild graph, int mostLeaves, boolean any) {
    int start = any ? random.nextInt(leaves.size()) : 0;
    for (int i = 0; i < leaves.size() && gates.size() < MOST_GATES; i++) {
      int at = (start + i) % leaves.size();
      int leaf = leaves.getInt(at);
      if (graph.isGate(leaf)
          && !graph.isShared(leaf)
          && leaves.size() + leavesAdded(graph, leaf) <= mostLeaves) {
        expand(graph, at);
        return true;
      }
    }
    return false;
  }

  private int leavesAdded(Rebuild graph, int leaf) {
    return (contains(graph.fanin0(leaf)) ? 0 : 1) + (contains(graph.fanin1(leaf)) ? 0 : 1) - 1;
  }

  private void expand(Rebuild graph, int index) {
    int gate = leaves.removeInt(index);
    int at = gates.size();
    while (at > 0 && gates.getInt(at - 1) > gate) {
      at--;
    }
    gates.add(at, gate);
    include(graph.fanin0(gate));
    include(graph.fanin1(gate));
  }

  private void include(int node) {
    if (!contains(node)) {
      stamps[node] = stamp;
      leaves.add(node);
    }
  }

  boolean contains(int node) {
    return stamps[node] == stamp;
  }

  /** Works out the tables of the leaves and the cone; returns the root's. */
  long[] simulate(Rebuild graph) {
    words = Truth.words(leaves.size());
    nodes.clear();
    for (int i = 0; i < leaves.size(); i++) {
      slots[leaves.getInt(i)] = i;
      nodes.add(leaves.getInt(i));
      for (int word = 0; word < words; word++) {
        tables[i * words + word] = Truth.variableWord(i, word);
      }
    }
    for (int i = 0; i < gates.size(); i++) {
      addTable(graph, gates.getInt(i));
    }
    return Arrays.copyOfRange(tables, (nodes.size() - 1) * words, nodes.size() * words);
  }

  /** Adds a gate whose fanins have tables. The window must not grow after one outside the cone. */
  void addTable(Rebuild graph, int gate) {
    int a = graph.builder.literal0(gate);
    int b = graph.builder.literal1(gate);
    stamps[gate] = stamp;
    slots[gate] = nodes.size();
    for (int word = 0; word < words; word++) {
      tables[nodes.size() * words + word] =
          (tables[slots[Lit.node(a)] * words + word] ^ Lit.mask(a))
              & (tables[slots[Lit.node(b)] * words + word] ^ Lit.mask(b));
    }
    nodes.add(gate);
  }

  int[] leafLiterals() {
    int[] literals = new int[leaves.size()];
    Arrays.setAll(literals, i -> Lit.of(leaves.getInt(i)));
    return literals;
  }
}
