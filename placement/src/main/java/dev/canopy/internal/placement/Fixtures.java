package dev.canopy.internal.placement;

import static java.util.Objects.requireNonNull;

import dev.canopy.internal.netlist.Cell;
import dev.canopy.internal.netlist.circuit.Definition;
import dev.canopy.internal.netlist.circuit.Register;
import dev.canopy.internal.netlist.circuit.State;
import dev.canopy.internal.netlist.format.json.RawModule;
import dev.canopy.internal.netlist.format.json.RawModule.RawCell;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.targets.Device;
import dev.canopy.internal.targets.family.DeviceNetlist;
import dev.canopy.internal.targets.family.Fabric;
import dev.canopy.internal.targets.family.Frame;
import dev.canopy.internal.targets.family.Primitive;
import dev.canopy.internal.targets.timing.Clocking;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * All of a placed design that stays what it is, though it may move: every cell but the plain LUTs
 * and flip-flops. Immutable.
 */
public final class Fixtures {
  /**
   * nextpnr's {@code STRENGTH_LOCKED}. The user's places, and those of the readers of a PLL's lock,
   * are at least so strong.
   */
  private static final int LOCKED = 5;

  private static final String NEW = "_canopy";

  /**
   * A flip-flop of the netlist that new ones can be like.
   *
   * @param own its cell there
   * @param packed its cell in the placement
   * @param free whether it may be copied or moved across logic
   */
  public record Model(
      RawCell own, RawCell packed, Primitive.Flop flop, State.Paths paths, boolean free) {
    /** Equal for those that change together. */
    List<?> controls() {
      return List.of(
          flop.clock(), flop.enable(), flop.reset(), flop.timing(), flop.variant(), paths);
    }
  }

  public final Correspondence pair;
  public final Fabric fabric;
  public final Grid grid;
  public final Layout start;

  /** By their names in the netlist. */
  public final Map<String, Model> models = new HashMap<>();

  /** The bel of each tile with a block RAM. */
  final Map<Integer, String> memories = new TreeMap<>();

  final List<TimedCell> cells = new ArrayList<>();
  final Clocking clocking;
  final DeviceNetlist.Options options;

  /**
   * The signals that must go on existing, since a cell that stays or a flip-flop's control reads
   * them.
   */
  final IntSet roots = new IntOpenHashSet();

  /** For each signal, the pins of cells that stay and the controls on it. */
  final Int2IntOpenHashMap readers = new Int2IntOpenHashMap();

  /** The flip-flops by which the netlist's record defines others, or which it defines. */
  final Set<String> recorded = new HashSet<>();

  private final String tag;

  public Fixtures(Correspondence pair, DeviceNetlist.Options options) {
    this.pair = pair;
    fabric = pair.fabric;
    grid = new Grid(fabric.device());
    this.options = options;
    fabric
        .memories()
        .forEach(
            bel ->
                fabric
                    .spot(bel)
                    .ifPresent(spot -> memories.put(grid.tile(spot.x(), spot.y()), bel)));
    PlacedClocks clocks = new PlacedClocks(pair, options);
    Set<String> free = free();
    Set<String> loose =
        pair.given.circuit().registers().stream()
            .map(Register::state)
            .filter(state -> state.freedom() == State.Freedom.FREE)
            .map(State::name)
            .collect(Collectors.toSet());
    List<Layout.Lut> luts = new ArrayList<>();
    List<Layout.FlipFlop> flipFlops = new ArrayList<>();
    IntList places = new IntArrayList();
    AtomicInteger highest = new AtomicInteger(pair.highest());
    for (RawCell cell : pair.placed.cells().values()) {
      int place = place(cell);
      if (!free.contains(cell.name())) {
        cells.add(clocks.timed(cell, highest::incrementAndGet));
        places.add(place);
        countReads(cell);
        continue;
      }
      Correspondence.Plain plain = requireNonNull(pair.plain.get(cell.name()));
      plain.lut().ifPresent(lut -> luts.add(lut.at(place)));
      plain
          .flipFlop()
          .ifPresent(
              flipFlop -> {
                RawCell own = requireNonNull(pair.given.module().cells().get(flipFlop.name()));
                RawCell bare =
                    fabric
                        .flipFlop(
                            flipFlop.name(),
                            cell,
                            new Fabric.Storage(RawModule.NONE, RawModule.NONE),
                            Optional.empty())
                        .get(0);
                models.put(
                    own.name(),
                    new Model(
                        own,
                        bare,
                        (Primitive.Flop) pair.parts(own).get(0),
                        clocks.paths(cell),
                        loose.contains(own.name())));
                flipFlops.add(flipFlop.with(flipFlop.data(), place));
                countReads(bare);
              });
    }
    clocking = clocks.clocking();
    start = new Layout(luts, flipFlops, List.of(), places, highest.get());
    roots.addAll(readers.keySet());
    addUnplacedReads();
    record()
        .forEach(
            definition -> {
              recorded.add(definition.name());
              recorded.addAll(definition.arguments());
            });
    List<String> taken =
        Stream.concat(pair.given.module().names().stream(), recorded.stream())
            .filter(name -> name.contains(NEW))
            .toList();
    tag =
        IntStream.iterate(1, round -> round + 1)
            .mapToObj(round -> NEW + "_p" + round + "_")
            .filter(own -> taken.stream().noneMatch(name -> name.contains(own)))
            .findFirst()
            .orElseThrow();
  }

