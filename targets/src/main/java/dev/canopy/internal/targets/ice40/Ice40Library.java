package dev.canopy.internal.targets.ice40;

import dev.canopy.internal.netlist.Cell;
import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.GateGraph;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.Shell;
import dev.canopy.internal.netlist.format.xaiger.BoxedLogic;
import dev.canopy.internal.targets.CarryLuts;
import dev.canopy.internal.targets.Grade;
import dev.canopy.internal.targets.LibrarySpec;
import dev.canopy.internal.targets.LutLibrary;
import dev.canopy.internal.targets.Surroundings;
import dev.canopy.internal.targets.TimingAnalysis;
import dev.canopy.internal.targets.family.Family;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.TreeMap;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The library of one design on iCE40, with the delays that its signals will have after routing. */
public final class Ice40Library {
  /** The flip-flops that an enable or a reset is taken to have, since Yosys does not show them. */
  private static final int CONTROLLED = 32;

  /** What a sink leads to, other than a carry or a LUT. */
  enum End {
    NONE,
    DATA,
    MEMORY,
    RESET,
    /** Yosys does not tell a flip-flop's enable from a port of the module. */
    ENABLE_OR_PORT;

    int wire(Grade grade) {
      return switch (this) {
        case NONE, DATA -> 0;
        case MEMORY -> grade.wire("toBlock");
        case RESET -> grade.wire("reset") + grade.spread(CONTROLLED);
        case ENABLE_OR_PORT -> grade.wire("enable") + grade.spread(CONTROLLED);
      };
    }
  }

  private final Grade grade;
  private final Design design;
  private final Map<String, Integer> sources = new HashMap<>();
  private final Map<String, Integer> sinks = new HashMap<>();

  /** For each sink, the slowest kind of pin that it reaches, and the number of all that read it. */
  private final End[] ends;

  private final int[] pins;

  private Ice40Library(Grade grade, Design design) {
    this.grade = grade;
    this.design = design;
    design.shell().sources().forEach(net -> sources.put(net, sources.size()));
    design.shell().sinks().forEach(net -> sinks.put(net, sinks.size()));
    ends = new End[sinks.size()];
    Arrays.fill(ends, End.NONE);
    pins = new int[ends.length];
    design.shell().outputs().forEach(net -> reach(net, End.ENABLE_OR_PORT));
  }

  /** Whether a design has cells of this family. */
  public static boolean hasCells(Shell shell) {
    return shell.cells().stream()
        .anyMatch(cell -> cell.model().startsWith("SB_") || CellTimes.isCarry(cell));
  }

  /** For a design whose cells go by their names. */
  public static LibrarySpec library(Grade grade, Design design) {
    Ice40Library device = new Ice40Library(grade, design);
    for (Cell cell : design.shell().cells()) {
      cell.pins()
          .forEach(
              pin ->
                  device.reach(
                      pin.net(),
                      pin.direction() == Cell.Direction.OUT
                          ? End.NONE
                          : CellTimes.end(cell, pin.port())));
    }
    design.shell().latches().forEach(latch -> device.reach(latch.input(), End.DATA));
    return device.routed(new CellTimes(grade, device.sources, device.sinks).of(design.shell()), 0);
  }

  /**
   * For logic from {@code abc9}, where only its setup time says what a pin is. No pin gets less
   * than {@code wire}.
   */
  public static LibrarySpec library(Grade grade, BoxedLogic logic, int wire) {
    Ice40Library device = new Ice40Library(grade, logic.design());
    for (Cell cell : logic.design().shell().writtenCells()) {
      for (Cell.Pin pin : cell.pins()) {
        int setup =
            pin.direction() == Cell.Direction.IN
                ? logic.setup(device.sinks.getOrDefault(pin.net(), 0))
                : 0;
        device.reach(
            pin.net(),
            cell.model().contains("SB_DFF")
                ? CellTimes.end(cell, pin.port())
                : setup == 0
                    ? End.NONE
                    : setup == grade.cell("dataSetup")
                        ? End.DATA
                        : setup == grade.cell("yosysResetSetup") ? End.RESET : End.MEMORY);
      }
    }
    return device.routed(
        Surroundings.of(
            logic, logic.arrivals(grade.cell("clockToOut"), grade.cell("memoryOut")), time -> time),
        wire);
  }

