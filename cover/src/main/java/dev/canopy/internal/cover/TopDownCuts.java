package dev.canopy.internal.cover;

import dev.canopy.internal.logic.DepthLabels;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.work.Step;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;

/**
 * Top-down cut enumeration. Matsunaga's gives every minimal cut; it ends because a node can only be
 * a leaf of, or inside, a cut of a gate if it is so for one of the gate's fanins. Takata's partial
 * one keeps two families, which include a cut of least depth for every gate: cuts that meet the
 * gate's label, and cuts whose leaves all have several fanouts.
 *
 * <p>A cut grows by deciding, for the highest open node, whether it is a leaf or is expanded. Gates
 * must be asked for in topological order, from one thread.
 */
public final class TopDownCuts {
  /** Deeper cones, or more cuts on one gate, are left out and make the result incomplete. */
  private static final int MOST_GATES = 1000;

  private static final int MOST_CUTS = 500_000;

  private final Aig aig;
  private final DepthLabels labels;
  private final boolean partial;
  private final int k;
  private final int[] fanouts;
  private final int[] waiting;

  /** For each gate that is still needed: the leaves of all its cuts, and the gates inside them. */
  private final int[][] leavesOf;

  private final int[][] innerOf;
  private final int[] mayBeLeafAt;
  private final int[] mayExpandAt;
  private final int[] usedAsLeafAt;
  private final int[] usedInsideAt;

  private final IntArrayList usedLeaves = new IntArrayList();
  private final IntArrayList usedInner = new IntArrayList();
  private final NeededLeaves leaves;
  private final FrontierFlow flow;

  /** The open nodes at each depth of the recursion, in rising order. */
  private final int[][] open = new int[MOST_GATES + 2][];

  private List<int[]> found = new ArrayList<>();
  private IntPredicate family = node -> true;
  private int root;

  private boolean complete;

  public TopDownCuts(Aig aig, DepthLabels labels, boolean partial) {
    this.aig = aig;
    this.labels = labels;
    this.partial = partial;
    complete = !partial;
    k = labels.k();
    fanouts = aig.fanoutCounts();
    waiting = fanouts.clone();

    leavesOf = new int[aig.size()][0];
    innerOf = new int[aig.size()][0];
    mayBeLeafAt = new int[aig.size()];
    mayExpandAt = new int[aig.size()];
    usedAsLeafAt = new int[aig.size()];
    usedInsideAt = new int[aig.size()];
    leaves = new NeededLeaves(aig, k, mayExpandAt);
    flow = new FrontierFlow(aig, mayExpandAt);
  }

  /** Whether every minimal cut of every gate so far has been given. */
  public boolean isComplete() {
    return complete;
  }

  /** The gate's cuts, each in rising order. */
  public List<int[]> of(int gate) {
    root = gate;
    found = new ArrayList<>();
    usedLeaves.clear();
    usedInner.clear();
    mayExpandAt[gate] = gate;
    for (int fanin : new int[] {aig.fanin0(gate), aig.fanin1(gate)}) {
      mayBeLeafAt[fanin] = gate;
      Arrays.stream(leavesOf[fanin]).forEach(node -> mayBeLeafAt[node] = gate);
      Arrays.stream(innerOf[fanin]).forEach(node -> mayExpandAt[node] = gate);
      if (--waiting[fanin] == 0) {
        leavesOf[fanin] = new int[0];
        innerOf[fanin] = new int[0];
      }
    }
    if (partial) {
      enumerate(node -> labels.label(node) < labels.label(gate));
      addLabelCutIfNone();
      int labelCuts = found.size();
      enumerate(node -> !aig.isGate(node) || fanouts[node] > 1);
      found
          .subList(labelCuts, found.size())
          .removeIf(
              cut -> Arrays.stream(cut).allMatch(leaf -> labels.label(leaf) < labels.label(gate)));
    } else {
      enumerate(node -> true);
    }
    leavesOf[gate] = usedLeaves.toIntArray();
    innerOf[gate] = usedInner.toIntArray();
    return found;
  }

  private void enumerate(IntPredicate newFamily) {
    family = newFamily;
    expand(new int[] {root}, 1, 0, k - 1);
  }

  private void addLabelCutIfNone() {
    if (found.isEmpty()) {
      int[] cut = labels.cut(root);
      Arrays.sort(cut);
      found.add(cut);
      Arrays.stream(cut).forEach(leaf -> note(leaf, usedAsLeafAt, usedLeaves));
    }
  }

  private void note(int node, int[] at, IntArrayList used) {
    if (at[node] != root) {
      at[node] = root;
      used.add(node);
    }
  }

  /**
   * Expands the last of the first {@code size} open nodes; returns whether that led to a cut.
   * {@code spare} is at most the number of pins left over by the smallest cut from here.
   */
  private boolean expand(int[] nodes, int size, int depth, int spare) {
    if (depth == MOST_GATES || found.size() >= MOST_CUTS) {
      complete = false;
      return false;
    }
    int gate = nodes[size - 1];
    if (open[depth] == null) {
      open[depth] = new int[depth + 3];
    }
    int[] next = open[depth];
    System.arraycopy(nodes, 0, next, 0, size - 1);
    int count = insert(next, insert(next, size - 1, aig.fanin0(gate)), aig.fanin1(gate));
    boolean any = decide(next, count, depth + 1, spare - 1);
    if (any) {
      note(gate, usedInsideAt, usedInner);
    }
    return any;
  }

  private static int insert(int[] nodes, int size, int node) {
    int at = Arrays.binarySearch(nodes, 0, size, node);
    if (at >= 0) {
      return size;
    }
    System.arraycopy(nodes, -at - 1, nodes, -at, size + at + 1);
    nodes[-at - 1] = node;
    return size + 1;
  }

  private boolean decide(int[] nodes, int size, int depth, int knownSpare) {
    Step.CUT_DECISION.spend(1);
    if (size == 0) {
      return found.add(leaves.toCut());
    }
    // Too many open nodes can still come down to few leaves, but only if few paths leave them. No
    // decision costs more than one pin, so the paths need counting only when none is known to
    // spare.
    int pins = k - leaves.size();
    int spare = Math.max(knownSpare, pins - size);
    spare = spare >= 0 ? spare : pins - flow.paths(root, nodes, size, pins);
    if (spare < 0) {
      return false;
    }
    int node = nodes[size - 1];
    boolean any = false;
    if (mayBeLeafAt[node] == root
        && leaves.size() < k
        && family.test(node)
        && leaves.push(root, node)) {
      any = decide(nodes, size - 1, depth, spare - 1);
      leaves.pop();
      if (any) {
        note(node, usedAsLeafAt, usedLeaves);
      }
    }
    return (mayExpandAt[node] == root && expand(nodes, size, depth, spare)) || any;
  }
}
