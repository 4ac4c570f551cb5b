package dev.canopy.internal.placement;

import static java.util.Objects.requireNonNull;

import dev.canopy.internal.logic.sat.LutFunction;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.Truth;
import dev.canopy.internal.netlist.format.json.RawModule;
import dev.canopy.internal.netlist.format.json.RawModule.RawCell;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.targets.Device;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Checks that nextpnr made a placement of this very netlist, and finds the logic cell of each LUT
 * and flip-flop.
 */
public final class Correspondence {
  static final String LUT = "SB_LUT4";
  static final String LOGIC_CELL = "ICESTORM_LC";
  static final String WITH_LUT = "_LC";
  static final String WITHOUT_LUT = "_DFFLC";
  static final List<String> PINS = List.of("I0", "I1", "I2", "I3");

  /**
   * What nextpnr skips, or makes part of a pad. Any other cell of Yosys's own is unmapped logic.
   */
  private static final Pattern UNPLACED =
      Pattern.compile("\\$(_TBUF_|scopeinfo|print|check|assert|assume|cover|live|fair)");

  /** nextpnr's {@code STRENGTH_USER}, which it also gives the readers of a PLL's lock. */
  private static final int PINNED = 6;

  final RawModule netlist;
  final RawModule placed;

  /** For each logic cell with a flip-flop, by its name, that flip-flop. */
  final Map<String, RawCell> flipFlops = new HashMap<>();

  /** The netlist's LUTs, by the signals that they drive. */
  final Map<Integer, RawCell> luts = new HashMap<>();

  /** The placement's signal for each of the netlist's that a logic cell takes or gives. */
  final Map<Integer, Integer> signals = new HashMap<>();

  private final Map<Integer, Integer> origins = new HashMap<>();
  private final Set<Integer> carries = new HashSet<>();
  private final Set<Integer> carryInputs = new HashSet<>();
  private final Set<Integer> operands = new HashSet<>();

  /**
   * The placement's signals whose LUTs nextpnr would merge into a carry's cell, if they became
   * small.
   */
  private final Set<Integer> mergeable = new HashSet<>();

  private final Set<String> found = new HashSet<>();

  /** For the output of each buffer that nextpnr has added, its input. */
  private final Map<Integer, Integer> buffered = new HashMap<>();

  private final Set<Integer> constants = new HashSet<>();

  /** The netlist's signals that its LUTs and flip-flops drive. */
  private final Set<Integer> driven = new HashSet<>();

  /** The netlist's signals that only a few LUTs in set places can read. */
  private final Set<Integer> locks = new HashSet<>();

  /** The cells of the netlist that read something else in the placement than they do there. */
  private final Set<String> rewired = new HashSet<>();

  /** Refuses the pair at its first difference. */
  public Correspondence(RawModule netlist, RawModule placed, Device device) {
    this.netlist = netlist;
    this.placed = placed;
    if (placed.cells().values().stream()
            .anyMatch(cell -> !cell.attributes().containsKey("NEXTPNR_BEL"))
        || placed.settings().isEmpty()) {
      throw new BadInput(
          placed.file(), 0, "this is no placement; make one with nextpnr-ice40 --no-route --write");
    }
    String type = placed.settings().getOrDefault("arch.type", "").strip();
    if (!device.types.contains(type)) {
      throw new BadInput(
          placed.file(),
          0,
          "this placement is for the device " + BadInput.quote(type) + ", not " + device.name);
    }
    for (RawCell cell : netlist.cells().values()) {
      driven.add(cell.signal(cell.type().equals(LUT) ? "O" : "Q"));
      if (cell.type().equals(LUT)) {
        luts.put(cell.signal("O"), cell);
      } else if (cell.type().startsWith("SB_PLL") && cell.signal("LOCK") >= 0) {
        locks.add(cell.signal("LOCK"));
      } else if (cell.type().equals("SB_CARRY")) {
        Stream.of(cell.signal("CO")).filter(signal -> signal >= 0).forEach(carries::add);
        Stream.of(cell.signal("CI")).filter(signal -> signal >= 0).forEach(carryInputs::add);
        Stream.of("I0", "I1")
            .map(cell::signal)
            .filter(signal -> signal >= 0)
            .forEach(operands::add);
      }
    }
    placed.cells().values().stream()
        .filter(cell -> cell.isSet("CARRY_ENABLE") && cell.signal("O") < 0)
        .flatMap(cell -> Stream.of("I1", "I2").map(cell::signal))
        .filter(signal -> signal >= 0)
        .forEach(mergeable::add);
    placed.cells().values().forEach(this::noteAdded);
    netlist.cells().values().stream()
        .sorted(Comparator.comparing(cell -> !cell.type().equals(LUT)))
        .forEach(this::check);
    for (RawCell cell : placed.cells().values()) {
      if (netlist.cells().containsKey(cell.name())
          && cell.type().equals(netlist.cells().get(cell.name()).type())) {
        continue;
      }
      boolean named = Stream.of(WITH_LUT, WITHOUT_LUT, "_RAM").anyMatch(cell.name()::endsWith);
      if (named && !found.contains(cell.name())) {
        throw placed.fault(
            cell, "the cell " + BadInput.quote(cell.name()) + " is not in " + netlist.file());
      }
      if (cell.isSet("DFF_ENABLE") && !flipFlops.containsKey(cell.name())) {
        throw placed.fault(
            cell,
            "the cell "
                + BadInput.quote(cell.name())
                + " has a flip-flop that is not in "
                + netlist.file());
      }
    }
  }

