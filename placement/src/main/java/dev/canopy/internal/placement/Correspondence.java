package dev.canopy.internal.placement;

import dev.canopy.internal.logic.sat.LutFunction;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.format.json.RawModule;
import dev.canopy.internal.netlist.format.json.RawModule.RawCell;
import dev.canopy.internal.netlist.format.json.RawModule.RawWire;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.targets.Device;
import dev.canopy.internal.targets.family.DeviceNetlist;
import dev.canopy.internal.targets.family.Fabric;
import dev.canopy.internal.targets.family.Family;
import dev.canopy.internal.targets.family.Primitive;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Checks that nextpnr made a placement of this very netlist, and finds the LUTs and flip-flops that
 * are plain in both. Signals correspond by their names, or by those of their drivers. Immutable.
 */
public final class Correspondence {
  /** What a plain cell of the placement holds, with the netlist's names. */
  record Plain(Optional<Layout.Lut> lut, Optional<Layout.FlipFlop> flipFlop) {}

  public final DeviceNetlist given;
  public final RawModule placed;
  public final Fabric fabric;

  /** By the names of their cells in the placement. */
  final Map<String, Plain> plain = new HashMap<>();

  private final Map<Integer, Integer> signals = new HashMap<>();

  /** The netlist's flip-flops, by their outputs. */
  private final Map<Integer, RawCell> flipFlops = new HashMap<>();

  private int highest;

  /** Refuses the pair at its first difference. */
  public Correspondence(DeviceNetlist given, RawModule placed, Device device) {
    this.given = given;
    this.placed = placed;
    if (placed.cells().values().stream().anyMatch(cell -> Fixtures.bel(cell).isEmpty())) {
      throw new BadInput(
          placed.file(), 0, "this is no placement; make one with nextpnr's --no-route --write");
    }
    if (!device.family.equals(given.family())) {
      throw new BadInput(
          placed.file(),
          0,
          "this placement is for "
              + device.family.name()
              + ", and the netlist for "
              + given.family().name());
    }
    fabric = device.family.fabric(device, placed);
    highest = placed.highestSignal();
    matchNames();
    matchOutputs();
    Map<String, RawCell> luts = new HashMap<>();
    IntSet operands = new IntOpenHashSet();
    for (RawCell cell : given.module().cells().values()) {
      for (Primitive part : parts(cell)) {
        if (part instanceof Primitive.Flop flop) {
          flipFlops.put(flop.output(), cell);
        } else if (part instanceof Primitive.Carry carry) {
          operands.addAll(carry.reads());
        } else if (part instanceof Primitive.Lut lut && !lut.joins() && parts(cell).size() == 1) {
          luts.put(fabric.lutName(cell.name()), cell);
        }
      }
    }
    // nextpnr may merge a small LUT into the cell of a carry that reads it.
    given.module().cells().values().stream()
        .filter(
            cell ->
                luts.containsKey(fabric.lutName(cell.name()))
                    && !placed.cells().containsKey(fabric.lutName(cell.name()))
                    && parts(cell).get(0).outputs().noneMatch(operands::contains))
        .findFirst()
        .ifPresent(
            cell -> {
              throw differs(cell, "is not there");
            });
    Set<RawCell> missing = Collections.newSetFromMap(new IdentityHashMap<>());
    missing.addAll(flipFlops.values());
    for (RawCell cell : placed.cells().values()) {
      flipFlop(cell).ifPresent(missing::remove);
      match(cell, Optional.ofNullable(luts.get(cell.name())));
    }
    given.module().cells().values().stream()
        .filter(
            cell ->
                missing.contains(cell)
                    && !fabric.goesIntoPad(cell)
                    && parts(cell).get(0).outputs().allMatch(signal -> signal >= 0))
        .findFirst()
        .ifPresent(
            cell -> {
              throw differs(cell, "is not there");
            });
  }

  List<Primitive> parts(RawCell own) {
    return given.family().primitives(own, () -> RawModule.FLOATING);
  }

