package dev.canopy.internal.targets.ice40;

import static java.util.Objects.requireNonNull;

import dev.canopy.internal.netlist.Cell;
import dev.canopy.internal.netlist.Truth;
import dev.canopy.internal.netlist.circuit.Circuit;
import dev.canopy.internal.netlist.format.json.RawModule;
import dev.canopy.internal.netlist.format.json.RawModule.RawCell;
import dev.canopy.internal.netlist.format.xaiger.BoxedLogic;
import dev.canopy.internal.netlist.state.Control;
import dev.canopy.internal.targets.Device;
import dev.canopy.internal.targets.Grade;
import dev.canopy.internal.targets.LibrarySpec;
import dev.canopy.internal.targets.LutLibrary;
import dev.canopy.internal.targets.family.ClockLink;
import dev.canopy.internal.targets.family.Fabric;
import dev.canopy.internal.targets.family.Family;
import dev.canopy.internal.targets.family.Packed;
import dev.canopy.internal.targets.family.Periphery;
import dev.canopy.internal.targets.family.PortTiming;
import dev.canopy.internal.targets.family.Primitive;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.Collection;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.IntSupplier;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Lattice's iCE40. A logic cell has a LUT, a carry that shares two of its pins, and a flip-flop
 * that takes its output.
 */
public final class Ice40 implements Family {
  static final String LUT = "SB_LUT4";
  static final String CARRY = "SB_CARRY";
  static final List<String> PINS = List.of("I0", "I1", "I2", "I3");

  private static final Pattern FLIP_FLOP =
      Pattern.compile("SB_DFF(?<falling>N)?(?<enable>E)?(?<sync>S(?=[RS]))?(?<reset>[RS])?");
  private static final Pattern ONLY_ULTRA =
      Pattern.compile("SB_(SPRAM256KA|MAC16|[HL]FOSC|RGBA_DRV|LEDDA_IP|I2C|SPI|IO_OD|IO_I3C)");

  /** nextpnr adds a cell for each constant. */
  private static final int CONSTANTS = 2;

  /** A class of its own, so that only a run for this family reads the table. */
  private static final class Table {
    static final List<Grade> GRADES = Grade.all("ice40");
  }

  /** By a name that {@link Grade#named} takes. */
  public static Grade grade(String name) {
    return Table.GRADES.get(0).named(name);
  }

  /** The grade whose LUTs a library of Yosys describes, with {@code wire} on each pin. */
  public static Optional<Grade> grade(LibrarySpec spec, double wire) {
    LutLibrary luts = spec.library();
    return luts.k() != K
        ? Optional.empty()
        : Table.GRADES.stream()
            .filter(
                grade ->
                    IntStream.range(0, K)
                        .allMatch(
                            rank ->
                                luts.area(rank + 1) == 1
                                    && spec.time(luts.delay(K, rank))
                                        == grade.cell("pin" + rank) + wire))
            .findFirst();
  }

  @Override
  public String name() {
    return "ice40";
  }

  @Override
  public String unit() {
    return "logic cells";
  }

  @Override
  public boolean owns(RawCell cell) {
    return cell.type().startsWith("SB_") || cell.type().startsWith("ICESTORM_");
  }

  @Override
  public Grade usualGrade(RawModule module) {
    return grade(
        module.cells().values().stream().anyMatch(cell -> ONLY_ULTRA.matcher(cell.type()).matches())
            ? "up"
            : "hx");
  }

  @Override
  public List<Primitive> primitives(RawCell cell, IntSupplier inner) {
    if (cell.type().equals(LUT)) {
      // An open pin reads 0.
      IntList pins =
          IntArrayList.toList(
              PINS.stream()
                  .mapToInt(
                      pin ->
                          cell.connections().getOrDefault(pin, IntList.of()).isEmpty()
                              ? RawModule.ZERO
                              : Primitive.signal(cell, pin)));
      return List.of(
          new Primitive.Lut(cell.signal("O"), pins, Primitive.table(cell, "LUT_INIT"), false));
    }
    if (cell.type().equals(CARRY)) {
      return List.of(
          new Primitive.Carry(
              Primitive.signals(cell, Stream.of("I0", "I1")),
              Truth.variableWord(0, 0),
              Truth.variableWord(1, 0),
              Primitive.signal(cell, "CI"),
              cell.signal("CO"),
              RawModule.NONE));
    }
    Matcher name = FLIP_FLOP.matcher(cell.type());
    if (!name.matches()) {
      return List.of();
    }
    String reset = name.group("reset");
    return List.of(
        new Primitive.Flop(
            cell.signal("Q"),
            Primitive.signal(cell, "D"),
            new Primitive.Level(Primitive.signal(cell, "C"), name.group("falling") != null),
            name.group("enable") == null
                ? Primitive.Level.ALWAYS
                : new Primitive.Level(Primitive.signal(cell, "E"), false),
            reset == null
                ? Primitive.Level.NEVER
                : new Primitive.Level(Primitive.signal(cell, reset), false),
            reset != null && name.group("sync") == null
                ? Control.Reset.AT_ONCE
                : Control.Reset.IF_ENABLED,
            "S".equals(reset),
            false,
            ""));
  }

