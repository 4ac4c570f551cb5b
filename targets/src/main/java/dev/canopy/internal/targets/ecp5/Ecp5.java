package dev.canopy.internal.targets.ecp5;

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
import it.unimi.dsi.fastutil.ints.IntList;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.Collection;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntSupplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Lattice's ECP5. A slice has two LUT4 slots, which can be one LUT of five inputs or two bits of a
 * carry chain, and two flip-flops.
 */
public final class Ecp5 implements Family {
  static final String LUT = "LUT4";
  static final String CARRY = "CCU2C";
  static final String FLIP_FLOP = "TRELLIS_FF";
  static final String FIRST_MUX = "PFUMX";
  static final String LATER_MUX = "L6MUX21";
  static final List<String> PINS = List.of("A", "B", "C", "D");

  /** nextpnr adds a slice at each end of a chain. */
  static final int CHAIN_ENDS = 4;

  /** It adds a LUT for each constant too. */
  private static final int CONSTANTS = 2;

  private static final long MUX = Truth.of(3, bits -> (bits >> (1 + (bits & 1)) & 1) != 0)[0];
  private static final Pattern OWN =
      Pattern.compile("TRELLIS_\\w+|CCU2C|PFUMX|L6MUX21|DP16KD|PDPW16KD|MULT18X18D|EHXPLLL");

  /** The areas of LUTs of any function. One of seven inputs never pays. */
  private static final int[] AREAS = {0, 1, 1, 1, 1, 2, 4};

  /** A class of its own, so that only a run for this family reads the table. */
  private static final class Table {
    static final Grade USUAL = Grade.all("ecp5").get(0);
  }

  @Override
  public String name() {
    return "ecp5";
  }

  @Override
  public String unit() {
    return "LUT4 slots";
  }

  /** Other families have a LUT4 too, with other pins. */
  @Override
  public boolean owns(RawCell cell) {
    return OWN.matcher(cell.type()).matches()
        || (cell.type().equals(LUT) && cell.connections().containsKey("Z"));
  }

  @Override
  public Grade usualGrade(RawModule module) {
    return Table.USUAL;
  }

  @Override
  public List<Primitive> primitives(RawCell cell, IntSupplier inner) {
    return switch (cell.type()) {
      case LUT ->
          List.of(
              new Primitive.Lut(
                  cell.signal("Z"),
                  Primitive.signals(cell, PINS.stream()),
                  Primitive.table(cell, "INIT"),
                  false));
      case FIRST_MUX ->
          List.of(
              new Primitive.Lut(
                  cell.signal("Z"),
                  Primitive.signals(cell, Stream.of("C0", "BLUT", "ALUT")),
                  MUX,
                  true));
      case LATER_MUX ->
          List.of(
              new Primitive.Lut(
                  cell.signal("Z"),
                  Primitive.signals(cell, Stream.of("SD", "D0", "D1")),
                  MUX,
                  true));
      case CARRY -> {
        int between = inner.getAsInt();
        yield Stream.concat(
                half(cell, 0, Primitive.signal(cell, "CIN"), between),
                half(cell, 1, between, cell.signal("COUT")))
            .toList();
      }
      case FLIP_FLOP -> flipFlop(cell).stream().toList();
      default -> List.of();
    };
  }

  /**
   * Its table says whether the carry passes. If not, the table's first four bits give the new one,
   * or 0 under INJECT1, which also keeps the carry out of the sum.
   */
  private static Stream<Primitive> half(RawCell cell, int half, int carryIn, int carryOut) {
    IntList reads = Primitive.signals(cell, PINS.stream().map(pin -> pin + half));
    long passes = Primitive.table(cell, "INIT" + half);
    int sum = cell.signal("S" + half);
    if (cell.word("INJECT1_" + half, "YES").equals("YES")) {
      return Stream.of(
          new Primitive.Carry(reads, 0, passes, carryIn, carryOut, RawModule.NONE),
          new Primitive.Lut(sum, reads, passes, false));
    }
    long makes = (passes & 0xF) * 0x1111_1111_1111_1111L;
    return Stream.of(new Primitive.Carry(reads, makes, makes ^ passes, carryIn, carryOut, sum));
  }

