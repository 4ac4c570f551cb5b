package dev.canopy.internal.placement;

import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.targets.Device;
import dev.canopy.internal.targets.timing.TimingGraph;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A layout as cells and the edges between them, packed as nextpnr will: a root that only a
 * flip-flop reads shares its cell. The cells are the sites and then the other LUTs, and the signals
 * are the fixtures' nets and then the other LUTs' outputs. Only the tiles change. For one thread.
 */
final class PlacedGraph {
  final Fixtures fixtures;
  final Layout layout;
  final int cells;
  final int signals;

  /** For each node of the LUTs, its cell and its signal. */
  final int[] cellOf;

  final int[] signalOf;

  // For each cell.
  final int[] tiles;
  final int[] inputs;

  /**
   * For each signal, the cell that drives it or {@link Fixtures#NONE}, and its number of readers.
   */
  final int[] drivers;

  final int[] readers;

  // For each edge: its signal, the cell that reads it, and what it leads to, as in a TimingGraph.
  final int[] from;
  final int[] reader;
  final int[] to;
  final int[] fixedDelays;
  final boolean[] byDistance;

  /** For each node, the edge of its first fanin, which those of the others follow. */
  final int[] firstEdge;

  PlacedGraph(Fixtures fixtures, Layout layout) {
    this.fixtures = fixtures;
    this.layout = layout;
    LutNetwork luts = layout.luts();
    Device device = fixtures.device;
    signalOf = new int[luts.size()];
    Arrays.setAll(
        signalOf,
        node -> node > 0 && !luts.isGate(node) ? fixtures.sourceNets[node - 1] : Fixtures.NONE);
    for (int root = 0; root < fixtures.roots.length; root++) {
      signalOf[Lit.node(luts.output(root))] = fixtures.rootNets[root];
    }
    IntArrayList counts = new IntArrayList(fixtures.readers);
    for (int node = luts.firstGate(); node < luts.size(); node++) {
      if (signalOf[node] == Fixtures.NONE) {
        signalOf[node] = counts.size();
        counts.add(0);
      }
      Arrays.stream(luts.fanins(node)).forEach(fanin -> counts.elements()[signalOf[fanin]]++);
    }
    signals = counts.size();
    readers = counts.toIntArray();
    drivers = Arrays.copyOf(fixtures.drivers.toIntArray(), signals);

    int[] hostOf = new int[signals];
    Arrays.fill(hostOf, Fixtures.NONE);
    IntArrayList places = new IntArrayList(layout.siteTiles());
    IntArrayList taken = IntArrayList.toList(fixtures.sites.stream().mapToInt(Site::inputs));
    for (int site = 0; site < fixtures.sites.size(); site++) {
      int data = fixtures.sites.get(site).data();
      if (data != Fixtures.NONE && readers[data] == 1) {
        hostOf[data] = site;
      }
    }
    cellOf = new int[luts.size()];
    firstEdge = new int[luts.size()];
    List<Fixtures.Pin> pins = new ArrayList<>(fixtures.pins);
    for (int node = luts.firstGate(); node < luts.size(); node++) {
      int signal = signalOf[node];
      cellOf[node] = hostOf[signal] != Fixtures.NONE ? hostOf[signal] : places.size();
      if (cellOf[node] == places.size()) {
        places.add(layout.lutTiles().getInt(node));
        taken.add(0);
      }
      taken.set(cellOf[node], luts.fanins(node).length);
      drivers[signal] = cellOf[node];
      firstEdge[node] = pins.size();
      for (int fanin : luts.fanins(node)) {
        pins.add(new Fixtures.Pin(signalOf[fanin], cellOf[node], true, 0, signal));
      }
    }
    for (int site = 0; site < fixtures.sites.size(); site++) {
      int data = fixtures.sites.get(site).data();
      if (data != Fixtures.NONE) {
        boolean within = drivers[data] == site && fixtures.drivers.getInt(data) == Fixtures.NONE;
        pins.add(
            new Fixtures.Pin(
                data,
                site,
                !within,
                (within ? 0 : device.pin(0)) + device.time(Device.Time.SETUP),
                TimingGraph.end(fixtures.sites.get(site).capture())));
      }
    }
    cells = places.size();
    tiles = places.toIntArray();
    inputs = taken.toIntArray();
    from = pins.stream().mapToInt(Fixtures.Pin::net).toArray();
    reader = pins.stream().mapToInt(Fixtures.Pin::site).toArray();
    to = pins.stream().mapToInt(Fixtures.Pin::to).toArray();
    byDistance = new boolean[from.length];
    fixedDelays = new int[from.length];
    for (int edge = 0; edge < from.length; edge++) {
      byDistance[edge] = pins.get(edge).byDistance() && drivers[from[edge]] != Fixtures.NONE;
      fixedDelays[edge] = pins.get(edge).delay();
    }
  }

  /** That of an edge, but for the pin of a free LUT. */
  int delay(int edge) {
    return fixedDelays[edge]
        + (byDistance[edge]
            ? fixtures.device.between(tiles[drivers[from[edge]]], tiles[reader[edge]])
            : 0);
  }

  boolean isLogic(int cell) {
    return cell >= fixtures.sites.size() || fixtures.sites.get(cell).logic();
  }

  boolean isMovable(int cell) {
    return cell >= fixtures.sites.size() || fixtures.sites.get(cell).movable();
  }

  int logicCells() {
    return (int) IntStream.range(0, cells).filter(this::isLogic).count();
  }

  /** The layout with the present tiles. */
  Layout placed() {
    return new Layout(
        layout.luts(),
        layout.origins(),
        IntArrayList.toList(
            IntStream.range(0, cellOf.length)
                .map(node -> layout.luts().isGate(node) ? tiles[cellOf[node]] : 0)),
        new IntArrayList(tiles, 0, fixtures.sites.size()));
  }
}
