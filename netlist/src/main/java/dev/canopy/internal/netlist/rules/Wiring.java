package dev.canopy.internal.netlist.rules;

import dev.canopy.internal.netlist.Cell;
import dev.canopy.internal.netlist.CellFamily;
import dev.canopy.internal.netlist.Latch;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.Names;
import dev.canopy.internal.netlist.Network;
import dev.canopy.internal.netlist.Shell;
import dev.canopy.internal.netlist.state.FlipFlopCells;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What each pin around a design's logic does. It goes by the logic's nodes: a pin is the node that
 * it reads, and the output of a latch or cell is an input node.
 */
final class Wiring {
  /** The clock of latches that have none in their file. It is no node. */
  static final int GLOBAL_CLOCK = -1;

  /** An input of a latch or cell that has clocks, with the nodes that this drives. */
  record ClockedPin(int node, IntList clocks, IntList driven) {}

  final Shell shell;
  final Network logic;

  /** The sinks of pins that act between clock edges, or whose role is unknown. */
  final BitSet sensitiveSinks = new BitSet();

  final List<ClockedPin> clockedPins = new ArrayList<>();

  /** The nodes that change at the edges of clocks, with those. */
  final Map<Integer, IntList> launched = new TreeMap<>();

  /** The nodes that cells of unknown timing drive, with the cell. */
  final Map<Integer, Cell> unknown = new TreeMap<>();

  /** The nodes that come from outside the device, and those that lead there. */
  final BitSet fromPorts = new BitSet();

  final BitSet toPorts = new BitSet();

  /** For the output of a cell that passes signals on within a cycle, the sinks that reach it. */
  final Map<Integer, IntList> passed = new TreeMap<>();

  private final ToIntFunction<String> sinks;
  private final ToIntFunction<String> sources;
  private final Set<String> withKnownDriver;

  Wiring(Shell shell, Network logic) {
    this.shell = shell;
    this.logic = logic;
    sinks = Names.places(shell.sinks());
    sources = Names.places(shell.sources());
    withKnownDriver = shell.netsWithKnownDriver();
    shell.inputs().forEach(net -> fromPorts.set(node(net)));
    shell.outputs().forEach(net -> toPorts.set(driver(net)));
    shell.latches().forEach(this::add);
    Map<String, Cell> modules = new HashMap<>();
    shell.cells().stream()
        .filter(cell -> cell.keyword().equals(Cell.OUTSIDE))
        .forEach(
            cell ->
                modules.put(Names.word(cell.model().substring(Cell.OUTSIDE.length() + 1)), cell));
    Map<String, Optional<CellFamily>> families = new HashMap<>();
    for (Cell cell : shell.cells()) {
      if (modules.containsKey(cell.model())) {
        join(cell, modules.get(cell.model()));
      } else if (!cell.keyword().equals(Cell.OUTSIDE)) {
        families
            .computeIfAbsent(cell.model(), CellFamily::of)
            .ifPresentOrElse(family -> add(cell, family), () -> addUnknown(cell));
      }
    }
  }

  /** The node of a source; the constant for any other net. */
  int node(String net) {
    return sources.applyAsInt(net) + 1;
  }

  /** The node that a sink reads; the constant for any other net. */
  int driver(String net) {
    int sink = sinks.applyAsInt(net);
    return sink < 0 ? 0 : Lit.node(logic.output(sink));
  }

  private void add(Latch latch) {
    IntList driven = IntList.of(node(latch.output()));
    Optional<String> clock = latch.clock().filter(net -> sinks.applyAsInt(net) >= 0);
    clock.ifPresent(net -> sensitiveSinks.set(sinks.applyAsInt(net)));
    if (latch.trigger() != null && latch.trigger().type().startsWith("a")) {
      pass(latch.input(), driven);
      clock.ifPresent(net -> pass(net, driven));
    } else {
      IntList clocks = IntList.of(clock.map(this::driver).orElse(GLOBAL_CLOCK).intValue());
      launched.put(driven.getInt(0), clocks);
      clockedPins.add(new ClockedPin(driver(latch.input()), clocks, driven));
    }
  }

  private Stream<Cell.Pin> inputs(Cell cell) {
    return cell.pins().stream()
        .filter(pin -> pin.direction() != Cell.Direction.OUT && sinks.applyAsInt(pin.net()) >= 0);
  }

  private Stream<Cell.Pin> outputs(Cell cell) {
    return cell.pins().stream().filter(pin -> pin.mayDrive(withKnownDriver) && node(pin.net()) > 0);
  }

