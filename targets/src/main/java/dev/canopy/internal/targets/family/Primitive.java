package dev.canopy.internal.targets.family;

import dev.canopy.internal.netlist.Cell;
import dev.canopy.internal.netlist.circuit.State;
import dev.canopy.internal.netlist.format.json.RawModule;
import dev.canopy.internal.netlist.state.Control;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A part of a cell, in terms that all families share. Its signals are those of a {@link RawModule}.
 */
public sealed interface Primitive {
  IntStream inputs();

  IntStream outputs();

  /**
   * A function of up to six signals.
   *
   * @param joins whether it is a multiplexer between two LUTs, which must stand beside it; its
   *     select is the first signal
   */
  record Lut(int output, IntList reads, long table, boolean joins) implements Primitive {
    @Override
    public IntStream inputs() {
      return reads.intStream();
    }

    /** As a cell. {@code open} is what a pin has in the place of a constant. */
    public RawModule.RawCell cell(
        String name,
        String type,
        String parameter,
        List<String> pins,
        String outputPin,
        IntList open) {
      Map<String, IntList> connections = new LinkedHashMap<>();
      Map<String, Cell.Direction> directions = new HashMap<>();
      for (int pin = 0; pin < pins.size(); pin++) {
        connections.put(
            pins.get(pin), reads.getInt(pin) < 0 ? open : IntList.of(reads.getInt(pin)));
        directions.put(pins.get(pin), Cell.Direction.IN);
      }
      connections.put(outputPin, IntList.of(output));
      directions.put(outputPin, Cell.Direction.OUT);
      return new RawModule.RawCell(
          name, type, 0, Map.of(parameter, Packed.bits(table)), Map.of(), connections, directions);
    }

    @Override
    public IntStream outputs() {
      return IntStream.of(output);
    }
  }

  /**
   * One bit of a carry chain, which adds two functions of the signals that it reads.
   *
   * @param sum negative if it has none
   */
  record Carry(IntList reads, long a, long b, int carryIn, int carryOut, int sum)
      implements Primitive {
    @Override
    public IntStream inputs() {
      return IntStream.concat(reads.intStream(), IntStream.of(carryIn));
    }

    @Override
    public IntStream outputs() {
      return IntStream.of(carryOut, sum);
    }
  }

  /** A signal that acts when it is low, or else when it is high. */
  record Level(int signal, boolean low) {
    public static final Level ALWAYS = new Level(RawModule.ONE, false);
    public static final Level NEVER = new Level(RawModule.ZERO, false);
  }

  /** A flip-flop; see {@link State}. */
  record Flop(
      int output,
      int data,
      Level clock,
      Level enable,
      Level reset,
      Control.Reset timing,
      boolean resetValue,
      boolean initial,
      String variant)
      implements Primitive {
    @Override
    public IntStream inputs() {
      return IntStream.of(data, clock.signal(), enable.signal(), reset.signal());
    }

    @Override
    public IntStream outputs() {
      return IntStream.of(output);
    }
  }

  /** The one signal on a port; one that floats if it has none or several. */
  static int signal(RawModule.RawCell cell, String port) {
    IntList bits = cell.connections().getOrDefault(port, IntList.of());
    return bits.size() == 1 ? bits.getInt(0) : RawModule.FLOATING;
  }

  static IntList signals(RawModule.RawCell cell, Stream<String> ports) {
    return IntArrayList.toList(ports.mapToInt(port -> signal(cell, port)));
  }

  /** The table of four inputs that a parameter gives. */
  static long table(RawModule.RawCell cell, String parameter) {
    return (cell.number(parameter, 0) & 0xFFFFL) * 0x0001_0001_0001_0001L;
  }
}
