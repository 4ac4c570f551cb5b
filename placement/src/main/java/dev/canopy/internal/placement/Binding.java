package dev.canopy.internal.placement;

import static java.util.Objects.requireNonNull;

import dev.canopy.internal.logic.mapped.Draft;
import dev.canopy.internal.logic.sat.LutFunction;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.MappedDesign;
import dev.canopy.internal.netlist.Names;
import dev.canopy.internal.targets.Device;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * A placement as it is written: the netlist with each LUT's pins and name, and the script that
 * binds nextpnr's cells.
 */
public final class Binding {
  public final MappedDesign design;

  private final Fixtures fixtures;
  private final PlacedGraph graph;
  private final PinChoice pins;

  public Binding(Placement placement) {
    fixtures = placement.fixtures();
    Layout layout = placement.layout();
    graph = new PlacedGraph(fixtures, layout);
    LutNetwork luts = withSinks(fixtures, layout.luts());
    pins = new PinChoice(graph, luts);
    Names nets = fixtures.given.takenNames();
    nets.takeAll(fixtures.given.shell().template().orElseThrow().nets());
    Names names = new Names();
    names.takeAll(fixtures.pair.netlist.names());
    Draft draft = new Draft(luts.inputs());
    List<String> netNames = new ArrayList<>();
    List<String> cellNames = new ArrayList<>();
    for (int node = 0; node < luts.size(); node++) {
      int origin = layout.origins().getInt(node);
      boolean fresh = luts.isGate(node) && origin == 0;
      netNames.add(fresh ? nets.fresh("refined" + node) : fixtures.given.name(origin));
      cellNames.add(
          !luts.isGate(node)
              ? ""
              : fresh
                  ? names.fresh("$canopy$lut$" + node)
                  : requireNonNull(fixtures.cells.get(origin)).name());
      if (luts.isGate(node)) {
        LutFunction function = pins.of(node);
        draft.add(function.fanins, function.table, 0);
      }
    }
    design =
        MappedDesign.ofNamed(fixtures.given.shell(), draft.logic(luts.outputs()), netNames)
            .withCellNames(cellNames);
  }

  /** The LUTs of a layout with the design's outputs. */
  static LutNetwork withSinks(Fixtures fixtures, LutNetwork luts) {
    Int2IntOpenHashMap moved =
        new Int2IntOpenHashMap(
            Arrays.stream(fixtures.roots).map(Lit::of).toArray(), luts.outputs());
    return luts.withOutputs(
        Arrays.stream(fixtures.given.logic().outputs())
            .map(literal -> moved.getOrDefault(literal, literal))
            .toArray());
  }

  public String script() {
    Device device = fixtures.device;
    String[] names = new String[graph.cells];
    IntStream.range(0, fixtures.sites.size())
        .forEach(site -> names[site] = fixtures.sites.get(site).name());
    Set<String> feeding = fixtures.pair.feedingCarries();
    for (int node = design.logic().firstGate(); node < design.logic().size(); node++) {
      names[graph.cellOf[node]] = design.cellName(node).orElseThrow() + Correspondence.WITH_LUT;
      if (pins.feedsCarry(node)) {
        feeding.add(names[graph.cellOf[node]]);
      }
    }
    Set<String> taken =
        fixtures.sites.stream()
            .filter(site -> !site.movable())
            .map(Site::bel)
            .collect(Collectors.toCollection(HashSet::new));
    BindingScript script = new BindingScript(fixtures.pair.placed);
    for (int cell = 0; cell < graph.cells; cell++) {
      String tile =
          "X" + graph.tiles[cell] % device.width + "/Y" + graph.tiles[cell] / device.width + "/lc";
      String bel =
          graph.isMovable(cell)
              ? IntStream.range(0, Device.CELLS)
                  .mapToObj(slot -> tile + slot)
                  .filter(taken::add)
                  .findFirst()
                  .orElseThrow()
              : fixtures.sites.get(cell).bel();
      script.add(names[cell], bel, feeding.contains(names[cell]));
    }
    return script.text();
  }
}
