package dev.canopy.internal.placement.file;

import dev.canopy.internal.netlist.Cell;
import dev.canopy.internal.netlist.format.json.ModuleEdit;
import dev.canopy.internal.netlist.format.json.RawModule;
import dev.canopy.internal.netlist.format.json.RawModule.RawCell;
import dev.canopy.internal.netlist.format.json.RawModule.RawWire;
import dev.canopy.internal.placement.Fixtures;
import dev.canopy.internal.placement.Layout;
import dev.canopy.internal.placement.PackedCells;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.Map;
import java.util.Set;

/** Writes a layout into nextpnr's own file, which that reads again under {@code --no-pack}. */
public final class PackedFile {
  /** nextpnr's {@code STRENGTH_FIXED}. Its placer then moves nothing, and only checks each tile. */
  private static final String FIXED = "0".repeat(29) + "100";

  private PackedFile() {}

  public static byte[] of(Fixtures fixtures, Layout layout) {
    RawModule placed = fixtures.pair.placed;
    PackedCells cells = new PackedCells(fixtures, layout);
    ModuleEdit edit = new ModuleEdit(placed);
    edit.keepCells(Set.of());
    IntSet read = new IntOpenHashSet();
    IntSet toRoute = new IntOpenHashSet();
    for (int index = 0; index < cells.size(); index++) {
      RawCell cell = cells.cell(index);
      cell.signals()
          .forEach(
              (pin, signal) ->
                  read.add(cell.direction(pin) == Cell.Direction.OUT ? RawModule.NONE : signal));
      if (fixtures.fabric.arcs(cell).isPresent() || !cells.bel(index).equals(Fixtures.bel(cell))) {
        toRoute.addAll(cell.signals().values());
      }
    }
    IntSet used = new IntOpenHashSet();
    for (int index = 0; index < cells.size(); index++) {
      RawCell cell = cells.cell(index);
      if (!cells.stays(index)) {
        for (String pin : cell.outputs()) {
          cell =
              read.contains(cell.signal(pin)) || cell.signal(pin) == fixtures.fabric.stored(cell)
                  ? cell
                  : cell.withPin(pin, Cell.Direction.OUT, RawModule.NONE);
        }
      }
      edit.add(cell);
      used.addAll(cell.signals().values());
      edit.setCellAttribute(cell.name(), "NEXTPNR_BEL", cells.bel(index));
      if (!Fixtures.isPinned(cell)) {
        edit.setCellAttribute(cell.name(), "BEL_STRENGTH", FIXED);
      }
    }
    placed.ports().forEach(port -> used.addAll(port.bits()));
    IntSet named = new IntOpenHashSet();
    for (RawWire wire : placed.wires()) {
      named.addAll(wire.bits());
      if (wire.bits().intStream().noneMatch(used::contains)) {
        edit.removeWire(wire.name());
      } else if (wire.bits().intStream().anyMatch(toRoute::contains)) {
        edit.removeWireAttribute(wire.name(), "ROUTING");
      }
    }
    NetlistFile.drivers(layout)
        .forEach(
            (signal, driver) -> {
              int own = fixtures.pair.signal(signal);
              if (used.contains(signal.intValue()) && !named.contains(signal.intValue())) {
                edit.addWire(
                    own < 0
                        ? NetlistFile.netName(driver)
                        : fixtures.pair.given.names().of(own).text(),
                    signal,
                    Map.of());
              }
            });
    // The file's settings would override those of the command.
    edit.removeSettings(
        placed.settings().keySet().stream()
            .filter(name -> name.matches("route.*|seed|timing/.*|input/.*"))
            .toList());
    return edit.toBytes();
  }
}
