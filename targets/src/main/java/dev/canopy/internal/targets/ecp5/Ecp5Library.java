package dev.canopy.internal.targets.ecp5;

import dev.canopy.internal.netlist.GateGraph;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.format.xaiger.BoxedLogic;
import dev.canopy.internal.targets.CarryLuts;
import dev.canopy.internal.targets.Grade;
import dev.canopy.internal.targets.LibrarySpec;
import dev.canopy.internal.targets.LutLibrary;
import dev.canopy.internal.targets.Surroundings;
import dev.canopy.internal.targets.family.Family;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * The library of one job of {@code abc9} on ECP5, with the delays that its signals will have after
 * routing.
 */
final class Ecp5Library {
  /** The delays of a LUT4's pins in Yosys's library, by which the family is known. */
  private static final List<Integer> YOSYS_PINS = List.of(141, 275, 379, 379);

  /** The flip-flops that a reset is taken to have, since Yosys does not show them. */
  private static final int CONTROLLED = 32;

  private Ecp5Library() {}

  /** Whether a library of Yosys, with {@code wire} on each pin, is this family's. */
  static boolean describes(LibrarySpec spec, double wire) {
    LutLibrary luts = spec.library();
    return luts.k() >= Family.K
        && IntStream.range(0, Family.K)
            .allMatch(rank -> spec.time(luts.delay(Family.K, rank)) == YOSYS_PINS.get(rank) + wire);
  }

  /** Yosys draws a wide LUT as a full tree of multiplexers, whose selects are its first pins. */
  static LibrarySpec library(Grade grade, BoxedLogic logic, int k, int leastWire) {
    int wire = Math.max(leastWire, grade.wire("lut") + grade.spread(Family.USUAL_READERS));
    int[] areas = new int[k + 1];
    int[][] delays = new int[k + 1][];
    for (int size = 0; size <= k; size++) {
      int rank = Math.max(0, size - Family.K);
      areas[size] = size == 0 ? 0 : 1 << rank;
      // A pin that several slots read has a longer wire.
      delays[size] =
          IntStream.range(0, size)
              .map(
                  pin ->
                      pin < rank
                          ? wire
                              - grade.wire("lut")
                              + grade.wire("select")
                              + grade.spread(1 << pin)
                              + grade.cell("select")
                              + pin * grade.cell("laterMux")
                          : wire + grade.spread(1 << rank) + Ecp5Packing.throughLut(rank, grade))
              .toArray();
      // A cut may give way to one with fewer leaves, which must then be no slower.
      for (int pin = 0; pin < size - 1; pin++) {
        delays[size][pin] = Math.max(delays[size][pin], delays[size - 1][pin]);
      }
    }
    return new LibrarySpec(
        LibrarySpec.OF_DEVICE,
        new LutLibrary(areas, delays, k, LutLibrary.PLENTY, 0),
        1,
        1,
        Map.of(),
        Map.of(),
        Map.of(),
        around(grade, logic, wire));
  }

  private static Surroundings around(Grade grade, BoxedLogic logic, int wire) {
    GateGraph gates = logic.design().logic();
    int[] fanouts = new int[gates.size()];
    IntStream.range(gates.firstGate(), gates.size())
        .flatMap(gate -> Arrays.stream(gates.fanins(gate)))
        .forEach(literal -> fanouts[Lit.node(literal)]++);
    IntList arrivals =
        logic.arrivals(
            grade.cell("clockToOut"),
            grade.cell("memoryOut") + grade.wire("fromBlock") - grade.wire("lut"));
    int reset = grade.wire("reset") + grade.cell("resetSetup") + grade.spread(CONTROLLED);
    return new Surroundings(
        IntArrayList.toList(
            IntStream.range(0, gates.inputs())
                .map(source -> arrivals.getInt(source) + grade.spread(fanouts[source + 1] / 2))),
        IntArrayList.toList(
            IntStream.range(0, gates.outputCount())
                .map(sink -> logic.setup(sink) == 0 ? 0 : reset)),
        Surroundings.arcs(
            logic,
            (box, in, out) -> through(grade, box.inputs().get(in), box.outputs().get(out), wire)),
        CarryLuts.NONE);
  }

  /** From a pin of a carry cell, a multiplexer or a LUT RAM to one of its outputs. */
  private static int through(Grade grade, String in, String out, int wire) {
    if (in.equals("CIN")) {
      return out.equals("COUT") ? 2 * grade.cell("carry") : grade.cell("carryToSum");
    }
    return wire
        + (out.equals("COUT")
            ? grade.cell("operand")
            : out.equals("S1") && in.endsWith("0")
                ? grade.cell("operand") + grade.cell("carryToSum")
                : grade.cell("lut"));
  }
}
