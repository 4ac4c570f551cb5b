package dev.canopy.internal.placement;

import static java.util.Objects.requireNonNull;

import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.MappedDesign;
import dev.canopy.internal.netlist.Truth;
import dev.canopy.internal.netlist.format.json.RawModule;
import dev.canopy.internal.netlist.format.json.RawModule.RawCell;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.targets.Device;
import dev.canopy.internal.targets.family.DeviceNetlist;
import dev.canopy.internal.targets.timing.Clocking;
import dev.canopy.internal.targets.timing.TimingGraph;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.IntUnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * All of a placed design that stays what it is: every cell but the free LUTs, and their nets and
 * times. A <em>root</em> is a free LUT that one of those reads. Each keeps a LUT and a net of its
 * own, so that nextpnr packs and promotes as it did. Immutable.
 */
public final class Fixtures {
  /** No signal, site or class. */
  static final int NONE = -1;

  private static final Pattern BEL = Pattern.compile("X(\\d{1,4})/Y(\\d{1,4})/(lc[0-7]|(?!lc).+)");

  /**
   * A pin on a net.
   *
   * @param byDistance whether the table's wire comes on top of its delay
   * @param to as in a {@link TimingGraph}
   */
  record Pin(int net, int site, boolean byDistance, int delay, int to) {}

  final Device device;
  final Correspondence pair;
  final MappedDesign given;
  final List<Site> sites = new ArrayList<>();
  final List<Pin> pins = new ArrayList<>();

  /** For each net, the site that drives it, or {@link #NONE}. */
  final IntArrayList drivers = new IntArrayList();

  final List<TimingGraph.Start> starts = new ArrayList<>();
  final Clocking clocking;

  /** For each net, the pins of sites on it. */
  final IntArrayList readers = new IntArrayList();

  /** The given LUT of each root. */
  final int[] roots;

  final int[] rootNets;

  /** For each source, its net; {@link #NONE} if no free LUT read it, and so none may. */
  final int[] sourceNets;

  /** For each given LUT, its cell in the netlist and its tile. */
  final Map<Integer, RawCell> cells = new HashMap<>();

  final int[] tiles;

  private final PlacedClocks clocks;
  private final Map<Integer, Integer> nets = new HashMap<>();
  private final Map<Integer, RawCell> driverOf = new HashMap<>();
  private final Map<List<Integer>, Integer> controls = new HashMap<>();

  /** {@code given} has the free LUTs as its logic. */
  public Fixtures(
      Correspondence pair,
      MappedDesign given,
      Device device,
      DeviceNetlist.Options options,
      Consumer<String> warn) {
    this.pair = pair;
    clocks = new PlacedClocks(pair, device.grade, options, warn);
    this.given = given;
    this.device = device;
    LutNetwork logic = given.logic();
    IntUnaryOperator signal = node -> RawModule.signal(given.shell(), given.name(node));
    Map<String, Integer> nodeOfCell = new HashMap<>();
    tiles = new int[logic.size()];
    for (int node = logic.firstGate(); node < logic.size(); node++) {
      RawCell lut = requireNonNull(pair.luts.get(signal.applyAsInt(node)));
      cells.put(node, lut);
      nodeOfCell.put(lut.name() + Correspondence.WITH_LUT, node);
      tiles[node] =
          tile(requireNonNull(pair.placed.cells().get(lut.name() + Correspondence.WITH_LUT)));
    }
    // A LUT that shares a flip-flop's cell has no net in the placement.
    IntUnaryOperator netOf =
        node -> net(pair.signals.getOrDefault(signal.applyAsInt(node), NONE - node));
    pair.placed
        .cells()
        .values()
        .forEach(cell -> cell.outputs().forEach(port -> driverOf.put(cell.signal(port), cell)));
    Set<Integer> staying =
        IntStream.range(1, logic.firstGate()).map(signal).boxed().collect(Collectors.toSet());
    Set<String> gone =
        pair.luts.entrySet().stream()
            .filter(lut -> !staying.contains(lut.getKey()) && lut.getKey() >= 0)
            .map(lut -> lut.getValue().name() + Correspondence.WITH_LUT)
            .collect(Collectors.toSet());
    for (RawCell cell : pair.placed.cells().values()) {
      Integer node = nodeOfCell.get(cell.name());
      if (node == null ? !gone.contains(cell.name()) : cell.isSet("DFF_ENABLE")) {
        add(
            cell,
            node != null
                ? netOf.applyAsInt(node)
                : pair.flipFlops.containsKey(cell.name())
                        && cell.name().endsWith(Correspondence.WITHOUT_LUT)
                        && cell.signal("I0") >= 0
                        && !cell.isSet("CARRY_ENABLE")
                    ? net(cell.signal("I0"))
                    : NONE);
      }
    }
    clocking = clocks.clocking();
    roots =
        Arrays.stream(logic.outputs()).map(Lit::node).filter(logic::isGate).distinct().toArray();
    rootNets = Arrays.stream(roots).map(netOf).toArray();
    sourceNets = new int[logic.inputs()];
    Arrays.fill(sourceNets, NONE);
    IntStream.range(logic.firstGate(), logic.size())
        .flatMap(node -> Arrays.stream(logic.fanins(node)))
        .filter(node -> !logic.isGate(node))
        .forEach(node -> sourceNets[node - 1] = netOf.applyAsInt(node));
  }

