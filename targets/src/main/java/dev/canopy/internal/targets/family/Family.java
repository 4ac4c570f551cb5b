package dev.canopy.internal.targets.family;

import dev.canopy.internal.netlist.CellFamily;
import dev.canopy.internal.netlist.circuit.Circuit;
import dev.canopy.internal.netlist.format.json.RawModule;
import dev.canopy.internal.netlist.format.json.RawModule.RawCell;
import dev.canopy.internal.netlist.format.xaiger.BoxedLogic;
import dev.canopy.internal.targets.Device;
import dev.canopy.internal.targets.Grade;
import dev.canopy.internal.targets.LibrarySpec;
import dev.canopy.internal.targets.LutLibrary;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntSupplier;

/**
 * All that is known of one FPGA family. To add one, implement this in a package of its own, and
 * list it in {@code Families}. Any thread may call any method.
 */
public interface Family {
  /** The inputs of the widest LUT that any family can build. */
  int WIDEST_LUT = 11;

  /** The inputs of a LUT that takes one cell. */
  int K = 4;

  /** The readers that a mapper takes a LUT to have. */
  int USUAL_READERS = 3;

  /** That of its table. */
  String name();

  /** What it counts area in, for people. */
  String unit();

  /** Whether a cell shows that its design is for the family. */
  boolean owns(RawCell cell);

  /** The grade to plan for if the user names none. */
  Grade usualGrade(RawModule module);

  /**
   * What a cell is made of; nothing for one that cannot change. {@code inner} gives numbers for
   * signals within it.
   */
  List<Primitive> primitives(RawCell cell, IntSupplier inner);

  /**
   * The timing of one port of a cell that stays; nothing if the family knows no more of it than
   * {@link CellFamily} does.
   */
  Optional<PortTiming> timing(RawCell cell, String port, Grade grade);

  /** The clocks that a cell passes on or makes. */
  List<ClockLink> clocks(RawCell cell);

  /** The area that nextpnr will report for these cells. */
  int area(Collection<RawCell> cells);

  /** That of one LUT; 0 if the family cannot build it. */
  int area(long[] table, int width);

  /** Whether it has a flip-flop that starts at one value and is reset to another. */
  boolean hasFlipFlop(boolean initial, boolean resetValue);

  /** The LUTs that a mapper may use, whatever their functions. */
  LutLibrary library(Grade grade);

  /** That of a design which nextpnr has placed on a device of the family. */
  Fabric fabric(Device device, RawModule placed);

  /** The netlist's name for a net that nextpnr has led through a pad or a buffer. */
  String netName(String packed);

  /** The types of its LUTs and carries in a netlist. */
  List<String> logicTypes();

  /**
   * Those of nextpnr's logic cells, of which the first that it reports counts in the {@link #unit}.
   */
  List<String> packedLogicTypes();

  /** The MHz that its global clock nets can carry, by the data sheet. */
  double fastestClock();

  /** Those that the file of a device must give. */
  Set<Device.Time> deviceTimes();

  /** Packs a circuit as nextpnr will. */
  Packed pack(Circuit circuit, Periphery periphery);

  /**
   * The library of a job of {@code abc9}, if its LUTs are the family's. {@code wire} is what Yosys
   * has put on each pin of those.
   */
  Optional<LibrarySpec> library(BoxedLogic logic, LibrarySpec given, double wire);
}
