package dev.canopy.internal.targets.ice40;

import dev.canopy.internal.netlist.Cell;
import dev.canopy.internal.netlist.Truth;
import dev.canopy.internal.netlist.format.json.RawModule;
import dev.canopy.internal.netlist.format.json.RawModule.RawCell;
import dev.canopy.internal.netlist.state.Control;
import dev.canopy.internal.targets.Device;
import dev.canopy.internal.targets.family.Fabric;
import dev.canopy.internal.targets.family.Family;
import dev.canopy.internal.targets.family.PortTiming;
import dev.canopy.internal.targets.family.Primitive;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntSupplier;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** iCE40 after nextpnr's packer. A flip-flop takes the slot of the LUT before it. */
final class Ice40Fabric implements Fabric {
  private static final String CELL = "ICESTORM_LC";
  private static final String BUFFER = "SB_GB";
  private static final String ALONE = "_DFFLC";
  static final int TILE_INPUTS = 32;
  private static final Pattern BEL =
      Pattern.compile("X(\\d{1,4})/Y(\\d{1,4})/(?:lc([0-7])|(?!lc).+)");
  private static final Pattern ADDED_TO_NET = Pattern.compile("(\\$SB_IO_\\w+?|_\\$glb_[a-z]+)+$");

  private final Device device;
  private final IntSet globals = new IntOpenHashSet();
  private final Map<Integer, Boolean> constants = new HashMap<>();

  // nextpnr finds the LUT of a carry by these signals on its last pins.
  private final Set<IntList> operands = new HashSet<>();
  private final IntSet carryInputs = new IntOpenHashSet();

  /** The signals whose LUTs nextpnr would merge into a carry's cell, if they became small. */
  private final IntSet mergeable = new IntOpenHashSet();

  Ice40Fabric(Device device, RawModule placed) {
    this.device = device;
    for (RawCell cell : placed.cells().values()) {
      if (cell.type().equals(BUFFER)) {
        globals.add(cell.signal("GLOBAL_BUFFER_OUTPUT"));
      } else if (cell.name().startsWith("$PACKER_")) {
        constants.put(cell.signal("O"), cell.isSet("LUT_INIT"));
      } else if (cell.isSet("CARRY_ENABLE")) {
        IntList own = Primitive.signals(cell, Stream.of("I1", "I2"));
        operands.add(IntList.of(cell.signal("I1"), cell.signal("I2")));
        mergeable.addAll(cell.signal("O") < 0 ? own : IntList.of());
        carryInputs.add(
            cell.signal("CIN") < 0 && cell.name().startsWith("$nextpnr")
                ? cell.signal("I1")
                : RawModule.NONE);
      }
    }
    operands.remove(IntList.of(RawModule.NONE, RawModule.NONE));
    carryInputs.remove(RawModule.NONE);
  }

  @Override
  public Device device() {
    return device;
  }

  @Override
  public Optional<Spot> spot(String bel) {
    return Optional.of(BEL.matcher(bel))
        .filter(Matcher::matches)
        .map(
            found ->
                new Spot(
                    Integer.parseInt(found.group(1)),
                    Integer.parseInt(found.group(2)),
                    found.group(3) == null ? NO_SLOT : Integer.parseInt(found.group(3))));
  }

  @Override
  public String bel(String like, Spot spot) {
    return "X" + spot.x() + "/Y" + spot.y() + "/lc" + spot.slot();
  }

  @Override
  public Stream<String> memories() {
    return device
        .memoryColumns
        .intStream()
        .boxed()
        .flatMap(
            x ->
                IntStream.range(0, (device.height - 2) / 2)
                    .mapToObj(pair -> "X" + x + "/Y" + (2 * pair + 1) + "/ram"));
  }

  @Override
  public boolean isSpareBuffer(RawCell cell) {
    return cell.type().equals(BUFFER) && cell.name().matches("(?s)\\$gbuf_.*_\\$glb_(ce|sr)");
  }

  @Override
  public boolean isLogic(RawCell cell) {
    return cell.type().equals(CELL);
  }

  @Override
  public boolean counts(RawCell cell) {
    return isLogic(cell);
  }

