package dev.canopy.internal.targets.ice40;

import dev.canopy.internal.netlist.Cell;
import dev.canopy.internal.netlist.Shell;
import dev.canopy.internal.targets.CarryLuts;
import dev.canopy.internal.targets.Grade;
import dev.canopy.internal.targets.Surroundings;
import dev.canopy.internal.targets.TimingAnalysis;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** The times of iCE40's cells before routing, for a design that names them. */
final class CellTimes {
  private final Grade grade;
  private final Map<String, Integer> sources;
  private final Map<String, Integer> sinks;
  private final int[] arrivals;
  private final int[] setups;
  private final List<TimingAnalysis.Arc> arcs = new ArrayList<>();

  CellTimes(Grade grade, Map<String, Integer> sources, Map<String, Integer> sinks) {
    this.grade = grade;
    this.sources = sources;
    this.sinks = sinks;
    arrivals = new int[sources.size()];
    setups = new int[sinks.size()];
  }

  /** A carry by itself, or in the wrapper that Yosys puts around it and its sum. */
  static boolean isCarry(Cell cell) {
    return cell.model().contains("ICE40_CARRY_WRAPPER") || cell.model().endsWith("SB_CARRY");
  }

  private static boolean isLut(Cell cell) {
    return cell.model().equals("SB_LUT4") || cell.model().equals("$lut");
  }

  private static boolean isMemory(Cell cell) {
    return cell.model().startsWith("SB_RAM") || cell.model().startsWith("SB_SPRAM");
  }

  /** What an input of a cell is. A clock is no end of a path. */
  static Ice40Library.End end(Cell cell, String port) {
    if (isCarry(cell) || isLut(cell) || port.matches("C|[RW]CLKN?|CLOCK")) {
      return Ice40Library.End.NONE;
    }
    if (cell.model().contains("DFF")) {
      return port.equals("D")
          ? Ice40Library.End.DATA
          : port.equals("E")
              ? Ice40Library.End.ENABLE_OR_PORT
              : port.equals("Q") ? Ice40Library.End.NONE : Ice40Library.End.RESET;
    }
    return isMemory(cell) ? Ice40Library.End.MEMORY : Ice40Library.End.ENABLE_OR_PORT;
  }

  Surroundings of(Shell shell) {
    shell.latches().forEach(latch -> arrive(latch.output(), grade.cell("clockToOut")));
    for (Cell cell : shell.cells()) {
      for (Cell.Pin pin : cell.pins()) {
        if (pin.direction() != Cell.Direction.OUT) {
          setUp(pin.net(), end(cell, pin.port()));
        } else if (isCarry(cell) || isLut(cell)) {
          cell.pins().forEach(from -> join(cell, from, pin));
        } else {
          arrive(pin.net(), isMemory(cell) ? grade.cell("memoryOut") : grade.cell("clockToOut"));
        }
      }
    }
    return new Surroundings(
        IntArrayList.wrap(arrivals), IntArrayList.wrap(setups), arcs, CarryLuts.NONE);
  }

  private void arrive(String net, int time) {
    Integer source = sources.get(net);
    if (source != null) {
      arrivals[source] = time;
    }
  }

  private void setUp(String net, Ice40Library.End end) {
    Integer sink = sinks.get(net);
    if (sink != null) {
      setups[sink] =
          Math.max(
              setups[sink],
              switch (end) {
                case DATA -> grade.cell("dataSetup");
                case RESET, MEMORY, ENABLE_OR_PORT -> grade.cell("controlSetup");
                case NONE -> 0;
              });
    }
  }

  private void join(Cell cell, Cell.Pin from, Cell.Pin to) {
    Integer sink = sinks.get(from.net());
    Integer source = sources.get(to.net());
    int delay = to.port().equals("CO") ? toCarry(cell, from.port()) : toLut(from.port());
    if (from.direction() != Cell.Direction.OUT && sink != null && source != null && delay > 0) {
      arcs.add(new TimingAnalysis.Arc(sink, source, delay));
    }
  }

  private int toCarry(Cell cell, String port) {
    boolean bare = cell.model().equals("SB_CARRY");
    return port.equals("CI")
        ? grade.cell("carry")
        : port.equals(bare ? "I0" : "A")
            ? grade.cell("firstOperand")
            : port.equals(bare ? "I1" : "B") ? grade.cell("secondOperand") : 0;
  }

  private int toLut(String port) {
    return grade.cell(
        "pin"
            + switch (port) {
              case "I0", "A[0]" -> 3;
              case "I1", "A[1]", "A" -> 2;
              case "I2", "A[2]", "B" -> 1;
              default -> 0;
            });
  }
}
