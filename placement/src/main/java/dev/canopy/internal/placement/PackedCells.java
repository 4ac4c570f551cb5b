package dev.canopy.internal.placement;

import static java.util.Objects.requireNonNull;

import dev.canopy.internal.netlist.Names;
import dev.canopy.internal.netlist.circuit.State;
import dev.canopy.internal.netlist.format.json.RawModule.RawCell;
import dev.canopy.internal.netlist.work.Step;
import dev.canopy.internal.targets.family.Fabric;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntArrays;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;

/** The cells of a layout as nextpnr would pack them, after those of the fixtures. Immutable. */
public final class PackedCells {
  final List<TimedCell> cells;
  final IntArrayList places;

  /** For each of the layout's LUTs and flip-flops, its cell. */
  final int[] ofLuts;

  final int[] ofFlipFlops;

  /** For each signal, the pins that read it. */
  final Int2IntOpenHashMap readers;

  /** The flip-flops that share a column with their LUT. */
  final BitSet paired = new BitSet();

  final List<IntList> units;

  private final Fixtures fixtures;

  public PackedCells(Fixtures fixtures, Layout layout) {
    this.fixtures = fixtures;
    Fabric fabric = fixtures.fabric;
    cells = new ArrayList<>(fixtures.cells);
    places = new IntArrayList(layout.places());
    readers = fixtures.readers.clone();
    layout.luts().stream()
        .flatMapToInt(Layout.Lut::inputs)
        .forEach(signal -> readers.addTo(signal, 1));
    layout.flipFlops().forEach(flipFlop -> readers.addTo(flipFlop.data(), 1));
    ToIntFunction<Integer> lutOf =
        Names.places(layout.luts().stream().map(Layout.Lut::output).toList());
    IntFunction<RawCell> lutCell =
        lut -> fabric.lut(layout.luts().get(lut).name(), layout.luts().get(lut).primitive());
    ofLuts = new int[layout.luts().size()];
    ofFlipFlops = new int[layout.flipFlops().size()];
    Arrays.fill(ofLuts, -1);
    // Of several flip-flops on one LUT, the one that is beside it stays there.
    int[] order = IntStream.range(0, ofFlipFlops.length).toArray();
    IntUnaryOperator apart =
        index -> {
          Layout.FlipFlop flipFlop = layout.flipFlops().get(index);
          int lut = lutOf.applyAsInt(flipFlop.data());
          return lut >= 0 && column(layout.luts().get(lut).place()) == column(flipFlop.place())
              ? 0
              : 1;
        };
    IntArrays.stableSort(order, (a, b) -> apart.applyAsInt(a) - apart.applyAsInt(b));
    for (int index : order) {
      Layout.FlipFlop flipFlop = layout.flipFlops().get(index);
      Fixtures.Model model = requireNonNull(fixtures.models.get(flipFlop.origin()));
      int lut = lutOf.applyAsInt(flipFlop.data());
      if (lut >= 0 && ofLuts[lut] < 0 && fabric.pairs(readers.get(flipFlop.data()))) {
        paired.set(index);
        ofLuts[lut] = cells.size();
      }
      fabric
          .flipFlop(
              flipFlop.name(),
              model.packed(),
              new Fabric.Storage(flipFlop.data(), flipFlop.output()),
              paired.get(index) ? Optional.of(lutCell.apply(lut)) : Optional.empty())
          .forEach(cell -> add(cell, flipFlop.place(), model::paths));
      ofFlipFlops[index] = cells.size() - 1;
    }
    for (int lut = 0; lut < ofLuts.length; lut++) {
      if (ofLuts[lut] < 0) {
        ofLuts[lut] = cells.size();
        add(
            lutCell.apply(lut),
            layout.luts().get(lut).place(),
            () -> {
              throw new IllegalStateException("a LUT has no clock");
            });
      }
    }
    units =
        Units.of(
            cells.stream().map(TimedCell::cell).toList(),
            fabric,
            cell -> cells.get(cell).needs().filter(Fabric.Needs::shared).isPresent(),
            cell -> Grid.tileOf(places.getInt(cell)));
    Step.LUT.spend(8L * cells.size());
  }

  private static int column(int place) {
    return place & ~Fabric.COLUMNS;
  }

  private void add(RawCell cell, int place, Supplier<State.Paths> paths) {
    cells.add(TimedCell.of(cell, fixtures.fabric.arcs(cell).orElseThrow(), fixtures.fabric, paths));
    places.add(place == Grid.NOWHERE ? place : column(place) + fixtures.fabric.layer(cell));
  }

  public int size() {
    return cells.size();
  }

  public RawCell cell(int index) {
    return cells.get(index).cell();
  }

  /** Whether it is one of the fixtures. */
  public boolean stays(int cell) {
    return cell < fixtures.cells.size();
  }

  /** The cells of each group that moves as one. */
  public List<IntList> units() {
    return units;
  }

  boolean hasSlot(int cell) {
    return !stays(cell)
        || fixtures.fabric.spot(Fixtures.bel(cell(cell))).orElseThrow().slot() != Fabric.NO_SLOT;
  }

  boolean isMemory(int cell) {
    return cells.get(cell).needs().isEmpty()
        && fixtures.memories.containsValue(Fixtures.bel(cell(cell)));
  }

  /** Whether it may shift among the logic tiles. */
  boolean isMovable(IntList unit) {
    return unit.intStream()
        .allMatch(
            cell ->
                !stays(cell)
                    || (cells.get(cell).needs().isPresent() && !Fixtures.isPinned(cell(cell))));
  }

  public String bel(int cell) {
    int place = places.getInt(cell);
    int tile = Grid.tileOf(place);
    String old = Fixtures.bel(cell(cell));
    return isMemory(cell)
        ? requireNonNull(fixtures.memories.get(tile))
        : cells.get(cell).needs().isEmpty()
            ? old
            : fixtures.fabric.bel(
                old,
                new Fabric.Spot(
                    fixtures.grid.x(tile),
                    fixtures.grid.y(tile),
                    hasSlot(cell) ? place % Fabric.SLOTS : Fabric.NO_SLOT));
  }
}