  private void noteAdded(RawCell cell) {
    if (cell.name().startsWith("$PACKER_")) {
      constants.add(cell.signal("O"));
    } else if (cell.name().endsWith("_lut_through")) {
      buffered.put(cell.signal("O"), cell.signal("I3"));
    } else if (cell.name().startsWith("$gbuf_")
        && cell.signal("USER_SIGNAL_TO_GLOBAL_BUFFER") >= 0
        && cell.signal("GLOBAL_BUFFER_OUTPUT") >= 0) {
      buffered.put(
          cell.signal("GLOBAL_BUFFER_OUTPUT"), cell.signal("USER_SIGNAL_TO_GLOBAL_BUFFER"));
    }
  }

  /** Whether the user or nextpnr has tied a cell of the placement to its place. */
  static boolean isPinned(RawCell cell) {
    return cell.attributes()
        .getOrDefault("BEL_STRENGTH", "")
        .matches("0*" + Integer.toBinaryString(PINNED));
  }

  private void check(RawCell cell) {
    if (cell.type().equals(LUT)) {
      // nextpnr merges a small LUT into the cell of a carry that reads it, if that has no LUT.
      if (!operands.contains(cell.signal("O"))
          || placed.cells().containsKey(cell.name() + WITH_LUT)) {
        checkLut(cell, counterpart(cell, cell.name() + WITH_LUT));
      }
    } else if (cell.type().startsWith("SB_DFF")) {
      checkFlipFlop(cell);
    } else if (cell.type().matches("SB_RAM40.*|SB_SPRAM256KA")) {
      RawCell memory = counterpart(cell, cell.name() + "_RAM");
      cell.parameters().keySet().stream()
          .filter(key -> key.matches("INIT_.|\\w+_MODE"))
          .forEach(key -> checkParameter(cell, memory, key));
    } else if (cell.type().startsWith("$") && !UNPLACED.matcher(cell.type()).matches()) {
      throw netlist.fault(
          cell,
          "the cell "
              + BadInput.quote(cell.name())
              + " is a "
              + cell.type()
              + ", which iCE40 does not have; run synth_ice40 to its end");
    }
  }

  private RawCell counterpart(RawCell cell, String name) {
    RawCell other = placed.cells().get(name);
    if (other == null) {
      throw differs(cell, "is not there");
    }
    found.add(name);
    return other;
  }

  private void checkLut(RawCell lut, RawCell cell) {
    checkParameter(lut, cell, "LUT_INIT");
    PINS.forEach(pin -> join(lut, pin, cell.signal(pin)));
    if (!cell.isSet("DFF_ENABLE")) {
      join(lut, "O", cell.signal("O"));
    }
  }

