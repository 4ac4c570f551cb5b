package dev.canopy.internal.bench;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.canopy.internal.config.Settings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ResultStoreTest {
  @TempDir Path folder;

  @Test
  void aLateFailureNeverReplacesAResult() throws IOException {
    ResultStore store = new ResultStore(folder);
    Trial trial = new Trial(folder, Settings.DEFAULTS, List.of(), "id", false, false);
    store.putIfAbsent(trial, TrialResult.failed("first"));
    store.putIfAbsent(trial, TrialResult.failed("second"));
    assertEquals("first", store.find(trial).orElseThrow().failure());
    try (Stream<Path> files = Files.list(folder.resolve("runs"))) {
      assertEquals(1, files.count());
    }
  }
}