  private void matchNames() {
    Map<String, Integer> named = new HashMap<>();
    for (RawWire wire :
        Stream.concat(given.module().wires().stream(), given.module().ports().stream()).toList()) {
      for (int place = 0; place < wire.bits().size(); place++) {
        named.put(wire.bitName(place), wire.bits().getInt(place));
      }
      if (wire.bits().size() == 1) {
        named.putIfAbsent(wire.name() + "[" + wire.offset() + "]", wire.bits().getInt(0));
      }
    }
    for (RawWire wire : placed.wires()) {
      for (int place = 0; place < wire.bits().size(); place++) {
        int own =
            named.getOrDefault(
                wire.bitName(place),
                named.getOrDefault(given.family().netName(wire.bitName(place)), RawModule.NONE));
        if (own >= 0) {
          signals.put(wire.bits().getInt(place), own);
        }
      }
    }
  }

  /** A flip-flop is in a cell of its own name, or in that of the LUT before it. */
  private void matchOutputs() {
    Map<Integer, RawCell> lutCells = new HashMap<>();
    List<RawCell> cells =
        given.module().cells().values().stream().filter(cell -> parts(cell).size() == 1).toList();
    for (RawCell own : cells) {
      RawCell cell = placed.cells().get(fabric.lutName(own.name()));
      if (cell != null && parts(own).get(0) instanceof Primitive.Lut lut && lut.output() >= 0) {
        lutCells.put(lut.output(), cell);
        fabric
            .parts(cell, () -> RawModule.NONE)
            .flatMap(Fabric.Parts::lut)
            .filter(packed -> packed.output() >= 0)
            .ifPresent(packed -> signals.putIfAbsent(packed.output(), lut.output()));
      }
    }
    for (RawCell own : cells) {
      if (parts(own).get(0) instanceof Primitive.Flop flop && flop.output() >= 0) {
        Optional.ofNullable(
                placed
                    .cells()
                    .getOrDefault(fabric.flipFlopName(own.name()), lutCells.get(flop.data())))
            .map(fabric::stored)
            .filter(output -> output >= 0)
            .ifPresent(output -> signals.putIfAbsent(output, flop.output()));
      }
    }
  }

  /** The netlist's signal for one of the placement, or a negative number. */
  public int signal(int placedSignal) {
    return signals.getOrDefault(placedSignal, RawModule.NONE);
  }

  /** No signal of the placement, or within its cells, has a higher number. */
  int highest() {
    return highest;
  }

  /** The netlist's flip-flop in a cell of the placement. */
  Optional<RawCell> flipFlop(RawCell cell) {
    return Optional.ofNullable(flipFlops.get(signal(fabric.stored(cell))))
        .filter(any -> signal(fabric.stored(cell)) >= 0);
  }

  /**
   * Refuses a flip-flop whose cell lacks its clock, enable or reset. Where nextpnr itself has put
   * other nets there, as in an earlier pair, names cannot tell.
   */
  public void checkControlsAsIn(Correspondence earlier) {
    Set<List<Integer>> excused =
        earlier.withOtherControls().map(earlier::controls).collect(Collectors.toSet());
    withOtherControls()
        .filter(own -> !excused.contains(controls(own)))
        .findFirst()
        .ifPresent(
            own -> {
              throw differs(own, "has another clock, enable or reset");
            });
  }

  private List<Integer> controls(RawCell flipFlop) {
    return parts(flipFlop).get(0).inputs().skip(1).filter(signal -> signal >= 0).boxed().toList();
  }

  private Stream<RawCell> withOtherControls() {
    return placed.cells().values().stream()
        .flatMap(
            cell ->
                flipFlop(cell)
                    .filter(
                        own ->
                            !cell.signals().values().stream()
                                .map(this::signal)
                                .toList()
                                .containsAll(controls(own)))
                    .stream());
  }

  /** The netlist's cell for a block of the placement. */
  Optional<RawCell> block(RawCell cell) {
    Map<String, RawCell> cells = given.module().cells();
    return Optional.ofNullable(
        cells.getOrDefault(cell.name(), cells.get(fabric.blockName(cell.name()))));
  }