  private void checkFlipFlop(RawCell flipFlop) {
    RawCell lut = luts.get(flipFlop.signal("D"));
    boolean alone = lut == null || placed.cells().containsKey(flipFlop.name() + WITHOUT_LUT);
    RawCell cell =
        counterpart(
            flipFlop,
            alone ? flipFlop.name() + WITHOUT_LUT : requireNonNull(lut).name() + WITH_LUT);
    if (!cell.isSet("DFF_ENABLE") || flipFlops.put(cell.name(), flipFlop) != null) {
      throw differs(flipFlop, "is not there");
    }
    String kind = flipFlop.type().substring("SB_DFF".length());
    if (cell.isSet("NEG_CLK") != kind.startsWith("N")
        || !hasPin(cell, "CEN", kind.contains("E"), flipFlop.signal("E"))
        || !hasPin(
            cell,
            "SR",
            kind.matches(".*[RS]"),
            Math.max(flipFlop.signal("R"), flipFlop.signal("S")))
        || cell.isSet("SET_NORESET") != kind.endsWith("S")
        || cell.isSet("ASYNC_SR") != kind.matches("N?E?[RS]")) {
      throw differs(flipFlop, "is another kind of flip-flop");
    }
    join(flipFlop, "Q", cell.signal("O"));
    if (alone) {
      join(flipFlop, "D", cell.signal("I0"));
    }
  }

  /** nextpnr may leave a pin open that a constant drives. */
  private static boolean hasPin(RawCell cell, String port, boolean wanted, int signal) {
    return cell.signals().containsKey(port) == wanted || (wanted && signal < 0);
  }

  private void checkParameter(RawCell cell, RawCell other, String key) {
    if (!cell.bits(key).equals(other.bits(key))) {
      throw differs(cell, "has another " + key);
    }
  }

  /**
   * nextpnr makes nets of its own for constants and behind its buffers, and splits those of
   * carries.
   */
  private void join(RawCell cell, String port, int placedSignal) {
    int signal = cell.signal(port);
    if (signal < 0 || carries.contains(signal) || (placedSignal < 0 && port.matches("[OQ]"))) {
      return;
    }
    boolean tied =
        (placedSignal < 0 || constants.contains(placedSignal)) && !driven.contains(signal);
    if (tied || buffered.containsKey(placedSignal) || locks.contains(signal)) {
      rewired.add(cell.name());
    }
    int other = buffered.getOrDefault(placedSignal, placedSignal);
    if (!tied
        && (signals.computeIfAbsent(signal, any -> other) != other
            || origins.computeIfAbsent(other, any -> signal) != signal)) {
      throw differs(cell, "has another net on its pin " + port);
    }
  }

  private BadInput differs(RawCell cell, String how) {
    return netlist.fault(
        cell,
        placed.file()
            + " is no placement of this netlist: the cell "
            + BadInput.quote(cell.name())
            + " "
            + how);
  }

  static long[] table(RawCell lut) {
    String bits = lut.bits("LUT_INIT");
    return Truth.of(
        PINS.size(),
        minterm -> minterm < bits.length() && bits.charAt(bits.length() - 1 - minterm) == '1');
  }

  /** The logic cells of the LUTs that carries have as operands, in a new set. */
  Set<String> feedingCarries() {
    return luts.values().stream()
        .filter(lut -> operands.contains(lut.signal("O")))
        .map(lut -> lut.name() + WITH_LUT)
        .collect(Collectors.toCollection(HashSet::new));
  }

  private boolean readsCarry(RawCell lut) {
    return PINS.stream().map(lut::signal).anyMatch(carries::contains);
  }

  /**
   * Whether a LUT may change. One on a {@code sensitive} signal or at a carry chain may not, nor
   * one that nextpnr has pinned or rewired, or that is only a wire or a constant.
   */
  public boolean isFree(String name, Set<Integer> sensitive) {
    RawCell lut = netlist.cells().get(name);
    RawCell cell = placed.cells().get(name + WITH_LUT);
    if (lut == null
        || cell == null
        || sensitive.contains(lut.signal("O"))
        || isPinned(cell)
        || rewired.contains(name)
        || readsCarry(lut)
        || carryInputs.contains(lut.signal("I3"))
        || cell.isSet("CARRY_ENABLE")
        || (!cell.isSet("DFF_ENABLE") && mergeable.contains(cell.signal("O")))) {
      return false;
    }
    LutFunction function =
        LutFunction.of(
            PINS.stream()
                .mapToInt(lut::signal)
                .map(
                    signal -> signal >= 0 ? Lit.of(signal + 1) : Lit.of(0, signal == RawModule.ONE))
                .toArray(),
            table(lut));
    return function.fanins.length > 1
        || (function.fanins.length == 1 && Truth.bit(function.table, 0));
  }
}
