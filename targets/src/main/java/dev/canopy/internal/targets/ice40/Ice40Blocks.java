package dev.canopy.internal.targets.ice40;

import dev.canopy.internal.netlist.Cell;
import dev.canopy.internal.netlist.format.json.RawModule.RawCell;
import dev.canopy.internal.targets.Grade;
import dev.canopy.internal.targets.family.ClockLink;
import dev.canopy.internal.targets.family.PortTiming;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The timing and the clocks of iCE40's cells that stay as they are. As in nextpnr, a multiplier
 * counts as having registers.
 */
final class Ice40Blocks {
  // Picoseconds.
  private static final double FAST_OSCILLATOR = 1e6 / 48;
  private static final double SLOW_OSCILLATOR = 1e8;

  private Ice40Blocks() {}

  static Optional<PortTiming> timing(RawCell cell, String port, Grade grade) {
    String type = cell.type();
    boolean out = cell.direction(port) == Cell.Direction.OUT;
    int setup = grade.wire("toBlock") + grade.cell("controlSetup");
    int farther = grade.wire("fromBlock") - grade.wire("lut");
    if (port.matches("[RW]?CLKN?|CLOCK|(IN|OUT)PUT_CLK|PACKAGE_PIN")
        || (type.startsWith("SB_DFF") && port.equals("C"))) {
      return Optional.of(PortTiming.IDLE).filter(any -> type.startsWith("SB_"));
    }
    if (type.startsWith("SB_RAM40")) {
      String side = port.startsWith("R") ? "R" : "W";
      boolean falling = type.contains("N" + side);
      return Optional.of(
          PortTiming.clocked(
              side + (falling ? "CLKN" : "CLK"),
              falling,
              out ? grade.cell("memoryOut") + farther : setup));
    }
    if (type.startsWith("SB_DFF")) {
      return Optional.of(
          PortTiming.clocked(
              "C",
              type.startsWith("SB_DFFN"),
              out ? grade.cell("clockToOut") : grade.wire("lut") + grade.cell("lut")));
    }
    return switch (type) {
      case "SB_SPRAM256KA" ->
          Optional.of(
              PortTiming.clocked(
                  "CLOCK", false, out ? grade.cell("largeMemoryOut") + farther : setup));
      case "SB_MAC16" ->
          Optional.of(
              PortTiming.clocked(
                  "CLK",
                  cell.isSet("NEG_TRIGGER"),
                  out ? grade.cell("controlSetup") + farther : setup));
      case "SB_GB" ->
          Optional.of(
              PortTiming.of(
                  PortTiming.Role.THROUGH, out ? grade.cell("buffer") : grade.wire("toBuffer")));
      case Ice40.CARRY ->
          Optional.of(
              PortTiming.of(
                  PortTiming.Role.THROUGH,
                  out ? grade.cell("carry") : port.equals("CI") ? 0 : grade.wire("lut")));
      case "SB_IO", "SB_GB_IO" -> pad(cell, port, out ? grade.cell("clockToOut") + farther : setup);
      default -> Optional.empty();
    };
  }

  /** Nothing for a port without a register. */
  private static Optional<PortTiming> pad(RawCell cell, String port, int delay) {
    int mode = cell.number("PIN_TYPE", 0);
    boolean registered =
        switch (port) {
          case "D_IN_0" -> (mode & 1) == 0;
          case "D_OUT_0", "D_OUT_1" -> (mode & 0xC) != 0x8;
          case "OUTPUT_ENABLE" -> (mode & 0x30) == 0x30;
          case "D_IN_1", "CLOCK_ENABLE" -> true;
          default -> false;
        };
    boolean inward =
        port.startsWith("D_IN") || (port.equals("CLOCK_ENABLE") && cell.signal("OUTPUT_CLK") < 0);
    return registered
        ? Optional.of(
            PortTiming.clocked(
                inward ? "INPUT_CLK" : "OUTPUT_CLK",
                port.endsWith("_1") != cell.isSet("NEG_TRIGGER"),
                delay))
        : Optional.empty();
  }

  static List<ClockLink> clocks(RawCell cell) {
    if (cell.type().startsWith("SB_PLL40")) {
      String input = cell.type().endsWith("PAD") ? "PACKAGEPIN" : "REFERENCECLK";
      return cell.outputs().stream()
          .filter(port -> port.startsWith("PLLOUT"))
          .sorted()
          .map(
              port ->
                  cell.type().equals("SB_PLL40_2_PAD") && port.endsWith("A")
                      ? ClockLink.buffer(port, input)
                      : new ClockLink(port, input, ratio(cell, port)))
          .toList();
    }
    return switch (cell.type()) {
      case "SB_GB" ->
          List.of(ClockLink.buffer("GLOBAL_BUFFER_OUTPUT", "USER_SIGNAL_TO_GLOBAL_BUFFER"));
      case "SB_IO", "SB_GB_IO" ->
          Stream.of("GLOBAL_BUFFER_OUTPUT", "D_IN_0")
              .limit(1 + (cell.number("PIN_TYPE", 0) & 1))
              .map(port -> ClockLink.buffer(port, "PACKAGE_PIN"))
              .toList();
      case "SB_HFOSC" ->
          List.of(
              new ClockLink(
                  "CLKHF",
                  "",
                  FAST_OSCILLATOR
                      * (1
                          << Math.max(
                              0,
                              List.of("0b00", "0b01", "0b10", "0b11")
                                  .indexOf(cell.word("CLKHF_DIV", ""))))));
      case "SB_LFOSC" -> List.of(new ClockLink("CLKLF", "", SLOW_OSCILLATOR));
      default -> List.of();
    };
  }

  /**
   * The period at an output of a PLL over that of its reference, as Lattice's guide to the PLL has
   * it.
   */
  private static double ratio(RawCell pll, String port) {
    double shift =
        switch (pll.number("SHIFTREG_DIV_MODE", 0)) {
          case 1 -> 7;
          case 3 -> 5;
          default -> 4;
        };
    double feedback =
        switch (pll.word("FEEDBACK_PATH", "SIMPLE")) {
          case "SIMPLE" -> 1 << (pll.number("DIVQ", 0) & 7);
          case "PHASE_AND_DELAY" -> 1 / shift;
          case "EXTERNAL" -> 1.0 / Math.max(1, pll.number("EXTERNAL_DIVIDE_FACTOR", 1));
          default -> 1;
        };
    String select =
        pll.word(
            "PLLOUT_SELECT"
                + (port.matches(".*(CORE|GLOBAL)[AB]")
                    ? "_PORT" + port.substring(port.length() - 1)
                    : ""),
            "GENCLK");
    return (pll.number("DIVR", 0) + 1.0)
        / (pll.number("DIVF", 0) + 1.0)
        * feedback
        * (select.startsWith("SHIFTREG") ? shift : select.equals("GENCLK_HALF") ? 2 : 1);
  }
}