  private void reach(String net, End end) {
    Integer sink = sinks.get(net);
    if (sink != null) {
      pins[sink]++;
      ends[sink] = end.compareTo(ends[sink]) > 0 ? end : ends[sink];
    }
  }

  private LibrarySpec routed(Surroundings cells, int leastWire) {
    int wire = Math.max(leastWire, grade.wire("lut") + grade.spread(Family.USUAL_READERS));
    int[][] delays = new int[Ice40.K + 1][];
    Arrays.setAll(
        delays,
        size -> IntStream.range(0, size).map(rank -> grade.cell("pin" + rank) + wire).toArray());
    int[] areas =
        IntStream.rangeClosed(0, Ice40.K).map(size -> size == 0 ? 0 : CarryLuts.LUT).toArray();
    return new LibrarySpec(
        LibrarySpec.OF_DEVICE,
        new LutLibrary(areas, delays, Ice40.K, LutLibrary.PLENTY, 0),
        1.0 / CarryLuts.LUT,
        1,
        Map.of(),
        Map.of(),
        Map.of(),
        withWires(cells, wire));
  }

  private Surroundings withWires(Surroundings cells, int wire) {
    GateGraph logic = design.logic();
    int[] fanouts = new int[logic.size()];
    IntStream.range(logic.firstGate(), logic.size())
        .flatMap(gate -> Arrays.stream(logic.fanins(gate)))
        .forEach(literal -> fanouts[Lit.node(literal)]++);
    IntUnaryOperator spread = source -> grade.spread(fanouts[source + 1] / 2);
    int toSum = grade.cell("carryToLut") + grade.cell("carryToTile") / 2;
    IntSet carries = new IntOpenHashSet();
    carryCells().forEach(cell -> source(cell, "CO").ifPresent(node -> carries.add(Lit.of(node))));
    List<TimingAnalysis.Arc> arcs = new ArrayList<>();
    for (TimingAnalysis.Arc arc : cells.arcs()) {
      boolean fromCarry = carries.contains(logic.output(arc.sink()));
      boolean toCarry = carries.contains(Lit.of(arc.source() + 1));
      int before = !fromCarry ? wire : toCarry ? 0 : toSum;
      // A carry leaves its chain through a LUT that the placer adds.
      int after =
          spread.applyAsInt(arc.source())
              + (toCarry && fanouts[arc.source() + 1] > 0 ? toSum + grade.cell("pin0") : 0);
      arcs.add(new TimingAnalysis.Arc(arc.sink(), arc.source(), before + arc.delay() + after));
    }
    return new Surroundings(
        IntArrayList.toList(
            IntStream.range(0, logic.inputs())
                .map(source -> cells.arrival(source) + spread.applyAsInt(source))),
        IntArrayList.toList(
            IntStream.range(0, ends.length)
                .map(sink -> cells.setup(sink) + ends[sink].wire(grade))),
        arcs,
        carryLuts());
  }

  private CarryLuts carryLuts() {
    Map<Integer, IntList> mates = new TreeMap<>();
    carryCells()
        .forEach(cell -> source(cell, "O").ifPresent(node -> mates.put(node, operands(cell))));
    BitSet registered = new BitSet();
    IntStream.range(0, ends.length)
        .filter(sink -> ends[sink] == End.DATA && pins[sink] == 1)
        .forEach(registered::set);
    return new CarryLuts(mates, registered);
  }

  private Stream<Cell> carryCells() {
    return design.shell().cells().stream().filter(CellTimes::isCarry);
  }

  private OptionalInt source(Cell cell, String port) {
    return cell.pins().stream()
        .filter(pin -> pin.port().equals(port) && sources.containsKey(pin.net()))
        .mapToInt(pin -> sources.getOrDefault(pin.net(), 0) + 1)
        .findFirst();
  }

  /** The inputs of the logic that a carry reads with no LUT in between. */
  private IntList operands(Cell carry) {
    return IntArrayList.toList(
        carry.pins().stream()
            .filter(pin -> pin.port().matches("A|B") && sinks.containsKey(pin.net()))
            .mapToInt(pin -> design.logic().output(sinks.getOrDefault(pin.net(), 0)))
            .filter(
                literal ->
                    !Lit.isComplemented(literal) && !design.logic().isGate(Lit.node(literal)))
            .map(Lit::node));
  }
}
