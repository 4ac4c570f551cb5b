package dev.canopy.internal.optimize.remap;

import dev.canopy.internal.netlist.circuit.Circuit;
import dev.canopy.internal.targets.LutLibrary;
import dev.canopy.internal.targets.family.Family;
import dev.canopy.internal.targets.timing.Criticality;
import java.util.BitSet;
import java.util.Comparator;

/** Chooses the LUTs to map again. */
public final class Windows {
  /** Beyond so many readers, a node does not lead a window on to them. */
  private static final int MOST_READERS = 6;

  private Windows() {}

  public static BitSet all(Circuit circuit) {
    BitSet luts = new BitSet();
    circuit.luts().forEach(luts::set);
    return luts;
  }

  /** Some nodes' own, and those within so many steps of them while they are at most so many. */
  public static BitSet around(Circuit circuit, BitSet seeds, int reach, int most) {
    BitSet near = (BitSet) seeds.clone();
    for (int step = 0; step < reach && (step == 0 || near.cardinality() < most / 2); step++) {
      BitSet wider = (BitSet) near.clone();
      for (int node = circuit.firstGate(); node < circuit.size(); node++) {
        for (int fanin : circuit.fanins(node)) {
          if (near.get(node) && circuit.isLut(fanin)) {
            wider.set(fanin);
          } else if (near.get(fanin)
              && circuit.isGate(fanin)
              && (circuit.uses(fanin) <= MOST_READERS || seeds.get(fanin))
              && circuit.isLut(node)) {
            wider.set(node);
          }
        }
      }
      near = wider;
    }
    near.and(all(circuit));
    return near;
  }

  /** At most so many of those whose paths cost at least so much, the dearest first. */
  public static BitSet critical(Circuit circuit, Criticality criticality, double least, int most) {
    BitSet luts = new BitSet();
    circuit
        .luts()
        .filter(lut -> criticality.through(lut) >= least)
        .boxed()
        .sorted(Comparator.comparingDouble(lut -> -criticality.through(lut)))
        .limit(most)
        .forEach(luts::set);
    return luts;
  }

  /** Without the copies, and the wide LUTs that a library would not give back. */
  static BitSet mappable(BitSet luts, Circuit circuit, Family family, LutLibrary library) {
    BitSet free = new BitSet();
    luts.stream()
        .filter(
            lut -> {
              int width = circuit.fanins(lut).length;
              return !circuit.isCopy(lut)
                  && width <= library.k()
                  && family.area(circuit.table(lut), width) >= library.area(width);
            })
        .forEach(free::set);
    return free;
  }
}
