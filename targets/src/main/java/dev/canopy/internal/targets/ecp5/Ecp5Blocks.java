package dev.canopy.internal.targets.ecp5;

import dev.canopy.internal.netlist.Cell;
import dev.canopy.internal.netlist.format.json.RawModule.RawCell;
import dev.canopy.internal.targets.Grade;
import dev.canopy.internal.targets.family.ClockLink;
import dev.canopy.internal.targets.family.PortTiming;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** The timing and the clocks of ECP5's cells that stay as they are. */
final class Ecp5Blocks {
  static final String LUT_RAM = "TRELLIS_DPR16X4";

  /** The period of the oscillator before its divider, in picoseconds. */
  private static final double OSCILLATOR = 1e6 / 310;

  private static final List<String> PLL_OUTPUTS = List.of("CLKOP", "CLKOS", "CLKOS2", "CLKOS3");

  private Ecp5Blocks() {}

  static Optional<PortTiming> timing(RawCell cell, String port, Grade grade) {
    boolean out = cell.direction(port) == Cell.Direction.OUT;
    int wire = grade.wire("lut");
    int setup = grade.wire("toBlock") + grade.cell("memorySetup");
    int farther = grade.wire("fromBlock") - wire;
    boolean clock = port.matches("CLK\\w?|WCK");
    PortTiming timing =
        switch (cell.type()) {
          case "DP16KD", "PDPW16KD" -> {
            boolean simple = cell.type().startsWith("P");
            String side =
                simple
                    ? port.matches("(ADR|CER|OCER|CSR|DO|RST)\\d*") ? "R" : "W"
                    : port.replaceAll("\\d", "").endsWith("A") ? "A" : "B";
            boolean registered =
                cell.word(simple ? "REGMODE" : "REGMODE_" + side, "NOREG").equals("OUTREG");
            // In its widest mode, side B reads all the data and side A writes it.
            String by =
                !simple && cell.number("DATA_WIDTH_A", 0) == 36 && port.matches("D[IO].*")
                    ? out ? "B" : "A"
                    : side;
            yield clock
                ? PortTiming.IDLE
                : PortTiming.clocked(
                    "CLK" + by,
                    cell.word("CLK" + by + "MUX", "").equals("INV"),
                    out ? grade.cell(registered ? "registeredOut" : "memoryOut") + farther : setup);
          }
          case LUT_RAM ->
              clock
                  ? PortTiming.IDLE
                  : out || port.equals("RAD")
                      ? PortTiming.of(PortTiming.Role.THROUGH, out ? grade.cell("lut") : wire)
                      : PortTiming.clocked(
                          "WCK",
                          cell.word("WCKMUX", "").equals("INV"),
                          wire + (port.equals("WRE") ? grade.cell("resetSetup") : 0));
          case "MULT18X18D" ->
              clock ? PortTiming.IDLE : multiplier(cell, out, grade, setup, farther);
          case Ecp5.FLIP_FLOP ->
              clock
                  ? PortTiming.IDLE
                  : PortTiming.clocked(
                      "CLK",
                      cell.word("CLKMUX", "").equals("INV"),
                      out ? grade.cell("clockToOut") : wire);
          case Ecp5.FIRST_MUX, Ecp5.LATER_MUX ->
              PortTiming.of(
                  PortTiming.Role.THROUGH,
                  out ? grade.cell("firstMux") : port.matches("C0|SD") ? grade.wire("select") : 0);
          case Ecp5.CARRY ->
              PortTiming.of(
                  PortTiming.Role.THROUGH,
                  port.equals("COUT")
                      ? 2 * grade.cell("carry")
                      : out ? grade.cell("carryToSum") : port.equals("CIN") ? 0 : wire);
          default -> null;
        };
    return Optional.ofNullable(timing);
  }

  /** As in nextpnr, one with any register goes by its first clock. */
  private static PortTiming multiplier(
      RawCell cell, boolean out, Grade grade, int setup, int farther) {
    Predicate<String> has =
        register -> !cell.word("REG_" + register + "_CLK", "NONE").equals("NONE");
    int delay = grade.cell("multiplier");
    if (Stream.of("INPUTA", "INPUTB", "PIPELINE", "OUTPUT").noneMatch(has)) {
      return PortTiming.of(PortTiming.Role.THROUGH, out ? delay + farther : grade.wire("toBlock"));
    }
    return PortTiming.clocked(
        "CLK0",
        false,
        out
            ? farther + (has.test("OUTPUT") ? grade.cell("registeredOut") : delay)
            : setup + (has.test("INPUTA") && has.test("INPUTB") ? 0 : delay));
  }

  static List<ClockLink> clocks(RawCell cell) {
    return switch (cell.type()) {
      case "DCCA" -> List.of(ClockLink.buffer("CLKO", "CLKI"));
      case "ECLKSYNCB" -> List.of(ClockLink.buffer("ECLKO", "ECLKI"));
      case "TRELLIS_IO", "BB" -> List.of(ClockLink.buffer("O", "B"));
      case "IB" -> List.of(ClockLink.buffer("O", "I"));
      case "CLKDIVF" ->
          List.of(new ClockLink("CDIVX", "CLKI", cell.word("DIV", "2.0").equals("3.5") ? 3.5 : 2));
      case "OSCG" -> List.of(new ClockLink("OSC", "", OSCILLATOR * divider(cell, "DIV", 128)));
      case "EHXPLLL" -> {
        String feedback = cell.word("FEEDBK_PATH", "CLKOP").replace("INT_", "CLK");
        double oscillator =
            divider(cell, "CLKI_DIV", 1)
                / divider(cell, "CLKFB_DIV", 1)
                / divider(cell, feedback + "_DIV", 1);
        yield PLL_OUTPUTS.stream()
            .filter(any -> PLL_OUTPUTS.contains(feedback))
            .map(port -> new ClockLink(port, "CLKI", oscillator * divider(cell, port + "_DIV", 1)))
            .toList();
      }
      default -> List.of();
    };
  }

  private static double divider(RawCell cell, String parameter, int otherwise) {
    return Math.max(1, cell.number(parameter, otherwise));
  }
}