  private void add(Cell cell, CellFamily family) {
    boolean pad = family.kind() == CellFamily.Kind.PAD;
    List<Cell.Pin> clockPins =
        inputs(cell).filter(pin -> family.isClock(pin.port()) && driver(pin.net()) > 0).toList();
    Function<Cell.Pin, IntList> clocksOf =
        pin ->
            cell.model().equals(FlipFlopCells.GLOBAL)
                ? IntList.of(GLOBAL_CLOCK)
                : IntArrayList.toList(
                    clockPins.stream()
                        .filter(clock -> CellFamily.follows(cell, pin.port(), clock.port()))
                        .mapToInt(clock -> driver(clock.net())));
    IntList driven = IntArrayList.toList(outputs(cell).mapToInt(pin -> node(pin.net())));
    for (Cell.Pin pin : outputs(cell).toList()) {
      fromPorts.set(node(pin.net()), pad || fromPorts.get(node(pin.net())));
      if (!clocksOf.apply(pin).isEmpty()) {
        launched
            .computeIfAbsent(node(pin.net()), any -> new IntArrayList(1))
            .addAll(clocksOf.apply(pin));
      }
    }
    for (Cell.Pin pin : inputs(cell).toList()) {
      if (!family.isData(cell, pin.port())) {
        sensitiveSinks.set(sinks.applyAsInt(pin.net()));
      } else if (pad) {
        toPorts.set(driver(pin.net()));
      }
      if (!family.isClock(pin.port())) {
        if (family.passes(pin.port())) {
          pass(pin.net(), driven);
        }
        if (!clocksOf.apply(pin).isEmpty()) {
          clockedPins.add(new ClockedPin(driver(pin.net()), clocksOf.apply(pin), driven));
        }
      }
    }
  }

  private void addUnknown(Cell cell) {
    inputs(cell).forEach(pin -> sensitiveSinks.set(sinks.applyAsInt(pin.net())));
    outputs(cell).forEach(pin -> unknown.put(node(pin.net()), cell));
  }

  /** Wires an instance to the ports of its module, which all of that module's instances share. */
  private void join(Cell instance, Cell module) {
    Map<String, List<Cell.Pin>> inner = byPort(module);
    byPort(instance)
        .forEach(
            (port, pins) -> {
              List<Cell.Pin> others = inner.getOrDefault(port, List.of());
              for (int bit = 0; bit < Math.min(pins.size(), others.size()); bit++) {
                wire(pins.get(bit), others.get(bit));
                wire(others.get(bit), pins.get(bit));
              }
            });
  }

  private static Map<String, List<Cell.Pin>> byPort(Cell cell) {
    return cell.pins().stream()
        .collect(
            Collectors.groupingBy(
                pin -> Names.word(pin.port()).replace('=', '_').replaceFirst("\\[-?\\d+]$", ""),
                LinkedHashMap::new,
                Collectors.toList()));
  }

  private void wire(Cell.Pin from, Cell.Pin to) {
    if (from.direction() != Cell.Direction.OUT
        && to.direction() != Cell.Direction.IN
        && node(to.net()) > 0) {
      pass(from.net(), IntList.of(node(to.net())));
    }
  }

  private void pass(String net, IntList driven) {
    int sink = sinks.applyAsInt(net);
    for (int i = 0; i < driven.size() && sink >= 0; i++) {
      if (driven.getInt(i) != node(net)) {
        passed.computeIfAbsent(driven.getInt(i), any -> new IntArrayList(2)).add(sink);
      }
    }
  }

  /** The nodes that reach one directly, through a gate or a cell. */
  int[] fanins(int node) {
    int[] fanins =
        logic.isGate(node)
            ? new int[logic.faninCount(node)]
            : passed.getOrDefault(node, IntList.of()).toIntArray();
    Arrays.setAll(
        fanins,
        i -> logic.isGate(node) ? logic.faninNode(node, i) : Lit.node(logic.output(fanins[i])));
    return fanins;
  }

  /** The node that this one only follows, through any buffers and inverters. */
  int origin(int node) {
    int at = node;
    // A ring of buffers has no origin.
    for (int steps = 0;
        steps < logic.size() && !launched.containsKey(at) && !fromPorts.get(at);
        steps++) {
      int[] read = Arrays.stream(fanins(at)).filter(fanin -> fanin != 0).distinct().toArray();
      if (read.length != 1) {
        break;
      }
      at = read[0];
    }
    return at;
  }

  /** These nodes, and all that reach them within a cycle. */
  BitSet below(IntStream roots) {
    BitSet reached = new BitSet();
    for (IntArrayList open = IntArrayList.toList(roots); !open.isEmpty(); ) {
      int node = open.popInt();
      if (!reached.get(node)) {
        reached.set(node);
        open.addElements(open.size(), fanins(node));
      }
    }
    return reached;
  }
}
