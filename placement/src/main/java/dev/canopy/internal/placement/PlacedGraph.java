package dev.canopy.internal.placement;

import static java.util.Objects.requireNonNull;

import dev.canopy.internal.netlist.Cell;
import dev.canopy.internal.netlist.format.json.RawModule;
import dev.canopy.internal.netlist.format.json.RawModule.RawCell;
import dev.canopy.internal.netlist.work.Step;
import dev.canopy.internal.targets.family.Fabric;
import dev.canopy.internal.targets.family.Family;
import dev.canopy.internal.targets.timing.Timing;
import dev.canopy.internal.targets.timing.TimingGraph;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntArrays;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * A layout as cells and the edges between them, with its times. Only the places change, and which
 * pin of a LUT an edge takes. For one thread.
 */
final class PlacedGraph {
  /** The driver of an edge whose delay does not depend on any distance. */
  static final int NO_CELL = -1;

  final Fixtures fixtures;
  final Layout layout;
  final PackedCells packed;
  final Wires wires;

  /** For each cell. */
  final int[] places;

  /** A wire's delay; see {@link Grid#byDifference}. */
  final float[] distances;

  final TimingGraph paths;

  // For each edge: the cells at its ends, its way in the second, and what it takes beside its
  // distance.
  final IntArrayList drivers = new IntArrayList();
  final IntArrayList readers = new IntArrayList();
  final List<TimedCell.Way> ways = new ArrayList<>();
  private final IntArrayList fixedDelays = new IntArrayList();

  /** For each signal of the placement, that of the timing graph. */
  private final Int2IntOpenHashMap signals = new Int2IntOpenHashMap();

  private final Map<Integer, Map.Entry<Integer, String>> outputs = new HashMap<>();

  /** For each of the layout's LUTs, the edge on each pin or a negative number. */
  private final int[][] pins;

  PlacedGraph(Fixtures fixtures, Layout layout, Wires wires) {
    this.fixtures = fixtures;
    this.layout = layout;
    this.wires = wires;
    packed = new PackedCells(fixtures, layout);
    places = packed.places.toIntArray();
    distances = fixtures.grid.byDifference(wires::between);
    for (int cell = 0; cell < places.length; cell++) {
      RawCell own = packed.cell(cell);
      for (String pin : own.connections().keySet()) {
        if (own.direction(pin) == Cell.Direction.OUT && own.signal(pin) >= 0) {
          outputs.put(own.signal(pin), Map.entry(cell, pin));
        }
      }
    }
    List<TimingGraph.Start> starts = new ArrayList<>();
    int[] firstEdge = new int[places.length];
    for (int cell = 0; cell < places.length; cell++) {
      firstEdge[cell] = ways.size();
      packed
          .cells
          .get(cell)
          .starts()
          .forEach(
              start ->
                  starts.add(
                      new TimingGraph.Start(signal(start.signal()), start.launch(), start.time())));
      for (TimedCell.Way way : packed.cells.get(cell).ways()) {
        add(cell, way);
      }
    }
    int[] from = ways.stream().mapToInt(way -> signal(way.signal())).toArray();
    int[] to = ways.stream().mapToInt(way -> way.to() < 0 ? way.to() : signal(way.to())).toArray();
    paths = new TimingGraph(fixtures.clocking, signals.size(), starts, from, to);
    pins = new int[layout.luts().size()][];
    Arrays.setAll(
        pins,
        index -> {
          Layout.Lut lut = layout.luts().get(index);
          int cell = packed.ofLuts[index];
          return lut.reads()
              .intStream()
              .map(
                  read ->
                      IntStream.range(
                              firstEdge[cell],
                              firstEdge[cell] + packed.cells.get(cell).ways().size())
                          .filter(
                              edge ->
                                  ways.get(edge).signal() == read
                                      && ways.get(edge).to() == lut.output())
                          .findFirst()
                          .orElse(-1))
              .toArray();
        });
    Step.LUT.spend(2L * ways.size());
  }

  private int signal(int placed) {
    return signals.computeIfAbsent(placed, any -> signals.size());
  }