  /** The definitions that the netlist came with. */
  public List<Definition> record() {
    return Definition.parse(pair.given.module().attributes().getOrDefault(DeviceNetlist.RECORD, ""))
        .orElse(List.of());
  }

  /** The plain cells that are neither tied to a place nor bound to a cell that stays. */
  private Set<String> free() {
    List<RawCell> all = List.copyOf(pair.placed.cells().values());
    return Units.of(all, fabric, any -> false, any -> 0).stream()
        .map(unit -> unit.intStream().mapToObj(all::get).toList())
        .filter(
            unit ->
                unit.stream()
                    .allMatch(cell -> pair.plain.containsKey(cell.name()) && !isPinned(cell)))
        .flatMap(List::stream)
        .map(RawCell::name)
        .collect(Collectors.toSet());
  }

  private void countReads(RawCell cell) {
    cell.signals()
        .forEach(
            (pin, signal) -> {
              if (cell.direction(pin) != Cell.Direction.OUT) {
                readers.addTo(signal, 1);
              }
            });
  }

  /**
   * The netlist reads more than the placement does, as for a kept wire or a pin that nextpnr drops.
   */
  private void addUnplacedReads() {
    Set<String> free =
        Stream.concat(start.luts().stream().map(Layout.Lut::name), models.keySet().stream())
            .collect(Collectors.toSet());
    IntSet read =
        IntOpenHashSet.toSet(pair.given.frame().sinks().stream().mapToInt(Frame.Terminal::signal));
    pair.given
        .frame()
        .free()
        .forEach(
            (name, parts) ->
                parts.stream()
                    .filter(any -> !free.contains(name))
                    .flatMapToInt(Primitive::inputs)
                    .forEach(read::add));
    models.values().forEach(model -> model.flop().inputs().skip(1).forEach(read::add));
    IntStream.concat(
            start.luts().stream().mapToInt(Layout.Lut::output),
            start.flipFlops().stream().mapToInt(Layout.FlipFlop::output))
        .filter(signal -> read.contains(pair.signal(signal)))
        .forEach(roots::add);
  }

  public static String bel(RawCell cell) {
    return cell.attributes().getOrDefault("NEXTPNR_BEL", "");
  }

  /** Whether the user or nextpnr has tied a cell to its place. */
  public static boolean isPinned(RawCell cell) {
    return strength(cell) >= LOCKED;
  }

  public static boolean isPinnedByUser(RawCell cell) {
    return strength(cell) > LOCKED;
  }

  private static int strength(RawCell cell) {
    String strength = cell.attributes().getOrDefault("BEL_STRENGTH", "");
    return strength.matches("0*[01]{3}") ? Integer.parseInt(strength, 2) : 0;
  }

  private int place(RawCell cell) {
    Device device = fabric.device();
    return fabric
        .spot(bel(cell))
        .filter(
            spot ->
                spot.x() < device.width
                    && spot.y() < device.height
                    && (fabric.isLogic(cell)
                        ? device.isLogic(spot.x(), spot.y())
                        : spot.slot() == Fabric.NO_SLOT))
        .map(spot -> Grid.place(grid.tile(spot.x(), spot.y()), Math.max(0, spot.slot())))
        .orElseThrow(
            () ->
                pair.placed.fault(
                    cell,
                    "the device "
                        + device.name
                        + " has no place "
                        + BadInput.quote(bel(cell))
                        + " for the cell "
                        + BadInput.quote(cell.name())));
  }

  /** For the cell that drives a new signal, after a neighbour. */
  String name(String neighbour, int signal) {
    return neighbour.replaceFirst("(?s)" + NEW + ".*", "") + tag + signal;
  }
}
