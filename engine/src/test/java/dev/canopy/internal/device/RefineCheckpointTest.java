package dev.canopy.internal.device;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.netlist.Environment;
import dev.canopy.internal.netlist.format.json.RawModule;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.netlist.io.InputBytes;
import dev.canopy.internal.placement.Placement;
import dev.canopy.internal.placement.Wires;
import dev.canopy.internal.run.Hooks;
import dev.canopy.internal.targets.Device;
import dev.canopy.internal.targets.family.DeviceNetlist;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RefineCheckpointTest {
  private static final Path SAMPLES =
      Environment.root().resolve("engine/src/test/resources/format-1");

  @TempDir Path folder;

  private static RefineOutcome resume(Path checkpoint) {
    Path design = Environment.root().resolve("placement/src/test/resources");
    DeviceNetlist given =
        DeviceNetlist.read(
            "netlist",
            InputBytes.read(design.resolve("counter.json.gz")),
            DeviceNetlist.Options.NONE,
            Assertions::fail);
    RawModule placed =
        RawModule.read("placed", InputBytes.read(design.resolve("counter.placed.json.gz")));
    Placement start =
        RefineDriver.read(
            given,
            DeviceNetlist.Options.NONE,
            placed,
            new Wires(Device.of(placed, Optional.empty())));
    return RefineDriver.refine(
        start,
        PlacementSearch.Plan.of(true, 1, start.cells()),
        Settings.DEFAULTS.with(Keys.EFFORT, 0),
        Hooks.none().withCheckpoint(checkpoint, true),
        RefineDriver.Outputs.NONE,
        System.nanoTime());
  }

  @Test
  void theStoredFormatStillOpens() throws IOException {
    Path checkpoint = Files.copy(SAMPLES.resolve("refine.checkpoint"), folder.resolve("own"));
    RefineOutcome outcome = resume(checkpoint);
    assertTrue(outcome.best().megahertz() > outcome.start().megahertz());
    assertEquals(-1, Files.mismatch(SAMPLES.resolve("refine.checkpoint"), checkpoint));
  }

  @Test
  void oneOfMapIsRefusedAndKept() throws IOException {
    Path checkpoint = Files.copy(SAMPLES.resolve("accumulator.checkpoint"), folder.resolve("own"));
    assertTrue(
        assertThrows(BadInput.class, () -> resume(checkpoint))
            .getMessage()
            .contains("of map, not of refine"));
    assertEquals(-1, Files.mismatch(SAMPLES.resolve("accumulator.checkpoint"), checkpoint));
  }
}
