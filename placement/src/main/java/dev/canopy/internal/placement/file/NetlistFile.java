package dev.canopy.internal.placement.file;

import static java.util.Objects.requireNonNull;

import dev.canopy.internal.netlist.circuit.Definition;
import dev.canopy.internal.netlist.format.json.ModuleEdit;
import dev.canopy.internal.netlist.format.json.RawModule;
import dev.canopy.internal.netlist.format.json.RawModule.RawCell;
import dev.canopy.internal.netlist.format.json.RawModule.RawWire;
import dev.canopy.internal.placement.Fixtures;
import dev.canopy.internal.placement.Layout;
import dev.canopy.internal.targets.family.DeviceNetlist;
import dev.canopy.internal.targets.family.Fabric;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Writes a layout into its netlist, as Yosys would have. */
public final class NetlistFile {
  private NetlistFile() {}

  /** That of a new signal, by the cell that drives it. */
  static String netName(String driver) {
    return driver + "_out";
  }

  /** For each signal of a layout's own cells, the name of its driver. */
  static Map<Integer, String> drivers(Layout layout) {
    Map<Integer, String> drivers = new TreeMap<>();
    layout.luts().forEach(lut -> drivers.put(lut.output(), lut.name()));
    layout.flipFlops().forEach(flipFlop -> drivers.put(flipFlop.output(), flipFlop.name()));
    return drivers;
  }

  public static byte[] of(Fixtures fixtures, Layout layout) {
    RawModule given = fixtures.pair.given.module();
    ModuleEdit edit = new ModuleEdit(given);
    Map<Integer, String> before = drivers(fixtures.start);
    Map<Integer, String> after = drivers(layout);
    Set<String> staying = new HashSet<>(given.cells().keySet());
    before.values().forEach(staying::remove);
    edit.keepCells(staying);
    int highest = given.highestSignal();
    IntUnaryOperator signals =
        signal ->
            signal < 0
                ? signal
                : fixtures.pair.signal(signal) >= 0
                    ? fixtures.pair.signal(signal)
                    : highest + 1 + signal;
    for (Layout.Lut lut : layout.luts()) {
      RawCell cell = fixtures.fabric.netlistLut(lut.name(), lut.primitive()).rewired(signals);
      edit.add(
          cell.withAttributes(
              Optional.ofNullable(given.cells().get(lut.name()))
                  .map(RawCell::attributes)
                  .orElse(Map.of())));
    }
    for (Layout.FlipFlop flipFlop : layout.flipFlops()) {
      edit.add(
          fixtures.fabric.netlistFlipFlop(
              flipFlop.name(),
              requireNonNull(fixtures.models.get(flipFlop.origin())).own(),
              new Fabric.Storage(
                  signals.applyAsInt(flipFlop.data()), signals.applyAsInt(flipFlop.output()))));
    }
    Set<String> defined =
        layout.definitions().stream().map(Definition::name).collect(Collectors.toSet());
    IntSet gone =
        IntOpenHashSet.toSet(
            before.keySet().stream()
                .filter(signal -> !after.containsKey(signal))
                .mapToInt(fixtures.pair::signal));
    IntSet moved =
        IntOpenHashSet.toSet(
            fixtures.start.flipFlops().stream()
                .filter(own -> defined.contains(own.name()))
                .mapToInt(own -> fixtures.pair.signal(own.output())));
    for (RawWire wire : given.wires()) {
      if (wire.bits().intStream().allMatch(gone::contains)) {
        edit.removeWire(wire.name());
      } else if (wire.bits()
          .intStream()
          .anyMatch(bit -> gone.contains(bit) || moved.contains(bit))) {
        edit.setWire(
            wire.name(),
            IntArrayList.toList(
                wire.bits()
                    .intStream()
                    .map(bit -> gone.contains(bit) ? RawModule.UNDEFINED : bit)));
      }
    }
    after.forEach(
        (signal, driver) -> {
          if (fixtures.pair.signal(signal) < 0) {
            edit.addWire(netName(driver), signals.applyAsInt(signal), Map.of());
          }
        });
    edit.setAttribute(
        DeviceNetlist.RECORD,
        Definition.text(
            Stream.concat(fixtures.record().stream(), layout.definitions().stream()).toList()));
    return edit.toBytes();
  }
}
