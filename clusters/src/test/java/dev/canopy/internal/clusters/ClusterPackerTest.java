package dev.canopy.internal.clusters;

import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.netlist.Circuits;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.MappedDesign;
import dev.canopy.internal.netlist.Packing;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ClusterPackerTest {
  private static final ClusterShape SHAPE = new ClusterShape(4, 10, false);

  /**
   * Checks the function and each cluster's size and inputs; returns the most clusters on a path.
   */
  private static int checkedDepth(MappedDesign given, Packing packing) {
    LutNetwork logic = packing.logic();
    Circuits.assertEquivalent(given.logic(), logic);
    assertTrue(logic.widest() <= 4);
    int[] clusters = packing.blockNumbers();
    for (Packing.Group group : packing.groups()) {
      assertTrue(group.luts().size() <= SHAPE.size());
      assertTrue(
          group
                  .luts()
                  .intStream()
                  .flatMap(lut -> Arrays.stream(logic.fanins(lut)))
                  .filter(fanin -> !group.luts().contains(fanin))
                  .distinct()
                  .count()
              <= SHAPE.inputs());
    }
    int[] depths = new int[logic.size()];
    for (int lut = logic.firstGate(); lut < logic.size(); lut++) {
      assertNotEquals(0, clusters[lut]);
      for (int fanin : logic.fanins(lut)) {
        depths[lut] =
            Math.max(depths[lut], depths[fanin] + (clusters[fanin] == clusters[lut] ? 0 : 1));
      }
    }
    return Arrays.stream(depths).max().orElseThrow();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 5, 6})
  void theLeastDepthIsReachedAndTvPackIsNoShallower(int seed) {
    MappedDesign given = Circuits.randomLuts(seed, 80);
    ClusterPacker packer = new ClusterPacker(given, SHAPE);
    assertTrue(
        checkedDepth(given, packer.within(packer.leastDepth(), steps -> steps / 5000.0, seed))
            <= packer.leastDepth());
    assertTrue(checkedDepth(given, packer.byTvPack()) >= packer.leastDepth());
  }

  @Test
  void aLooserDepthSavesClusters() {
    MappedDesign given = Circuits.randomLuts(7, 150);
    ClusterPacker packer = new ClusterPacker(given, SHAPE);
    Packing loose = packer.within(3 * packer.leastDepth(), steps -> steps / 100_000.0, 1);
    assertTrue(checkedDepth(given, loose) <= 3 * packer.leastDepth());
    assertTrue(
        loose.groups().size()
            < packer.within(packer.leastDepth(), steps -> steps / 100_000.0, 1).groups().size());
  }
}
