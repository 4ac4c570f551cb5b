package dev.canopy.internal.logic;

import static java.util.Objects.requireNonNull;

import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.AigBuilder;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.work.Step;
import dev.canopy.internal.targets.PortTimes;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * FlowMap's labels (Cong and Ding): the least depth of any K-LUT cover of each node, with a cut
 * that reaches it. They come from maximum flows, so they hold whatever cuts a mapper keeps. Choices
 * are not considered. Reading is safe from any thread; the other methods are for one thread.
 */
public final class DepthLabels {
  private final int k;
  private final int inputs;
  private final MinCut flow;
  private final IntArrayList frontier = new IntArrayList();

  private int[] labels;
  private int[] stamps;
  private int stamp;
  private int size;

  /** K slots for each node; a cut of fewer leaves ends in zeros. */
  private int[] leaves;

  public DepthLabels(int inputs, int k, int expectedSize) {
    this.k = k;
    this.inputs = inputs;
    size = inputs + 1;
    int capacity = Math.max(size + 1, expectedSize);
    flow = new MinCut(inputs, capacity);
    labels = new int[capacity];
    stamps = new int[capacity];
    leaves = new int[capacity * k];
  }

  public static DepthLabels of(Aig aig, int k) {
    return of(aig, k, PortTimes.within(PortTimes.NEVER));
  }

  /** Labels that count from the inputs' arrival times. */
  public static DepthLabels of(Aig aig, int k, PortTimes times) {
    DepthLabels labels = new DepthLabels(aig.inputs(), k, aig.size());
    System.arraycopy(times.arrivals(aig), 0, labels.labels, 0, aig.firstGate());
    for (int node = aig.firstGate(); node < aig.size(); node++) {
      labels.add(aig.fanin0(node), aig.fanin1(node));
    }
    return labels;
  }

  public int k() {
    return k;
  }

  public int label(int node) {
    return labels[node];
  }

  /** The least depth of a cover of the graph that these labels belong to. */
  public int depth(Aig aig) {
    return Arrays.stream(aig.outputs()).map(output -> labels[Lit.node(output)]).max().orElse(0);
  }

  /** A cut whose leaves all have lower labels than the node. */
  public int[] cut(int node) {
    int end = node * k;
    while (end < (node + 1) * k && leaves[end] != 0) {
      end++;
    }
    return Arrays.copyOfRange(leaves, node * k, end);
  }

  /** Labels the gates that a builder has gained since the last call. */
  public void follow(AigBuilder builder) {
    while (size < builder.size()) {
      add(Lit.node(builder.literal0(size)), Lit.node(builder.literal1(size)));
    }
  }

  private void add(int a, int b) {
    int node = size++;
    Step.NODE.spend(3);
    if (node == labels.length) {
      labels = Arrays.copyOf(labels, 2 * node);
      stamps = Arrays.copyOf(stamps, 2 * node);
      leaves = Arrays.copyOf(leaves, 2 * node * k);
    }
    flow.addGate(node, a, b);
    int height = Math.max(labels[a], labels[b]);
    int[] cut = cutBelow(height, a, b);
    labels[node] = cut == null ? height + 1 : height;
    cut = cut == null ? new int[] {a, b} : cut;
    System.arraycopy(cut, 0, leaves, node * k, cut.length);
  }

  /**
   * A K-cut of all the nodes together whose leaves have labels under {@code height}, or null if
   * there is none. No node may have a label above {@code height}.
   */
  public int @Nullable [] cutBelow(int height, int... nodes) {
    stamp++;
    frontier.clear();
    for (int node : nodes) {
      if (labels[node] < height) {
        collect(node);
      } else if (node <= inputs) {
        return null;
      } else {
        for (int i = node * k; i < (node + 1) * k && leaves[i] != 0; i++) {
          collect(leaves[i]);
        }
      }
    }
    // Each stored cut is the one nearest to its node, so every lower cut of the nodes together
    // also cuts these leaves off, and the flow may start from them.
    return frontier.size() <= k ? frontier.toIntArray() : flow.find(frontier, k);
  }

  private void collect(int node) {
    if (stamps[node] != stamp) {
      stamps[node] = stamp;
      frontier.add(node);
    }
  }

  /** Of the smallest cuts that meet the node's label, the one that covers the most gates. */
  public int[] largestVolumeCut(int node) {
    int[] cut = requireNonNull(flow.find(IntArrayList.wrap(cut(node)), k));
    for (int i = 0; i < cut.length; i++) {
      if (cut[i] > inputs) {
        IntArrayList lower = new IntArrayList(cut);
        lower.set(i, flow.nearFanin(cut[i]));
        lower.add(flow.farFanin(cut[i]));
        int[] larger = flow.find(lower, cut.length);
        if (larger != null) {
          cut = larger;
          i = -1;
        }
      }
    }
    return cut;
  }
}
