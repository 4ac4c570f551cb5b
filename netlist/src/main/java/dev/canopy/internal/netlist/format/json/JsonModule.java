package dev.canopy.internal.netlist.format.json;

import dev.canopy.internal.netlist.Cell;
import dev.canopy.internal.netlist.CellFamily;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * What Canopy needs of one module of a JSON file, and where each part stands in the file's bytes.
 *
 * <p>A bit is a signal's number, or one of the negative constants.
 */
final class JsonModule {
  static final int ZERO = -1;
  static final int ONE = -2;
  static final int UNDEFINED = -3;
  static final int FLOATING = -4;

  /** How each constant is written, from {@link #ZERO} down. */
  static final List<String> CONSTANTS = List.of("0", "1", "x", "z");

  /** The bytes from {@code start} up to {@code end}. */
  record Span(int start, int end) {}

  /** An entry of an object, from its key to the end of its value. */
  abstract static class Entry {
    String name = "";
    int line;
    Span span = new Span(0, 0);

    /** Bits with the highest first, or else text. */
    Map<String, String> attributes = Map.of();

    boolean has(String flag) {
      return attributes.containsKey(flag) && !attributes.get(flag).matches("[0xz]*");
    }
  }

  /** A port, or a name for some bits. */
  static final class Wire extends Entry {
    int[] bits = {};
    Cell.Direction direction = Cell.Direction.EITHER;
    int offset;
    boolean upto;

    /** Where the value of its attribute {@code init} stands, if it has one. */
    Optional<Span> initial = Optional.empty();

    /** As Yosys names it in BLIF. */
    String bitName(int place) {
      return bitName(name, bits.length, offset, upto, place);
    }

    static String bitName(String name, int width, int offset, boolean upto, int place) {
      return width == 1
          ? name
          : name + "[" + ((long) offset + (upto ? width - 1 - place : place)) + "]";
    }
  }

  static final class Instance extends Entry {
    String type = "";
    Map<String, String> parameters = Map.of();
    Map<String, Cell.Direction> directions = Map.of();
    Map<String, int[]> connections = Map.of();

    /** As the cell says, or else its model in the file, or else its name. */
    Optional<Cell.Direction> direction(String port, Map<String, JsonModule> models) {
      return Optional.ofNullable(directions.get(port))
          .or(
              () ->
                  Optional.ofNullable(models.get(type))
                      .map(model -> model.ports.get(port))
                      .map(wire -> wire.direction))
          .or(() -> CellFamily.of(type).flatMap(family -> family.direction(port)));
    }
  }

  static final class Header extends Entry {}

  final Header header = new Header();
  final Map<String, Wire> ports = new LinkedHashMap<>();
  final List<Instance> cells = new ArrayList<>();
  final List<Wire> wires = new ArrayList<>();

  /** Where each signal's number stands, in rising order. */
  final IntArrayList bitPlaces = new IntArrayList();

  int highestBit = 1;

  /** Those that nextpnr adds. */
  Map<String, String> settings = Map.of();

  /** Whether it only declares or models a cell of the device. */
  boolean isLibrary() {
    return header.has("blackbox") || header.has("whitebox");
  }
}
