package dev.canopy.internal.optimize;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.canopy.internal.netlist.Environment;
import dev.canopy.internal.netlist.format.json.RawModule;
import dev.canopy.internal.netlist.io.InputBytes;
import dev.canopy.internal.optimize.move.Cleaning;
import dev.canopy.internal.optimize.proof.Comparison;
import dev.canopy.internal.targets.family.DeviceNetlist;
import dev.canopy.internal.targets.family.Family;
import dev.canopy.internal.targets.family.Lowering;
import dev.canopy.internal.targets.timing.Constraints;
import dev.canopy.internal.targets.timing.Goal;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import java.util.Optional;
import org.junit.jupiter.api.Assertions;

/** The netlists of {@code datapath.v}. */
public final class Datapath {
  private Datapath() {}

  public static byte[] bytes(String family) {
    return InputBytes.read(
        Environment.root().resolve("optimize/src/test/resources/datapath." + family + ".json.gz"));
  }

  public static Appraisal of(String family) {
    return Appraisal.of(
        DeviceNetlist.read(
            "datapath",
            bytes(family),
            new DeviceNetlist.Options(Optional.empty(), Constraints.NONE, 0, false),
            Assertions::fail),
        new Goal.Wish(4, false, ends -> 1));
  }

  public static Candidate loosened(Appraisal appraisal) {
    return appraisal.of(Cleaning.loosened(appraisal.given().circuit(), Family.K));
  }

  public static RawModule written(Appraisal appraisal, Candidate candidate) {
    return RawModule.read(
        "written",
        Lowering.write(
            appraisal.given(), candidate.packed(), new Int2IntOpenHashMap(), Optional.empty()));
  }

  /**
   * Checks the written file's function, rules and area. No LUT of either family can be too wide
   * there.
   */
  public static void assertRight(Appraisal appraisal, Candidate candidate) {
    RawModule written = written(appraisal, candidate);
    assertEquals("equivalent", Comparison.of(appraisal.given(), written, () -> false).text());
    assertEquals(
        appraisal.given().family().area(written.cells().values()),
        candidate.cells(),
        0.02 * candidate.cells());
  }
}
