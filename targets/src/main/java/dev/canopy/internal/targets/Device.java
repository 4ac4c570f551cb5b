package dev.canopy.internal.targets;

import static java.util.Objects.requireNonNull;

import dev.canopy.internal.netlist.document.Document;
import dev.canopy.internal.netlist.format.json.RawModule;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.netlist.io.Text;
import dev.canopy.internal.targets.family.Family;
import it.unimi.dsi.fastutil.ints.IntList;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntUnaryOperator;
import java.util.stream.Stream;

/**
 * An FPGA as a placement sees it: a grid of tiles, and times in picoseconds that depend on the
 * distance between two of them. Immutable.
 */
public final class Device {
  /** Those that come with Canopy. */
  public static final List<String> NAMES =
      List.of("hx8k", "hx1k", "lp8k", "lp1k", "lp384", "up5k", "u4k", "25k", "45k", "85k");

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
    TO_OWN_FLIP_FLOP("toOwnFlipFlop"),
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
  public final Family family;
  public final Grade grade;

  /** The names that nextpnr has for it. */
  public final List<String> types;

  /** With the ring of pads. */
  public final int width;

  public final int height;

  // Where block RAMs stand.
  public final IntSet memoryColumns;
  public final IntSet blockRamColumns;
  public final IntSet blockRamRows;

  private final int ring;
  private final IntSet memoryRows;
  private final IntList pins;
  private final Map<Time, Integer> times = new EnumMap<>(Time.class);
  private final int[] wires;

  /**
   * That of a placement: one of the {@link #NAMES} or a file if the user gives one, at the
   * placement's speed grade.
   */
  public static Device of(RawModule placed, Optional<String> nameOrFile) {
    String type = placed.settings().getOrDefault("arch.type", "").strip();
    if (type.isEmpty()) {
      throw new BadInput(
          placed.file(), 0, "this is no placement; make one with nextpnr's --no-route --write");
    }
    Optional<String> speed =
        Optional.ofNullable(placed.settings().get("arch.speed"))
            .map(own -> type.contains("5g") ? "5g" : own.strip());
    return nameOrFile
        .map(Stream::of)
        .orElseGet(NAMES::stream)
        .map(own -> Bundled.read("device", NAMES, own))
        .filter(
            text ->
                Document.yaml(text).get("types").items().stream()
                    .anyMatch(own -> own.text().equals(type)))
        .findFirst()
        .map(text -> new Device(text, speed))
        .orElseThrow(
            () ->
                new BadInput(
                    placed.file(),
                    0,
                    "this placement is for the device "
                        + BadInput.quote(type)
                        + nameOrFile
                            .map(own -> ", not " + own)
                            .orElse(", which Canopy does not know")));
  }

  /** At another grade than the file's, its times scale as that of a LUT does. */
  Device(Text text, Optional<String> speed) {
    Document own = Document.yaml(text);
    own.checkVersion(FORMAT_VERSION);
    own.allow(
        "version",
        "like",
        "family",
        "types",
        "grade",
        "ring",
        "columns",
        "rows",
        "memoryColumns",
        "memoryRows",
        "blockRamColumns",
        "blockRamRows",
        "lut",
        "times",
        "wires");
    Optional<Document> like =
        own.find("like")
            .map(
                other ->
                    Document.yaml(
                        Bundled.read("device", NAMES, other.word(NAMES.toArray(String[]::new)))));
    Function<String, Optional<Document>> find =
        key -> own.find(key).or(() -> like.flatMap(other -> other.find(key)));
    Function<String, Document> get = key -> find.apply(key).orElseGet(() -> own.get(key));
    name = Bundled.name(text);
    family =
        Families.named(
            find.apply("family")
                .map(
                    word ->
                        word.word(Families.ALL.stream().map(Family::name).toArray(String[]::new)))
                .orElse(Families.ALL.get(0).name()));
    types = own.get("types").items().stream().map(Document::text).toList();
    List<Grade> grades = Grade.all(family.name());
    Grade fitted =
        grades
            .get(0)
            .named(
                get.apply("grade").word(grades.stream().map(Grade::name).toArray(String[]::new)));
    grade = speed.map(fitted::named).orElse(fitted);
    IntUnaryOperator scaled = time -> time * grade.cell("lut") / fitted.cell("lut");
    ring = find.apply("ring").map(tiles -> tiles.integer(1, 2)).orElse(1);
    width = get.apply("columns").integer(1, WIDEST) + 2 * ring;
    height = get.apply("rows").integer(1, WIDEST) + 2 * ring;
    memoryColumns = lines(find.apply("memoryColumns"), width);
    blockRamColumns = lines(find.apply("blockRamColumns"), width);
    blockRamRows = lines(find.apply("blockRamRows"), height);
    memoryRows = lines(find.apply("memoryRows"), height);
    pins =
        family.deviceTimes().contains(Time.SETUP)
            ? IntList.of(row(get.apply("lut")))
            : IntList.of();
    if (!pins.isEmpty() && pins.size() != Family.K) {
      throw get.apply("lut").fault("a LUT has " + Family.K + " delays, from I0 to I3");
    }
    Document others =
        get.apply("times")
            .allow(family.deviceTimes().stream().map(time -> time.key).toArray(String[]::new));
    family
        .deviceTimes()
        .forEach(
            time ->
                times.put(
                    time,
                    scaled.applyAsInt(others.get(time.key).integer(-LONGEST_TIME, LONGEST_TIME))));
    int[][] table = get.apply("wires").items().stream().map(Device::row).toArray(int[][]::new);
    if (table.length == 0
        || Arrays.stream(table).anyMatch(row -> row.length != table[0].length || row.length == 0)) {
      throw get.apply("wires").fault("the table needs rows of one length");
    }
    wires = new int[width * height];
    Arrays.setAll(
        wires,
        distance -> {
          int dx = Math.min(distance % width, table[0].length - 1);
          int dy = Math.min(distance / width, table.length - 1);
          return scaled.applyAsInt(table[dy][dx])
              + time(Time.PER_TILE) * (distance % width - dx + distance / width - dy);
        });
  }

  private static IntSet lines(Optional<Document> list, int size) {
    return IntOpenHashSet.toSet(
        list.stream()
            .flatMap(own -> own.items().stream())
            .mapToInt(line -> line.integer(1, size - 2)));
  }

  private static int[] row(Document list) {
    return list.items().stream().mapToInt(time -> time.integer(0, LONGEST_TIME)).toArray();
  }

  /** One of the family's {@link Family#deviceTimes}. */
  public int time(Time time) {
    return requireNonNull(times.get(time));
  }

  /** Through a LUT, from its first pin to its last, where the file gives the cells' times. */
  public IntList pins() {
    return pins;
  }

  /** To a LUT so many columns and rows away. */
  public int wire(int dx, int dy) {
    return wires[Math.abs(dy) * width + Math.abs(dx)];
  }

  public boolean isLogic(int x, int y) {
    return x >= ring
        && y >= ring
        && x < width - ring
        && y < height - ring
        && !memoryColumns.contains(x)
        && !memoryRows.contains(y);
  }
}
