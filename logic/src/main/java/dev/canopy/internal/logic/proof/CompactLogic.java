package dev.canopy.internal.logic.proof;

import dev.canopy.internal.logic.Cone;
import dev.canopy.internal.logic.Splitter;
import dev.canopy.internal.logic.Subject;
import dev.canopy.internal.logic.rewrite.Structures;
import dev.canopy.internal.logic.tables.TruthTables;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.AigBuilder;
import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.Lit;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import java.util.Arrays;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * A design's logic with each small table rebuilt compactly. The rows of a LUT make hundreds of
 * gates that are almost always 0, and a sweep would spend its time telling those apart.
 */
final class CompactLogic {
  private static final int MOST_LEAVES = 8;
  private static final int MOST_GATES = 1000;

  /** More gates on few inputs are compared by their truth tables. */
  private static final int LARGEST_SWEPT = 500_000;

  private CompactLogic() {}

  static Aig of(Design design) {
    Subject subject = Splitter.split(design.logic(), Splitter.Rule.BALANCED, 2);
    Aig aig = subject.aig();
    if (aig.gateCount() > LARGEST_SWEPT && TruthTables.fit(aig)) {
      return aig;
    }
    BitSet named = new BitSet();
    design.nets().stream()
        .mapToInt(net -> subject.literalOf(net.literal()))
        .filter(literal -> literal >= 0)
        .forEach(literal -> named.set(Lit.node(literal)));
    Cone cone = new Cone(aig);
    Structures structures = new Structures();
    AigBuilder builder = new AigBuilder(aig.inputs(), aig.gateCount());
    int[] literals = Lit.tableWithInputs(aig.size(), aig.inputs());
    for (int node = aig.firstGate(); node < aig.size(); node++) {
      literals[node] =
          builder.and(Lit.map(literals, aig.literal0(node)), Lit.map(literals, aig.literal1(node)));
      int[] leaves = named.get(node) ? tableInputs(aig, named, node) : null;
      if (leaves != null && cone.collect(node, leaves).size() > 2 * leaves.length) {
        Aig structure = structures.of(cone.table(leaves), leaves.length).get(0);
        literals[node] =
            Structures.instantiate(
                structure, Arrays.stream(leaves).map(leaf -> literals[leaf]).toArray(), builder);
      }
    }
    return builder.build(Lit.map(literals, aig.outputs()));
  }

  /** The nearest named nets and inputs below a gate; null if they are many or far. */
  private static int @Nullable [] tableInputs(Aig aig, BitSet named, int root) {
    IntArrayList leaves = new IntArrayList();
    IntOpenHashSet seen = new IntOpenHashSet();
    IntArrayList open = IntArrayList.of(aig.fanin0(root), aig.fanin1(root));
    while (!open.isEmpty()) {
      int node = open.popInt();
      if (!seen.add(node)) {
        continue;
      }
      if (named.get(node) || !aig.isGate(node)) {
        leaves.add(node);
      } else {
        open.push(aig.fanin0(node));
        open.push(aig.fanin1(node));
      }
      if (leaves.size() > MOST_LEAVES || seen.size() > MOST_GATES) {
        return null;
      }
    }
    return leaves.toIntArray();
  }
}
