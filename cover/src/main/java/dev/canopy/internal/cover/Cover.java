package dev.canopy.internal.cover;

import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.work.Step;
import dev.canopy.internal.targets.Bill;
import dev.canopy.internal.targets.CarryLuts;
import dev.canopy.internal.targets.LutLibrary;
import dev.canopy.internal.targets.PortTimes;
import java.util.Arrays;
import java.util.function.IntFunction;

/** The LUTs of one mapping of a graph: for each root, its leaves. Immutable. */
public final class Cover {
  /** A depth limit that never binds. */
  public static final int NO_LIMIT = PortTimes.NEVER;

  private static final int[] NOT_A_ROOT = {};

  private final Aig aig;
  private final int[][] leaves;
  private final int[] references;
  private int luts;
  private int edges;

  /** Takes the cut of every gate that an output or a taken cut needs. */
  public Cover(Aig aig, IntFunction<int[]> cutOf) {
    this.aig = aig;
    leaves = new int[aig.size()][];
    references = new int[aig.size()];
    Step.NODE.spend(aig.size());
    for (int output : aig.outputs()) {
      references[Lit.node(output)]++;
    }
    for (int node = aig.size() - 1; node >= 0; node--) {
      leaves[node] = NOT_A_ROOT;
      if (aig.isGate(node) && references[node] > 0) {
        leaves[node] = cutOf.apply(node);
        if (leaves[node].length == 0) {
          throw new IllegalStateException("node " + node + " is needed but has no cut");
        }
        luts++;
        edges += leaves[node].length;
        for (int leaf : leaves[node]) {
          references[leaf]++;
        }
      }
    }
  }

  public Aig aig() {
    return aig;
  }

  public boolean isRoot(int node) {
    return leaves[node].length > 0;
  }

  /** The root's leaves, which the caller must not change; empty for any other node. */
  public int[] leaves(int node) {
    return leaves[node];
  }

  /** How many LUTs and outputs read the node. */
  public int references(int node) {
    return references[node];
  }

  public int luts() {
    return luts;
  }

  public int edges() {
    return edges;
  }

  public Bill bill(LutLibrary library) {
    Bill bill = new Bill(library);
    for (int node = aig.firstGate(); node < leaves.length; node++) {
      bill.add(leaves[node].length, isRoot(node) ? 1 : 0);
      int carryLut = library.carryLuts().carryLutOf(leaves[node]);
      bill.addExtra(carryLut != 0 && references[carryLut] == 1 ? -CarryLuts.LUT : 0);
    }
    return bill;
  }

  public int depth() {
    return Arrays.stream(arrivals(PortTimes.within(NO_LIMIT))).max().orElse(0);
  }

  public boolean meets(PortTimes times) {
    return times.areMet(aig, arrivals(times));
  }

  public boolean meets(PortTimes times, LutLibrary library) {
    return times.areMet(aig, arrivals(times, library));
  }

  public int[] arrivals(PortTimes times) {
    return arrivals(times, LutLibrary.plain(LutLibrary.WIDEST));
  }

  /** When each input and each root arrives. */
  public int[] arrivals(PortTimes times, LutLibrary library) {
    int[] arrivals = times.arrivals(aig);
    int[] reads = new int[LutLibrary.WIDEST];
    for (int node = aig.firstGate(); node < leaves.length; node++) {
      for (int i = 0; i < leaves[node].length; i++) {
        reads[i] = arrivals[leaves[node][i]];
      }
      arrivals[node] = library.arrival(reads, leaves[node].length);
    }
    return arrivals;
  }

  /** The latest level that each root may have; {@link #NO_LIMIT} for nodes that are not used. */
  public int[] requiredTimes(int depthLimit) {
    int[] required = new int[leaves.length];
    Arrays.setAll(required, node -> references[node] > 0 ? depthLimit : NO_LIMIT);
    for (int node = leaves.length - 1; node >= aig.firstGate(); node--) {
      for (int leaf : leaves[node]) {
        required[leaf] = Math.min(required[leaf], required[node] - 1);
      }
    }
    return required;
  }
}