  @Override
  public Needs needs(RawCell logic) {
    boolean stores = logic.isSet("DFF_ENABLE");
    List<Integer> controls = List.of(logic.signal("CLK"), logic.signal("CEN"), logic.signal("SR"));
    return new Needs(
        logic.isSet("CARRY_ENABLE") ? COLUMNS : 1,
        List.of(stores ? List.of(controls, logic.isSet("NEG_CLK")) : ANY, ANY, ANY, ANY),
        (int) Ice40.PINS.stream().filter(pin -> logic.signal(pin) >= 0).count(),
        (int)
            controls.stream()
                .filter(signal -> stores && signal >= 0 && !globals.contains(signal.intValue()))
                .count(),
        false);
  }

  @Override
  public int tileInputs() {
    return TILE_INPUTS;
  }

  @Override
  public Optional<List<Arc>> arcs(RawCell cell) {
    if (cell.type().equals(BUFFER)) {
      return Optional.of(
          List.of(
              new Arc(
                  "USER_SIGNAL_TO_GLOBAL_BUFFER",
                  "GLOBAL_BUFFER_OUTPUT",
                  device.time(Device.Time.BUFFER))));
    }
    if (!isLogic(cell)) {
      return Optional.empty();
    }
    boolean stores = cell.isSet("DFF_ENABLE");
    boolean shown = cell.signal("LO") >= 0;
    long[] table = {Primitive.table(cell, "LUT_INIT")};
    int setup = device.time(Device.Time.SETUP);
    List<Arc> arcs = new ArrayList<>();
    for (int pin = 0; pin < Family.K; pin++) {
      if (stores && !shown) {
        arcs.add(new Arc(Ice40.PINS.get(pin), CLOCK, device.pins().getInt(pin) + setup));
      } else if (Truth.dependsOn(table, pin)) {
        arcs.add(new Arc(Ice40.PINS.get(pin), stores ? "LO" : "O", device.pins().getInt(pin)));
      }
    }
    if (stores) {
      int control = device.time(Device.Time.CONTROL_SETUP);
      arcs.addAll(
          List.of(
              new Arc("LO", CLOCK, setup),
              new Arc("CEN", CLOCK, control),
              new Arc("SR", RESET, control),
              new Arc(CLOCK, "O", device.time(Device.Time.CLOCK_TO_OUT))));
    }
    if (cell.signal("COUT") >= 0) {
      arcs.addAll(
          List.of(
              new Arc("I1", "COUT", device.time(Device.Time.FIRST_OPERAND)),
              new Arc("I2", "COUT", device.time(Device.Time.SECOND_OPERAND)),
              new Arc("CIN", "COUT", device.time(Device.Time.CARRY))));
    }
    return Optional.of(arcs);
  }

  @Override
  public Link link(RawCell driver, String output, RawCell reader, String input, boolean inOneTile) {
    if (output.equals("COUT")) {
      return new Link(
          (inOneTile ? 0 : device.time(Device.Time.CARRY_TO_TILE))
              + (input.equals("CIN") ? 0 : device.time(Device.Time.CARRY_TO_LUT)),
          false);
    }
    if (driver.type().equals(BUFFER)) {
      return new Link(device.time(Device.Time.GLOBAL), false);
    }
    return new Link(
        !isLogic(reader)
            ? device.time(Device.Time.TO_OTHER)
            : input.equals("CEN")
                ? device.time(Device.Time.TO_ENABLE)
                : input.equals("SR") ? device.time(Device.Time.TO_RESET) : 0,
        true);
  }

  @Override
  public List<Bond> bonds() {
    return List.of(new Bond("COUT", "CIN"), new Bond("COUT", "I3"), new Bond("LO", "I2"));
  }

  static String netName(String packed) {
    return ADDED_TO_NET.matcher(packed).replaceFirst("");
  }

  @Override
  public String blockName(String packed) {
    return packed.replaceFirst("_(RAM|DSP|PLL|OSC)$", "");
  }

  /** nextpnr gives each bit a pin of its own. */
  @Override
  public Optional<String> port(String pin, Predicate<String> has) {
    return Stream.of(pin, pin.replaceFirst("_\\d+$", "")).filter(has).findFirst();
  }

  @Override
  public PortTiming clocking(RawCell own) {
    return PortTiming.clocked("CLK", own.isSet("NEG_CLK"), 0);
  }

