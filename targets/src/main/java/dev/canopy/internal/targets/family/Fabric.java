package dev.canopy.internal.targets.family;

import dev.canopy.internal.netlist.format.json.RawModule.RawCell;
import dev.canopy.internal.targets.Device;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.List;
import java.util.Optional;
import java.util.function.IntSupplier;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * What a family knows of one design as nextpnr has packed and placed it: its cells' times, and the
 * rules of its tiles. Signals are those of that file. Any thread may call any method.
 */
public interface Fabric {
  /**
   * A tile has so many columns of slots, each with one for a LUT and perhaps one for a flip-flop.
   */
  int COLUMNS = 8;

  int SLOTS = 2 * COLUMNS;

  /** The slot of a cell that takes none. */
  int NO_SLOT = -1;

  /**
   * For each of a cell's {@link Needs#keys}, the width of the groups of columns that must agree in
   * it.
   */
  IntList SCOPES = IntList.of(COLUMNS, COLUMNS, 2, 1);

  /** The key of a cell that agrees with all. */
  List<?> ANY = List.of();

  /** Where a cell stands. The slots of flip-flops follow those of LUTs. */
  record Spot(int x, int y, int slot) {}

  /**
   * What a logic cell asks of its tile.
   *
   * @param alignment the columns by whose multiples it may shift
   * @param inputs the signals that it takes in
   * @param controls those that it takes in together with all other flip-flops there
   * @param shared whether it and all such cells of its tile are parts of one thing
   */
  record Needs(int alignment, List<List<?>> keys, int inputs, int controls, boolean shared) {}

  /** The ends of an {@link Arc} that are no pins. */
  String CLOCK = "";

  String RESET = " ";

  /** From a pin to a pin; or from the {@link #CLOCK}, to it, or to the {@link #RESET}. */
  record Arc(String from, String to, int delay) {}

  /** A wire takes this delay, and perhaps that of its distance too. */
  record Link(int delay, boolean byDistance) {}

  /**
   * An output and an input whose cells, if they are connected so, must keep their relative places.
   */
  record Bond(String output, String input) {}

  /** The pins of a flip-flop that can change. */
  record Storage(int data, int output) {}

  /** What a plain cell holds. */
  record Parts(Optional<Primitive.Lut> lut, Optional<Storage> storage) {}

  Device device();

  /** Nothing for a name that is no bel's. */
  Optional<Spot> spot(String bel);

  /**
   * The bel of a logic cell at a spot. For one that takes no slot, it is of the same kind as
   * another.
   */
  String bel(String like, Spot spot);

  /** The bels of all block RAMs. */
  Stream<String> memories();

  /**
   * Whether it is a global buffer that nextpnr has put on an enable or a reset, and that may go
   * again.
   */
  boolean isSpareBuffer(RawCell cell);

  /** Whether nextpnr makes this flip-flop of the netlist a part of its pad. */
  boolean goesIntoPad(RawCell own);

  /** What the name of each bel in a logic tile contains, and no other's. */
  String logicMark();

  /** Whether it lies in a logic tile. */
  boolean isLogic(RawCell cell);

  /** Whether it counts in the family's {@link Family#unit}. */
  boolean counts(RawCell cell);

  Needs needs(RawCell logic);

  /** The signals that a tile can take in. */
  int tileInputs();

  /**
   * Those of logic cells and of nextpnr's buffers; nothing for a block, which is timed as in the
   * netlist.
   */
  Optional<List<Arc>> arcs(RawCell cell);

  Link link(RawCell driver, String output, RawCell reader, String input, boolean inOneTile);

  /** The first ones lead along carry chains, and all have the same output. */
  List<Bond> bonds();

  /** The name in the netlist of a block, or of the memory that a logic cell is part of. */
  String blockName(String packed);

  /** The port of a block in the netlist, which {@code has} accepts. */
  Optional<String> port(String pin, Predicate<String> has);

  /** The clock of a cell of the netlist that is in logic cells, and is no plain flip-flop. */
  PortTiming clocking(RawCell own);

  /** Whether the flip-flop in a cell is of the kind of one of the netlist. */
  boolean storesAs(RawCell cell, RawCell own, Primitive.Flop flop);

  /** The output of the flip-flop in a cell, or a negative number. */
  int stored(RawCell cell);

  /** The value of a signal that nextpnr has made for a constant. */
  Optional<Boolean> constant(int signal);

  /**
   * Nothing unless it is only a LUT, a flip-flop or both. {@code inner} numbers the signal between
   * those.
   */
  Optional<Parts> parts(RawCell cell, IntSupplier inner);

  /** The name of the cell that holds a LUT of the netlist. */
  String lutName(String name);

  /** The same for a flip-flop that has a cell of its own. */
  String flipFlopName(String name);

  /** The delay from each pin of a LUT. */
  IntList pins();

  /** Whether nextpnr leaves a LUT plain that has these signals on its pins. */
  boolean staysPlain(IntList reads);

  /** Whether a LUT with so many readers shares a column with a flip-flop among them. */
  boolean pairs(int readers);

  RawCell lut(String name, Primitive.Lut lut);

  /**
   * The cells of a flip-flop that is like a packed one, with the cell of the LUT that it pairs
   * with.
   */
  List<RawCell> flipFlop(String name, RawCell like, Storage storage, Optional<RawCell> lut);

  /** The slot of a plain cell in its column: 0 or {@link #COLUMNS}. */
  int layer(RawCell plain);

  /** A LUT as Yosys would write it. */
  RawCell netlistLut(String name, Primitive.Lut lut);

  /** A flip-flop like one of the netlist. */
  RawCell netlistFlipFlop(String name, RawCell like, Storage storage);

  /** Whether nextpnr times a packed file that it reads as it did when it packed it. */
  boolean reloadsExactly();
}
