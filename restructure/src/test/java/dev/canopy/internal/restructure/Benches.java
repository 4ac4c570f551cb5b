package dev.canopy.internal.restructure;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.cover.AreaRecovery;
import dev.canopy.internal.cover.Covers;
import dev.canopy.internal.cover.CutOptions;
import dev.canopy.internal.cover.Extraction;
import dev.canopy.internal.logic.rewrite.Structures;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.AigBuilder;
import dev.canopy.internal.netlist.CellPaths;
import dev.canopy.internal.netlist.Circuits;
import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.GateGraph;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.Network;
import dev.canopy.internal.netlist.io.Text;
import dev.canopy.internal.restructure.tools.Judge;
import dev.canopy.internal.restructure.tools.Technique;
import dev.canopy.internal.restructure.tools.Toolkit;
import dev.canopy.internal.search.SearchOptions;
import dev.canopy.internal.targets.LibraryFile;
import dev.canopy.internal.targets.Objective;
import dev.canopy.internal.targets.PortTimes;
import dev.canopy.internal.targets.Target;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.HdrHistogram.Histogram;

/** Targets, netlists and tools for the tests of this module. */
public final class Benches {
  /** Unequal areas and unequal pins. */
  public static final String LIBRARY =
      "luts: [{inputs: 2, area: 2, delay: [2, 3]}, {inputs: 4, area: 3, delay: [3, 3, 4, 6]}]\n";

  private Benches() {}

  /** For K = 4, or else for the library. */
  public static Target target(
      Network logic, boolean library, boolean leastDelay, boolean outsidePaths) {
    GateGraph.Builder ports = new GateGraph.Builder(logic.inputs());
    Design design = Circuits.design(ports.build(new int[logic.outputCount()]));
    return new Target(
        4,
        library
            ? Optional.of(LibraryFile.read(Text.decode("library", LIBRARY.getBytes(UTF_8))))
            : Optional.empty(),
        new Objective(leastDelay, Double.POSITIVE_INFINITY, 1, true, 0),
        design,
        CellPaths.of(design.shell(), new CellPaths.Assumptions(model -> false, outsidePaths)));
  }

  public static LutNetwork mapped(Aig aig) {
    return Extraction.network(
        AreaRecovery.cover(Covers.cuts(aig, 4, 8), PortTimes.within(PortTimes.NEVER), 1, 0));
  }

  public static Toolkit tools(long seed, int threads) {
    SearchOptions search =
        new SearchOptions(
            threads,
            seed,
            SearchOptions.Policy.UCT,
            0.2,
            0.3,
            8,
            32,
            24,
            8,
            0.5,
            0.2,
            0.3,
            1,
            0.02,
            1 << 20,
            true,
            false);
    return new Toolkit(
        new CutOptions(16, 0.25, 0.05, 1),
        search,
        new Structures(),
        new Judge(100_000, () -> false),
        new Histogram(2),
        300,
        4,
        16,
        0.2,
        3,
        Set.of(Technique.values()));
  }

  /** Checks function, width, paths and delay against the netlist that a change began with. */
  public static void assertKept(Target target, LutNetwork before, LutNetwork after) {
    Circuits.assertEquivalent(before, after);
    assertTrue(after.widest() <= 4 && target.rule().isKept(before, after));
    assertTrue(!target.isTimed() || target.price(after).delay() <= target.price(before).delay());
  }

  /** Copies of a graph side by side, each with its own inputs. */
  public static Aig repeated(Aig aig, int copies) {
    AigBuilder builder = new AigBuilder(copies * aig.inputs(), copies * aig.gateCount());
    IntArrayList outputs = new IntArrayList();
    for (int copy = 0; copy < copies; copy++) {
      int[] inputs =
          IntStream.rangeClosed(1 + copy * aig.inputs(), (copy + 1) * aig.inputs())
              .map(Lit::of)
              .toArray();
      outputs.addElements(outputs.size(), Lit.map(builder.append(aig, inputs), aig.outputs()));
    }
    return builder.build(outputs.toIntArray());
  }
}