  /** nextpnr may leave a pin open that a constant drives. */
  @Override
  public boolean storesAs(RawCell cell, RawCell own, Primitive.Flop flop) {
    return cell.isSet("NEG_CLK") == flop.clock().low()
        && cell.isSet("SET_NORESET") == flop.resetValue()
        && cell.isSet("ASYNC_SR") == (flop.timing() == Control.Reset.AT_ONCE)
        && (flop.enable().signal() < 0 || cell.signal("CEN") >= 0)
        && (flop.reset().signal() < 0 || cell.signal("SR") >= 0);
  }

  @Override
  public int stored(RawCell cell) {
    return cell.isSet("DFF_ENABLE") ? cell.signal("O") : RawModule.NONE;
  }

  @Override
  public Optional<Boolean> constant(int signal) {
    return Optional.ofNullable(constants.get(signal));
  }

  @Override
  public Optional<Parts> parts(RawCell cell, IntSupplier inner) {
    int output = cell.signal("O");
    boolean stores = cell.isSet("DFF_ENABLE");
    if (!isLogic(cell)
        || cell.isSet("CARRY_ENABLE")
        || output < 0
        || cell.signal("LO") >= 0
        || (!stores && mergeable.contains(output))) {
      return Optional.empty();
    }
    if (stores && cell.name().endsWith(ALONE)) {
      return Optional.of(
          new Parts(Optional.empty(), Optional.of(new Storage(cell.signal("I0"), output))));
    }
    Primitive.Lut lut =
        new Primitive.Lut(
            stores ? inner.getAsInt() : output,
            IntArrayList.toList(Ice40.PINS.stream().mapToInt(cell::signal)),
            Primitive.table(cell, "LUT_INIT"),
            false);
    return Optional.of(
        new Parts(
            Optional.of(lut),
            Optional.of(new Storage(lut.output(), output)).filter(any -> stores)));
  }

  @Override
  public String lutName(String name) {
    return name + "_LC";
  }

  @Override
  public String flipFlopName(String name) {
    return name + ALONE;
  }

  @Override
  public IntList pins() {
    return device.pins();
  }

  @Override
  public boolean staysPlain(IntList reads) {
    return !carryInputs.contains(reads.getInt(3)) && !operands.contains(reads.subList(1, 3));
  }

  @Override
  public boolean pairs(int readers) {
    return readers == 1;
  }

  @Override
  public RawCell lut(String name, Primitive.Lut lut) {
    return lut.cell(lutName(name), CELL, "LUT_INIT", Ice40.PINS, "O", IntList.of());
  }

  @Override
  public List<RawCell> flipFlop(String name, RawCell like, Storage storage, Optional<RawCell> lut) {
    RawCell logic =
        lut.orElseGet(
            () ->
                lut(
                        name,
                        new Primitive.Lut(
                            storage.data(),
                            IntList.of(
                                storage.data(), RawModule.NONE, RawModule.NONE, RawModule.NONE),
                            Truth.variableWord(0, 0),
                            false))
                    .renamed(flipFlopName(name)));
    Map<String, String> parameters = new HashMap<>(like.parameters());
    parameters.putAll(logic.parameters());
    Map<String, IntList> connections = new LinkedHashMap<>(like.connections());
    connections.putAll(logic.connections());
    connections.put("O", IntList.of(storage.output()));
    connections.put("LO", lut.isPresent() ? IntList.of(storage.data()) : IntList.of());
    Map<String, Cell.Direction> directions = new HashMap<>(like.directions());
    directions.putAll(logic.directions());
    directions.put("LO", Cell.Direction.OUT);
    return List.of(
        new RawCell(logic.name(), CELL, 0, parameters, like.attributes(), connections, directions));
  }

  @Override
  public int layer(RawCell plain) {
    return 0;
  }

  @Override
  public RawCell netlistLut(String name, Primitive.Lut lut) {
    return lut.cell(name, Ice40.LUT, "LUT_INIT", Ice40.PINS, "O", IntList.of(RawModule.ZERO));
  }

  @Override
  public RawCell netlistFlipFlop(String name, RawCell like, Storage storage) {
    return like.renamed(name)
        .withPin("D", Cell.Direction.IN, storage.data())
        .withPin("Q", Cell.Direction.OUT, storage.output());
  }

  @Override
  public boolean reloadsExactly() {
    return true;
  }

  @Override
  public boolean goesIntoPad(RawCell own) {
    return false;
  }

  @Override
  public String logicMark() {
    return "/lc";
  }
}