  private int net(int signal) {
    return nets.computeIfAbsent(
        signal,
        any -> {
          drivers.add(NONE);

          readers.add(0);
          return drivers.size() - 1;
        });
  }

  static String bel(RawCell cell) {
    return cell.attributes().getOrDefault("NEXTPNR_BEL", "");
  }

  private int tile(RawCell cell) {
    Matcher bel = BEL.matcher(bel(cell));
    int x = bel.matches() ? Integer.parseInt(bel.group(1)) : device.width;
    int y = bel.matches() ? Integer.parseInt(bel.group(2)) : device.height;
    if (x >= device.width
        || y >= device.height
        || (cell.type().equals(Correspondence.LOGIC_CELL)
            && !(device.isLogic(x, y) && bel.group(3).startsWith("lc")))) {
      throw pair.placed.fault(
          cell,
          "the device "
              + device.name
              + " has no place "
              + BadInput.quote(bel(cell))
              + " for the cell "
              + BadInput.quote(cell.name()));
    }
    return device.tile(x, y);
  }

  private boolean isDrivenBy(int signal, String type) {
    return driverOf.containsKey(signal) && driverOf.get(signal).type().equals(type);
  }

  private void add(RawCell cell, int data) {
    boolean logic = cell.type().equals(Correspondence.LOGIC_CELL);
    RawCell flipFlop = pair.flipFlops.get(cell.name());
    List<Integer> set = Stream.of("CLK", "CEN", "SR").map(cell::signal).toList();
    List<Integer> key =
        Stream.concat(set.stream(), Stream.of(cell.isSet("NEG_CLK") ? 1 : 0)).toList();
    int site = sites.size();
    sites.add(
        new Site(
            data != NONE && flipFlop != null
                ? flipFlop.name() + Correspondence.WITHOUT_LUT
                : cell.name(),
            bel(cell),
            tile(cell),
            logic,
            data != NONE
                && flipFlop != null
                && !flipFlop.attributes().containsKey("BEL")
                && !Correspondence.isPinned(cell),
            !cell.isSet("DFF_ENABLE")
                ? 0
                : controls.computeIfAbsent(key, any -> controls.size() + 1),
            (int)
                set.stream().filter(signal -> signal >= 0 && !isDrivenBy(signal, "SB_GB")).count(),
            data != NONE
                ? 1
                : (int) Correspondence.PINS.stream().filter(cell.signals()::containsKey).count(),
            data,
            data == NONE ? NONE : clocks.paths(cell).capture()));
    cell.signals()
        .forEach(
            (port, signal) -> {
              if (cell.outputs().contains(port)) {
                drivers.set(net(signal), site);
                addStart(cell, port, net(signal));
              } else if (data == NONE || !Correspondence.PINS.contains(port)) {
                readers.set(net(signal), readers.getInt(net(signal)) + 1);
                addPin(cell, site, port, signal);
              }
            });
    if (data != NONE) {
      readers.set(data, readers.getInt(data) + 1);
    }
  }

