package dev.canopy.internal.engine;

import dev.canopy.internal.logic.sat.MergeGuard;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.AigBuilder;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.restructure.ChoiceGraph;
import dev.canopy.internal.restructure.Tools;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;

/** Finds which of the user's nets a restructured network still computes, by proof. */
final class NameRecovery {
  private NameRecovery() {}

  /** The mapping with literals for as many of the subject's nodes as are proved before a stop. */
  static Mapping recover(Aig subject, Mapping mapping, Tools tools, BooleanSupplier stop) {
    LutNetwork network = mapping.network();
    AigBuilder builder = new AigBuilder(subject.inputs(), 2 * subject.gateCount());
    int[] own = builder.append(subject);
    int[] luts = tools.structures().decompose(network, builder, new SplittableRandom(1));
    int[] representatives =
        ChoiceGraph.sweep(builder.buildAll(new int[0]), 0, MergeGuard.none(), tools, stop)
            .representatives();
    int[] lutOf = new int[representatives.length];
    Arrays.fill(lutOf, -2);
    for (int lut = network.size() - 1; lut >= 0; lut--) {
      int literal = Lit.map(representatives, luts[lut]);
      lutOf[Lit.node(literal)] = Lit.of(lut, Lit.isComplemented(literal));
    }
    return new Mapping(network, IntArrayList.wrap(Lit.map(lutOf, Lit.map(representatives, own))));
  }
}
