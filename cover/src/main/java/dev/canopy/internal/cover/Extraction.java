package dev.canopy.internal.cover;

import dev.canopy.internal.logic.Cone;
import dev.canopy.internal.logic.Subject;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.AigBuilder;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.LutNetworkBuilder;
import dev.canopy.internal.netlist.work.Step;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.Arrays;

/** Turns a cover into a LUT network, or into the one structure that it uses of a choice graph. */
public final class Extraction {
  private Extraction() {}

  /** The cover's LUT network. */
  public static LutNetwork network(Cover cover) {
    LutNetwork all = everyLut(cover, new int[cover.aig().size()]);
    return all.pruned(new int[all.size()]);
  }

  /**
   * The cover's LUTs, with those that folding has left unused.
   *
   * @param built receives the network's literal for each node of the graph, or a negative number
   */
  public static LutNetwork everyLut(Cover cover, int[] built) {
    Aig aig = cover.aig();
    Cone cone = new Cone(aig);
    LutNetworkBuilder builder = new LutNetworkBuilder(aig.inputs());
    Arrays.setAll(built, Lit::of);
    for (int node = aig.firstGate(); node < aig.size(); node++) {
      int[] leaves = cover.leaves(node);
      built[node] = -2;
      if (cover.isRoot(node)) {
        cone.collect(node, leaves);
        Step.TABLE.spend(1);
        int[] reads = new int[leaves.length];
        for (int i = 0; i < reads.length; i++) {
          reads[i] = built[leaves[i]];
        }
        built[node] = builder.add(reads, cone.table(leaves));
      }
    }
    return builder.buildAll(Lit.map(built, aig.outputs()));
  }

  /** The gates that a cover of the subject's choice graph uses, as a graph without choices. */
  public static Subject structure(Subject subject, Cover cover) {
    Aig aig = cover.aig();
    Cone cone = new Cone(aig);
    AigBuilder builder = new AigBuilder(aig.inputs(), 4 * cover.luts());
    int[] built = Lit.tableWithInputs(aig.size(), aig.inputs());
    Arrays.fill(built, aig.firstGate(), aig.size(), -2);
    int[] local = built.clone();
    for (int root = aig.firstGate(); root < aig.size(); root++) {
      if (cover.isRoot(root)) {
        for (int leaf : cover.leaves(root)) {
          local[leaf] = built[leaf];
        }
        IntList gates = cone.collect(root, cover.leaves(root));
        for (int i = 0; i < gates.size(); i++) {
          int node = gates.getInt(i);
          int gate = Lit.node(cone.member(node));
          local[node] =
              builder.and(Lit.map(local, aig.literal0(gate)), Lit.map(local, aig.literal1(gate)))
                  ^ (cone.member(node) & 1);
          built[node] = built[node] < 0 ? local[node] : built[node];
        }
      }
    }
    Subject packed = Subject.of(builder, Lit.map(built, aig.outputs()), built);
    return subject.movedTo(packed.aig(), packed.literals().toIntArray());
  }
}