  private void addStart(RawCell cell, String port, int net) {
    int launch =
        switch (cell.type()) {
          case Correspondence.LOGIC_CELL ->
              port.equals("O") && cell.isSet("DFF_ENABLE") ? clocks.paths(cell).launch() : NONE;
          case "SB_GB" -> NONE;
          default -> clocks.event(cell, port);
        };
    if (launch != NONE) {
      starts.add(
          new TimingGraph.Start(
              net,
              launch,
              device.time(
                  cell.type().endsWith("RAM")
                      ? Device.Time.MEMORY_OUT
                      : Device.Time.CLOCK_TO_OUT)));
    }
  }

  /** What a pin leads to if it is none of a LUT or a carry. */
  private int end(RawCell cell, String port) {
    int capture =
        !cell.type().equals(Correspondence.LOGIC_CELL)
            ? clocks.event(cell, port)
            : !cell.isSet("DFF_ENABLE")
                ? NONE
                : port.equals("SR") ? clocks.paths(cell).reset() : clocks.paths(cell).capture();
    return capture == NONE ? TimingGraph.NOWHERE : TimingGraph.end(capture);
  }

  private void addPin(RawCell cell, int site, String port, int signal) {
    if (port.matches("[RW]?CLK|CLOCK|PACKAGE_PIN")) {
      return;
    }
    RawCell driver = driverOf.get(signal);
    boolean logic = cell.type().equals(Correspondence.LOGIC_CELL);
    boolean fromCarry = driver != null && driver.signal("COUT") == signal;
    boolean byDistance = !fromCarry && !isDrivenBy(signal, "SB_GB");
    int wire;
    if (fromCarry) {
      wire =
          (tile(requireNonNull(driver)) == tile(cell) ? 0 : device.time(Device.Time.CARRY_TO_TILE))
              + (port.equals("CIN") ? 0 : device.time(Device.Time.CARRY_TO_LUT));
    } else if (!byDistance) {
      wire = device.time(Device.Time.GLOBAL);
    } else {
      wire =
          !logic
              ? device.time(Device.Time.TO_OTHER)
              : port.equals("CEN")
                  ? device.time(Device.Time.TO_ENABLE)
                  : port.equals("SR") ? device.time(Device.Time.TO_RESET) : 0;
    }
    BiConsumer<Integer, Integer> lead =
        (delay, to) -> pins.add(new Pin(net(signal), site, byDistance, wire + delay, to));
    int pin = logic ? Correspondence.PINS.indexOf(port) : -1;
    if (pin >= 0 && cell.isSet("DFF_ENABLE")) {
      lead.accept(device.pin(pin) + device.time(Device.Time.SETUP), end(cell, port));
    } else if (pin >= 0
        && cell.signal("O") >= 0
        && Truth.dependsOn(Correspondence.table(cell), pin)) {
      lead.accept(device.pin(pin), net(cell.signal("O")));
    } else if (cell.type().equals("SB_GB") && cell.signal("GLOBAL_BUFFER_OUTPUT") >= 0) {
      lead.accept(device.time(Device.Time.BUFFER), net(cell.signal("GLOBAL_BUFFER_OUTPUT")));
    } else if (pin < 0 && !port.equals("CIN")) {
      lead.accept(device.time(Device.Time.CONTROL_SETUP), end(cell, port));
    }
    if (logic && cell.signal("COUT") >= 0 && port.matches("I1|I2|CIN")) {
      Device.Time time =
          port.equals("CIN")
              ? Device.Time.CARRY
              : pin == 1 ? Device.Time.FIRST_OPERAND : Device.Time.SECOND_OPERAND;
      lead.accept(device.time(time), net(cell.signal("COUT")));
    }
  }

  /** The sources that the logic must not begin to read. */
  public IntList unreadSources() {
    return IntArrayList.toList(
        IntStream.range(0, sourceNets.length).filter(source -> sourceNets[source] == NONE));
  }

  /** The design as nextpnr placed it. */
  public Layout start() {
    LutNetwork logic = given.logic();
    return new Layout(
        logic.withOutputs(Arrays.stream(roots).map(Lit::of).toArray()),
        IntArrayList.toList(IntStream.range(0, logic.size())),
        IntArrayList.wrap(tiles),
        IntArrayList.toList(sites.stream().mapToInt(Site::tile)));
  }
}
