package dev.canopy.internal.targets;

import static java.util.Objects.requireNonNull;

import dev.canopy.internal.netlist.document.Document;
import dev.canopy.internal.netlist.io.Text;
import dev.canopy.internal.targets.ice40.Ice40;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * An FPGA as a placement sees it: a grid of tiles, and times in picoseconds that depend on the
 * distance between two of them. Logic tiles count from 1 in both directions. Immutable.
 */
public final class Device {
  /** Those that come with Canopy. */
  public static final List<String> NAMES = List.of("hx8k", "hx1k", "lp8k", "lp1k", "up5k");

  /** The logic cells of a tile, and the signals that they may take in together. */
  public static final int CELLS = 8;

  public static final int TILE_INPUTS = 32;

  private static final int FORMAT_VERSION = 1;
  private static final int WIDEST = 256;
  private static final int LONGEST_TIME = 100_000;

  /** The times other than the table's. Each has its key in the file. */
  public enum Time {
    /** After a LUT's delay. */
    SETUP("setup"),
    CLOCK_TO_OUT("clockToOut"),
    CONTROL_SETUP("controlSetup"),
    MEMORY_OUT("memoryOut"),
    FIRST_OPERAND("firstOperand"),
    SECOND_OPERAND("secondOperand"),
    CARRY("carry"),
    BUFFER("buffer"),
    /** Wires that are not in the table. */
    GLOBAL("global"),
    CARRY_TO_TILE("carryToTile"),
    CARRY_TO_LUT("carryToLut"),
    /** What a wire takes beyond the table's time. */
    TO_ENABLE("toEnable"),
    TO_RESET("toReset"),
    TO_OTHER("toOther"),
    PER_TILE("perTile");

    private final String key;

    Time(String key) {
      this.key = key;
    }
  }

  public final String name;
  public final Grade grade;

  /** The names that nextpnr has for it. */
  public final List<String> types;

  /** With the ring of pads. */
  public final int width;

  public final int height;

  private final IntSet memoryColumns;
  private final int[] pins;
  private final Map<Time, Integer> times = new EnumMap<>(Time.class);
  private final int[] wires;

  /** Reads one of the {@link #NAMES}, or else a file. */
  public static Device read(String nameOrFile) {
    return new Device(Bundled.read("device", NAMES, nameOrFile));
  }

  public Device(Text text) {
    Document file = Document.yaml(text);
    file.checkVersion(FORMAT_VERSION);
    file.allow(
        "version", "types", "grade", "columns", "rows", "memoryColumns", "lut", "times", "wires");
    name = Bundled.name(text);
    types = file.get("types").items().stream().map(Document::text).toList();
    grade = Ice40.grade(file.get("grade").word("hx", "lp", "up"));
    width = file.get("columns").integer(1, WIDEST) + 2;
    height = file.get("rows").integer(1, WIDEST) + 2;
    memoryColumns =
        IntOpenHashSet.toSet(
            file.get("memoryColumns").items().stream().mapToInt(x -> x.integer(1, width - 2)));
    pins = row(file.get("lut"));
    if (pins.length != Ice40.K) {
      throw file.get("lut").fault("a LUT has " + Ice40.K + " delays, from I0 to I3");
    }
    Document others =
        file.get("times")
            .allow(Stream.of(Time.values()).map(time -> time.key).toArray(String[]::new));
    Stream.of(Time.values())
        .forEach(
            time -> times.put(time, others.get(time.key).integer(-LONGEST_TIME, LONGEST_TIME)));
    int[][] table = file.get("wires").items().stream().map(Device::row).toArray(int[][]::new);
    if (table.length == 0
        || Arrays.stream(table).anyMatch(row -> row.length != table[0].length || row.length == 0)) {
      throw file.get("wires").fault("the table needs rows of one length");
    }
    wires = new int[width * height];
    Arrays.setAll(
        wires,
        distance -> {
          int dx = Math.min(distance % width, table[0].length - 1);
          int dy = Math.min(distance / width, table.length - 1);
          return table[dy][dx]
              + time(Time.PER_TILE) * (distance % width - dx + distance / width - dy);
        });
  }

  private static int[] row(Document list) {
    return list.items().stream().mapToInt(time -> time.integer(0, LONGEST_TIME)).toArray();
  }

  public int time(Time time) {
    return requireNonNull(times.get(time));
  }

  /** Through a LUT, from I0 to I3. */
  public int pin(int pin) {
    return pins[pin];
  }

  /** To a LUT so many columns and rows away. */
  public int wire(int dx, int dy) {
    return wires[Math.abs(dy) * width + Math.abs(dx)];
  }

  public int tiles() {
    return width * height;
  }

  public int tile(int x, int y) {
    return y * width + x;
  }

  /** The same between two tiles. */
  public int between(int from, int to) {
    return wire(from % width - to % width, from / width - to / width);
  }

  public boolean isLogic(int x, int y) {
    return x > 0 && y > 0 && x < width - 1 && y < height - 1 && !memoryColumns.contains(x);
  }
}
