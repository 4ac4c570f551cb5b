package dev.canopy.internal.close;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.netlist.Environment;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.nextpnr.Dialect;
import dev.canopy.internal.run.Hooks;
import dev.canopy.internal.save.BuildCheckpoint;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StoredBuildTest {
  private static final Path SAMPLES =
      Environment.root().resolve("close/src/test/resources/format-1");

  private static StoredBuild read(Map<String, byte[]> files) {
    return StoredBuild.read("kept", Dialect.ICE40, files::get);
  }

  private static Map<String, byte[]> sample() {
    return BuildCheckpoint.read(
            Hooks.none().withCheckpoint(SAMPLES.resolve("close.checkpoint"), true))
        .orElseThrow()
        .files();
  }

  @Test
  void theStoredFormatStillOpens() {
    StoredBuild stored = read(sample());
    assertEquals(
        Set.of(Recipe.NETLIST, Recipe.PACKED, "clocks.pcf"),
        stored.recipe().orElseThrow().files().keySet());
    assertTrue(
        stored.optimized().isPresent()
            && stored.tries() > 1
            && stored.recipe().orElseThrow().options().containsKey("seed"));
    sample().forEach((name, bytes) -> assertArrayEquals(bytes, stored.files().get(name), name));
  }

  @ParameterizedTest
  @CsvSource({
    "placed.json,NEXTPNR_BEL,OTHER,has changed since",
    "build.json,seed=,run=,no such option",
    "build.json,clocks.pcf,../x,../x"
  })
  void aChangedFileIsRefused(String file, String old, String other, String cause) {
    Map<String, byte[]> files = new HashMap<>(sample());
    files.put(file, new String(files.get(file), UTF_8).replace(old, other).getBytes(UTF_8));
    String message = assertThrows(BadInput.class, () -> read(files)).getMessage();
    assertTrue(message.startsWith("kept/build.json:") && message.contains(cause), message);
  }
}
