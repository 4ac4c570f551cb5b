package dev.canopy.internal.targets;

import dev.canopy.internal.netlist.CellPaths;
import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.GateGraph;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.Shell;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/** Some LUTs within a design for a device, as a design of their own. */
public final class InnerLogic {
  private InnerLogic() {}

  public static Design design(LutNetwork logic) {
    return new Design(
        Shell.ofPorts("logic", names("i", logic.inputs()), names("o", logic.outputCount())),
        GateGraph.of(logic),
        List.of(),
        List.of());
  }

  private static List<String> names(String prefix, int count) {
    return IntStream.range(0, count).mapToObj(i -> prefix + i).toList();
  }

  /**
   * The library's areas are in parts of {@link CarryLuts#LUT}. No output may come to read another
   * input.
   */
  public static Target target(
      Design design,
      LutLibrary library,
      Map<String, Double> deadlines,
      Surroundings around,
      Objective objective) {
    LibrarySpec spec =
        new LibrarySpec(
            LibrarySpec.OF_DEVICE,
            library,
            1.0 / CarryLuts.LUT,
            1,
            Map.of(),
            deadlines,
            Map.of(),
            around);
    CellPaths.Passage back =
        new CellPaths.Passage(
            IntArrayList.toList(IntStream.range(0, design.logic().outputCount())),
            IntArrayList.toList(IntStream.range(0, design.logic().inputs())),
            "",
            List.of());
    return new Target(
        library.k(), Optional.of(spec), objective, design, new CellPaths(List.of(back)));
  }
}