  @Override
  public Optional<PortTiming> timing(RawCell cell, String port, Grade grade) {
    return Ice40Blocks.timing(cell, port, grade);
  }

  @Override
  public List<ClockLink> clocks(RawCell cell) {
    return Ice40Blocks.clocks(cell);
  }

  /** It leaves aside chains that nextpnr must split. */
  @Override
  public int area(Collection<RawCell> cells) {
    Int2IntOpenHashMap readers = new Int2IntOpenHashMap();
    Map<Integer, RawCell> drivers = new HashMap<>();
    Set<IntList> luts = new HashSet<>();
    IntSet onLastPin = new IntOpenHashSet();
    Map<Integer, RawCell> takers = new HashMap<>();
    for (RawCell cell : cells) {
      cell.connections()
          .forEach(
              (port, bits) ->
                  bits.intStream()
                      .filter(any -> cell.direction(port) != Cell.Direction.OUT)
                      .forEach(signal -> readers.addTo(signal, 1)));
      if (cell.type().equals(LUT)) {
        drivers.put(cell.signal("O"), cell);
        luts.add(IntList.of(cell.signal("I1"), cell.signal("I2"), cell.signal("I3")));
        luts.add(IntList.of(cell.signal("I1"), cell.signal("I2")));
        onLastPin.add(cell.signal("I3"));
      } else if (cell.type().equals(CARRY)) {
        drivers.put(cell.signal("CO"), cell);
        takers.put(cell.signal("CI"), cell);
      }
    }
    drivers.keySet().removeIf(signal -> signal < 0);
    BiPredicate<Integer, String> drivenBy =
        (signal, type) -> drivers.containsKey(signal) && drivers.get(signal).type().equals(type);
    Predicate<RawCell> hasLut =
        carry ->
            luts.contains(
                carry.signal("CI") < 0
                    ? IntList.of(carry.signal("I0"), carry.signal("I1"))
                    : IntList.of(carry.signal("I0"), carry.signal("I1"), carry.signal("CI")));
    IntSet merged = new IntOpenHashSet();
    int area = CONSTANTS;
    for (RawCell cell : cells) {
      if (cell.type().equals(CARRY)) {
        int out = cell.signal("CO");
        boolean merges =
            !hasLut.test(cell)
                && Stream.of("I0", "I1")
                    .mapToInt(cell::signal)
                    .anyMatch(
                        signal ->
                            drivenBy.test(signal, LUT)
                                && Stream.of("I0", "I1")
                                    .allMatch(
                                        pin ->
                                            requireNonNull(drivers.get(signal)).signal(pin)
                                                == RawModule.NONE)
                                && merged.add(signal));
        int inChain =
            out >= 0 && takers.containsKey(out)
                ? hasLut.test(takers.get(out)) ? 2 : 1
                : onLastPin.contains(out) ? 1 : 0;
        area +=
            (hasLut.test(cell) || merges ? 0 : 1)
                + (cell.signal("CI") >= 0 && !drivenBy.test(cell.signal("CI"), CARRY) ? 1 : 0)
                + (out >= 0 && (inChain == 0 || readers.get(out) > inChain) ? 1 : 0);
      } else if (cell.type().startsWith("SB_DFF")) {
        area += drivenBy.test(cell.signal("D"), LUT) && readers.get(cell.signal("D")) == 1 ? 0 : 1;
      } else if (cell.type().equals(LUT) || cell.type().equals("ICESTORM_LC")) {
        area++;
      }
    }
    return area;
  }

  @Override
  public int area(long[] table, int width) {
    return width <= K ? 1 : 0;
  }

  @Override
  public LutLibrary library(Grade grade) {
    return LutLibrary.uniform(
        new int[] {0, 1, 1, 1, 1},
        size -> grade.wire("lut") + grade.spread(USUAL_READERS) + grade.cell("lut"));
  }

  @Override
  public Fabric fabric(Device device, RawModule placed) {
    return new Ice40Fabric(device, placed);
  }

  @Override
  public List<String> logicTypes() {
    return List.of("SB_LUT4", "SB_CARRY");
  }

  @Override
  public List<String> packedLogicTypes() {
    return List.of("ICESTORM_LC");
  }

  @Override
  public double fastestClock() {
    return 275;
  }

  @Override
  public String netName(String packed) {
    return Ice40Fabric.netName(packed);
  }

  @Override
  public Set<Device.Time> deviceTimes() {
    return EnumSet.complementOf(EnumSet.of(Device.Time.TO_OWN_FLIP_FLOP));
  }

  @Override
  public Packed pack(Circuit circuit, Periphery periphery) {
    return new Ice40Cells(circuit, periphery);
  }

  @Override
  public Optional<LibrarySpec> library(BoxedLogic logic, LibrarySpec given, double wire) {
    return grade(given, wire)
        .map(grade -> Ice40Library.library(grade, logic, (int) Math.ceil(wire)));
  }

  @Override
  public boolean hasFlipFlop(boolean initial, boolean resetValue) {
    return !initial;
  }
}