  private void match(RawCell cell, Optional<RawCell> ownLut) {
    Optional<RawCell> ownFlipFlop = flipFlop(cell);
    if (fabric.stored(cell) >= 0 && ownFlipFlop.isEmpty() && block(cell).isEmpty()) {
      throw placed.fault(
          cell,
          "the cell "
              + BadInput.quote(cell.name())
              + " has a flip-flop that is not in "
              + given.module().file());
    }
    ownFlipFlop
        .filter(own -> !fabric.storesAs(cell, own, (Primitive.Flop) parts(own).get(0)))
        .ifPresent(
            own -> {
              throw differs(own, "is another kind of flip-flop");
            });
    block(cell).filter(any -> !fabric.isLogic(cell)).ifPresent(own -> checkContents(own, cell));
    Fabric.Parts parts = fabric.parts(cell, () -> ++highest).orElse(null);
    if (parts == null) {
      return;
    }
    Optional<Layout.Lut> lut =
        parts
            .lut()
            .flatMap(own -> ownLut.flatMap(other -> lut(other, own, parts.storage().isPresent())));
    Optional<Layout.FlipFlop> flipFlop =
        parts.storage().flatMap(own -> ownFlipFlop.flatMap(other -> flipFlop(other, own)));
    if (lut.isPresent() == parts.lut().isPresent()
        && flipFlop.isPresent() == parts.storage().isPresent()) {
      plain.put(cell.name(), new Plain(lut, flipFlop));
    }
  }

  private void checkContents(RawCell own, RawCell cell) {
    own.parameters().keySet().stream()
        .filter(
            key ->
                key.startsWith("INIT")
                    && cell.parameters().containsKey(key)
                    && !own.bits(key).equals(cell.bits(key)))
        .findFirst()
        .ifPresent(
            key -> {
              throw differs(own, "has another " + key);
            });
  }

  /** Nothing if nextpnr has led one of its signals through a cell of its own. */
  private Optional<Layout.Lut> lut(RawCell cell, Primitive.Lut packed, boolean inner) {
    Primitive.Lut own = (Primitive.Lut) parts(cell).get(0);
    if (inner && own.output() >= 0) {
      signals.put(packed.output(), own.output());
    }
    LutFunction function =
        function(
            packed,
            signal ->
                fabric
                    .constant(signal)
                    .map(value -> value ? RawModule.ONE : RawModule.ZERO)
                    .orElse(signal));
    if (signal(packed.output()) < 0
        || Arrays.stream(function.fanins).anyMatch(node -> signal(node - 1) < 0)
        || own.inputs().anyMatch(signal -> signal < RawModule.ONE)) {
      return Optional.empty();
    }
    LutFunction found =
        LutFunction.of(
            Arrays.stream(function.fanins).map(node -> Lit.of(signal(node - 1) + 1)).toArray(),
            function.table);
    LutFunction wanted = function(own, signal -> signal);
    if (signal(packed.output()) != own.output()
        || !Arrays.equals(found.fanins, wanted.fanins)
        || !Arrays.equals(found.table, wanted.table)) {
      // nextpnr ties a signal that nothing drives.
      if (!given.frame().free().containsKey(cell.name())) {
        return Optional.empty();
      }
      throw differs(cell, "has another function, or another net on a pin");
    }
    Layout.Lut lut = Layout.Lut.of(cell.name(), packed.output(), function, Grid.NOWHERE);
    return Optional.of(
            lut.on(
                IntArrayList.toList(
                    IntStream.range(0, Family.K)
                        .map(
                            pin ->
                                lut.reads().contains(packed.reads().getInt(pin))
                                        && packed.reads().indexOf(packed.reads().getInt(pin)) == pin
                                    ? packed.reads().getInt(pin)
                                    : RawModule.NONE))))
        .filter(any -> given.frame().free().containsKey(cell.name()));
  }

  private static LutFunction function(Primitive.Lut lut, IntUnaryOperator signals) {
    return LutFunction.of(
        lut.inputs()
            .map(signals)
            .map(signal -> signal >= 0 ? Lit.of(signal + 1) : Lit.of(0, signal == RawModule.ONE))
            .toArray(),
        new long[] {lut.table()});
  }

  private Optional<Layout.FlipFlop> flipFlop(RawCell cell, Fabric.Storage storage) {
    int data = ((Primitive.Flop) parts(cell).get(0)).data();
    if (data >= 0 && signal(storage.data()) >= 0 && signal(storage.data()) != data) {
      throw differs(cell, "has another net on a pin");
    }
    return Optional.of(
            new Layout.FlipFlop(
                cell.name(), cell.name(), storage.data(), storage.output(), Grid.NOWHERE))
        .filter(
            any ->
                data >= 0
                    && signal(storage.data()) == data
                    && given.frame().free().containsKey(cell.name()));
  }

  private BadInput differs(RawCell cell, String how) {
    return given
        .module()
        .fault(
            cell,
            placed.file()
                + " is no placement of this netlist: the cell "
                + BadInput.quote(cell.name())
                + " "
                + how);
  }
}
