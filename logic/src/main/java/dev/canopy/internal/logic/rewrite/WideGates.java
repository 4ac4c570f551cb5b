package dev.canopy.internal.logic.rewrite;

import dev.canopy.internal.logic.Splitter;
import dev.canopy.internal.logic.Subject;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.GateGraph;
import dev.canopy.internal.netlist.Lit;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import java.util.SplittableRandom;

/** Finds the wide AND and XOR gates in a graph, so that they can be split again in other ways. */
final class WideGates {
  private static final int WIDEST = 256;

  private final Aig aig;
  private final int[] fanouts;
  private final int sharedWidth;
  private final SplittableRandom random;

  private WideGates(Aig aig, int sharedWidth, SplittableRandom random) {
    this.aig = aig;
    this.sharedWidth = sharedWidth;
    this.random = random;
    fanouts = aig.fanoutCounts();
  }

  /**
   * The graph with its wide gates split by a rule. A gate of under {@code sharedWidth} inputs also
   * takes in gates that have other fanouts.
   */
  static Subject split(Aig aig, int sharedWidth, Splitter.Rule rule, Pass.Context context) {
    int[] literals = Lit.tableWithInputs(aig.size(), aig.inputs());
    Subject split =
        Splitter.split(
            new WideGates(aig, sharedWidth, context.random()).collapse(literals),
            rule,
            context.k(),
            context.stop());
    return new Subject(aig, IntArrayList.wrap(literals))
        .movedTo(split.aig(), split.literals().toIntArray());
  }

  private GateGraph collapse(int[] literals) {
    int[][] inputs = new int[aig.size()][];
    boolean[] needed = new boolean[aig.size()];
    for (int output : aig.outputs()) {
      needed[Lit.node(output)] = true;
    }
    for (int node = aig.size() - 1; node >= aig.firstGate(); node--) {
      if (needed[node]) {
        inputs[node] = gather(node, isXor(node));
        for (int input : inputs[node]) {
          needed[Lit.node(input)] = true;
        }
      }
    }
    GateGraph.Builder builder = new GateGraph.Builder(aig.inputs());
    for (int node = aig.firstGate(); node < aig.size(); node++) {
      literals[node] = -2;
      if (needed[node]) {
        int[] reads = Lit.map(literals, inputs[node]);
        literals[node] =
            isXor(node)
                ? builder.xor(reads)
                : builder.and(Arrays.stream(reads).distinct().toArray());
      }
    }
    return builder.build(Lit.map(literals, aig.outputs()));
  }

  /** Whether the node is not(a and b) and not(not a and not b), which is a xor b. */
  private boolean isXor(int node) {
    int x = aig.fanin0(node);
    int y = aig.fanin1(node);
    return Lit.isComplemented(aig.literal0(node) & aig.literal1(node))
        && aig.isGate(x)
        && aig.isGate(y)
        && aig.literal0(x) == Lit.not(aig.literal0(y))
        && aig.literal1(x) == Lit.not(aig.literal1(y));
  }

  private int[] gather(int root, boolean xor) {
    IntArrayList open = IntArrayList.of(Lit.of(root));
    IntArrayList inputs = new IntArrayList();
    for (int expanded = 0; !open.isEmpty(); ) {
      int literal = open.popInt();
      int node = Lit.node(literal);
      boolean sameKind =
          aig.isGate(node) && isXor(node) == xor && (xor || !Lit.isComplemented(literal));
      boolean own = node == root || fanouts[node] <= (xor ? 2 : 1);
      if (sameKind && expanded < (own ? WIDEST : sharedWidth - 1)) {
        int gate = xor ? aig.fanin0(node) : node;
        int first = random.nextInt(2);
        open.push((first == 0 ? aig.literal0(gate) : aig.literal1(gate)) ^ (literal & 1));
        open.push(first == 0 ? aig.literal1(gate) : aig.literal0(gate));
        expanded++;
      } else {
        inputs.add(literal);
      }
    }
    return inputs.toIntArray();
  }
}