  private static Optional<Primitive> flipFlop(RawCell cell) {
    if (!cell.word("LSRMODE", "LSR").equals("LSR")) {
      return Optional.empty();
    }
    Primitive.Level enable =
        switch (cell.word("CEMUX", "1")) {
          case "CE", "INV" ->
              new Primitive.Level(
                  Primitive.signal(cell, "CE"), cell.word("CEMUX", "").equals("INV"));
          case "1" -> Primitive.Level.ALWAYS;
          default -> new Primitive.Level(RawModule.FLOATING, false);
        };
    boolean set = cell.word("REGSET", "RESET").equals("SET");
    return Optional.of(
        new Primitive.Flop(
            cell.signal("Q"),
            Primitive.signal(cell, "DI"),
            new Primitive.Level(
                Primitive.signal(cell, "CLK"), cell.word("CLKMUX", "CLK").equals("INV")),
            enable,
            new Primitive.Level(
                Primitive.signal(cell, "LSR"), cell.word("LSRMUX", "LSR").equals("INV")),
            cell.word("SRMODE", "").equals("ASYNC") ? Control.Reset.AT_ONCE : Control.Reset.AT_EDGE,
            set,
            set,
            cell.word("GSR", "ENABLED")));
  }

  @Override
  public Optional<PortTiming> timing(RawCell cell, String port, Grade grade) {
    return Ecp5Blocks.timing(cell, port, grade);
  }

  @Override
  public List<ClockLink> clocks(RawCell cell) {
    return Ecp5Blocks.clocks(cell);
  }

  @Override
  public int area(Collection<RawCell> cells) {
    List<RawCell> carries = cells.stream().filter(cell -> cell.type().equals(CARRY)).toList();
    IntSet outs =
        IntOpenHashSet.toSet(
            carries.stream().mapToInt(cell -> cell.signal("COUT")).filter(signal -> signal >= 0));
    int chains = (int) carries.stream().filter(cell -> !outs.contains(cell.signal("CIN"))).count();
    return CONSTANTS
        + CHAIN_ENDS * chains
        + cells.stream()
            .mapToInt(
                cell ->
                    switch (cell.type()) {
                      case LUT -> 1;
                      case CARRY -> 2;
                      case Ecp5Blocks.LUT_RAM -> 6;
                      default -> 0;
                    })
            .sum();
  }

  @Override
  public int area(long[] table, int width) {
    return width <= K ? 1 : WideLut.of(table, width).map(wide -> 1 << wide.rank()).orElse(0);
  }

  @Override
  public LutLibrary library(Grade grade) {
    return LutLibrary.uniform(
        AREAS,
        size ->
            grade.wire("lut")
                + grade.spread(USUAL_READERS)
                + Ecp5Packing.throughLut(Math.max(0, size - K), grade));
  }

  @Override
  public Fabric fabric(Device device, RawModule placed) {
    return new Ecp5Fabric(device, placed);
  }

  @Override
  public List<String> logicTypes() {
    return List.of(LUT, CARRY);
  }

  @Override
  public List<String> packedLogicTypes() {
    return List.of("TRELLIS_COMB", "TRELLIS_SLICE", FLIP_FLOP);
  }

  @Override
  public double fastestClock() {
    return 400;
  }

  @Override
  public String netName(String packed) {
    return Ecp5Fabric.netName(packed);
  }

  @Override
  public Set<Device.Time> deviceTimes() {
    return EnumSet.range(Device.Time.TO_OWN_FLIP_FLOP, Device.Time.PER_TILE);
  }

  @Override
  public Packed pack(Circuit circuit, Periphery periphery) {
    return new Ecp5Cells(circuit, periphery);
  }

  @Override
  public Optional<LibrarySpec> library(BoxedLogic logic, LibrarySpec given, double wire) {
    return Ecp5Library.describes(given, wire)
        ? Optional.of(
            Ecp5Library.library(Table.USUAL, logic, given.library().k(), (int) Math.ceil(wire)))
        : Optional.empty();
  }

  @Override
  public boolean hasFlipFlop(boolean initial, boolean resetValue) {
    return initial == resetValue;
  }
}