  private void add(int cell, TimedCell.Way way) {
    Map.Entry<Integer, String> driver = outputs.get(way.signal());
    RawCell reader = packed.cell(cell);
    Fabric.Link link =
        driver == null || way.pin().isEmpty() || reader.direction(way.pin()) == Cell.Direction.OUT
            ? new Fabric.Link(0, false)
            : fixtures.fabric.link(
                packed.cell(driver.getKey()),
                driver.getValue(),
                reader,
                way.pin(),
                tile(driver.getKey()) == tile(cell));
    ways.add(way);
    readers.add(cell);
    drivers.add(link.byDistance() ? requireNonNull(driver).getKey() : NO_CELL);
    fixedDelays.add(
        way.delay()
            + link.delay()
            + (link.byDistance() ? kinds(ways.size() - 1).stream().mapToInt(wires::at).sum() : 0));
  }

  /** The pin that drives an edge which has a driver. */
  String outputOf(int edge) {
    return requireNonNull(outputs.get(ways.get(edge).signal())).getValue();
  }

  /** Those of the pins at its ends. */
  List<String> kinds(int edge) {
    return List.of(
        Wires.kind(packed.cell(drivers.getInt(edge)), outputOf(edge)),
        Wires.kind(packed.cell(readers.getInt(edge)), ways.get(edge).pin()));
  }

  int tile(int cell) {
    return Grid.tileOf(places[cell]);
  }

  /** The cell that drives a signal of the placement, or {@link #NO_CELL}. */
  int driver(int signal) {
    return outputs.containsKey(signal) ? outputs.get(signal).getKey() : NO_CELL;
  }

  /** The timing graph's signal for one of the placement, or a negative number. */
  int timed(int signal) {
    return signals.getOrDefault(signal, -1);
  }

  /** A wire's delay between two tiles. */
  int between(int from, int to) {
    return (int) distances[fixtures.grid.size() + from - to];
  }

  int delay(int edge) {
    int driver = drivers.getInt(edge);
    return Math.max(
        0,
        fixedDelays.getInt(edge)
            + (driver == NO_CELL ? 0 : between(tile(driver), tile(readers.getInt(edge)))));
  }

  /** As the cells stand. */
  Timing timing(double softness) {
    int[] delays = new int[ways.size()];
    Arrays.setAll(delays, this::delay);
    Step.NODE.spend(delays.length);
    return new Timing(paths, delays, softness);
  }

  /** Gives each LUT's latest fanins its fastest pins. */
  void choosePins(Timing timing) {
    IntList times = fixtures.fabric.pins();
    if (times.getInt(0) == times.getInt(Family.K - 1)) {
      return;
    }
    int[] order = new int[Family.K];
    int[] reaches = new int[Family.K];
    for (int lut = 0; lut < pins.length; lut++) {
      int[] edges = pins[lut];
      for (int pin = 0; pin < Family.K; pin++) {
        order[pin] = pin;
        reaches[pin] =
            edges[pin] < 0
                ? Integer.MIN_VALUE
                : timing.arrival(paths.from(edges[pin]))
                    + timing.delay(edges[pin])
                    - times.getInt(pin);
      }
      IntArrays.stableSort(order, (a, b) -> Integer.compare(reaches[a], reaches[b]));
      int[] sorted = Arrays.stream(order).map(pin -> edges[pin]).toArray();
      if (!Arrays.equals(sorted, edges) && fixtures.fabric.staysPlain(reads(sorted))) {
        for (int pin = 0; pin < Family.K; pin++) {
          if (sorted[pin] >= 0) {
            fixedDelays.elements()[sorted[pin]] += times.getInt(pin) - times.getInt(order[pin]);
          }
        }
        pins[lut] = sorted;
      }
    }
    Step.NODE.spend(4L * pins.length);
  }

  private IntList reads(int[] edges) {
    return IntArrayList.toList(
        Arrays.stream(edges).map(edge -> edge < 0 ? RawModule.NONE : ways.get(edge).signal()));
  }

  /** The edges into one of the layout's LUTs. */
  IntStream edgesOf(int lut) {
    return Arrays.stream(pins[lut]).filter(edge -> edge >= 0);
  }

  /** The layout with the present places and pins. */
  Layout placed() {
    return new Layout(
        IntStream.range(0, pins.length)
            .mapToObj(
                lut -> layout.luts().get(lut).on(reads(pins[lut])).at(places[packed.ofLuts[lut]]))
            .toList(),
        IntStream.range(0, packed.ofFlipFlops.length)
            .mapToObj(
                index ->
                    layout
                        .flipFlops()
                        .get(index)
                        .with(
                            layout.flipFlops().get(index).data(),
                            places[packed.ofFlipFlops[index]]))
            .toList(),
        layout.definitions(),
        new IntArrayList(places, 0, fixtures.cells.size()),
        layout.highest());
  }
}
