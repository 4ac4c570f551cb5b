package dev.canopy.internal.memories;

import dev.canopy.internal.netlist.Annotation;
import dev.canopy.internal.netlist.Cell;
import dev.canopy.internal.netlist.Truth;
import dev.canopy.internal.netlist.state.Control;
import dev.canopy.internal.targets.Memory;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * An {@code SB_RAM40_4K} that is only read. It has 256 rows of 16 bits. With narrower words the low
 * 8 bits of the address choose the row, and the others one of the neighbouring bits that a pin
 * stands for.
 *
 * @param control its clock and enable
 */
record Ice40Ram(int width, Control control) {
  static final int DATA_PINS = 16;

  private static final int ADDRESS_PINS = 11;
  private static final int ROWS = 256;
  private static final int ROWS_PER_PARAMETER = 16;

  /** The pin that has one bit of a word. */
  int dataPin(int bit) {
    int spacing = DATA_PINS / width;
    return bit * spacing + Math.max(0, spacing / 2 - 1);
  }

  /**
   * The cell.
   *
   * @param data a net for each of the {@link #DATA_PINS}
   * @param contents for each bit of a word, its function of the address
   * @param constants gives the net of each constant
   */
  Cell cell(
      String name,
      List<String> address,
      List<String> data,
      List<long[]> contents,
      Function<Boolean, String> constants) {
    Control.Signal clock = control.clock().orElseThrow();
    List<Cell.Pin> pins = new ArrayList<>();
    BiConsumer<String, String> input =
        (port, net) -> pins.add(new Cell.Pin(port, net, Cell.Direction.IN));
    for (int pin = 0; pin < ADDRESS_PINS; pin++) {
      input.accept(
          "RADDR[" + pin + "]", pin < address.size() ? address.get(pin) : constants.apply(false));
    }
    input.accept(clock.low() ? "RCLKN" : "RCLK", clock.net());
    input.accept(
        "RCLKE", control.enable().map(Control.Signal::net).orElseGet(() -> constants.apply(true)));
    input.accept("RE", constants.apply(true));
    // On 8k parts, nextpnr before 0.6 inverts the write clock in the place of the read clock.
    Stream.of(clock.low() ? "WCLKN" : "WCLK", "WCLKE", "WE")
        .forEach(port -> input.accept(port, constants.apply(false)));
    for (int pin = 0; pin < DATA_PINS; pin++) {
      pins.add(new Cell.Pin("RDATA[" + pin + "]", data.get(pin), Cell.Direction.OUT));
    }
    List<Annotation> notes = new ArrayList<>();
    notes.add(new Annotation(".cname", name, ""));
    notes.add(new Annotation(".attr", Cell.ROM_ATTRIBUTE, "1"));
    String mode =
        List.of("00", "01", "10", "11").get(Integer.numberOfTrailingZeros(DATA_PINS / width));
    Stream.of("READ_MODE", "WRITE_MODE")
        .forEach(parameter -> notes.add(new Annotation(".param", parameter, mode)));
    for (int part = 0; part < ROWS / ROWS_PER_PARAMETER; part++) {
      notes.add(
          new Annotation(
              ".param",
              String.format(Locale.ROOT, "INIT_%X", part),
              rows(part, address.size(), contents)));
    }
    return new Cell(".subckt", Memory.CELL + (clock.low() ? "NRNW" : ""), pins, notes);
  }

  /** One parameter's bits, the highest first. */
  private String rows(int part, int addressBits, List<long[]> contents) {
    int spacing = DATA_PINS / width;
    StringBuilder bits = new StringBuilder();
    for (int place = ROWS_PER_PARAMETER * DATA_PINS - 1; place >= 0; place--) {
      int bit = place % DATA_PINS / spacing;
      int address = place % spacing * ROWS + part * ROWS_PER_PARAMETER + place / DATA_PINS;
      bits.append(
          bit < contents.size()
                  && address >> addressBits == 0
                  && Truth.bit(contents.get(bit), address)
              ? '1'
              : '0');
    }
    return bits.toString();
  }
}
