package dev.canopy.internal.netlist;

import java.util.BitSet;

/**
 * Combinational logic in topological order: node 0 is the constant false, nodes 1 to {@link
 * #inputs()} are the inputs, and every later node reads only nodes before it.
 */
public abstract class Network {
  private final int inputs;
  private final int[] outputs;

  /** Takes over the array of output literals. */
  Network(int inputs, int[] outputs) {
    this.inputs = inputs;
    this.outputs = outputs;
  }

  public abstract int size();

  /** How many nodes a gate reads. */
  public abstract int faninCount(int gate);

  public abstract int faninNode(int gate, int index);

  /**
   * For each node, the inputs that have a path to it: bit {@code i} stands for {@code batch[i]}.
   * The batch holds at most 64 input indices; a negative one reaches nothing.
   */
  public final long[] reachedFrom(int[] batch) {
    long[] reached = new long[size()];
    for (int i = 0; i < batch.length; i++) {
      reached[batch[i] + 1] |= batch[i] < 0 ? 0 : 1L << i;
    }
    for (int node = firstGate(); node < reached.length; node++) {
      for (int i = faninCount(node) - 1; i >= 0; i--) {
        reached[node] |= reached[faninNode(node, i)];
      }
    }
    return reached;
  }

  /** Given 64 patterns for each input in {@code values}, fills in those of every other node. */
  public abstract void simulate(long[] values);

  public final int inputs() {
    return inputs;
  }

  public final int outputCount() {
    return outputs.length;
  }

  /** The literal that drives an output. */
  public final int output(int index) {
    return outputs[index];
  }

  /** A copy of all output literals. */
  public final int[] outputs() {
    return outputs.clone();
  }

  public final int firstGate() {
    return inputs + 1;
  }

  public final boolean isGate(int node) {
    return node > inputs;
  }

  public final int gateCount() {
    return size() - firstGate();
  }

  /** The nodes that some outputs need, with the inputs among them. */
  public final BitSet coneOf(BitSet wanted) {
    BitSet cone = new BitSet();
    wanted.stream().forEach(output -> cone.set(Lit.node(outputs[output])));
    for (int node = cone.length() - 1; isGate(node); node = cone.previousSetBit(node - 1)) {
      for (int i = 0; i < faninCount(node); i++) {
        cone.set(faninNode(node, i));
      }
    }
    return cone;
  }

  /** The inputs that reach one output, by their places. */
  public final BitSet supportOf(int output) {
    BitSet one = new BitSet();
    one.set(output);
    return coneOf(one).get(1, firstGate());
  }
}
