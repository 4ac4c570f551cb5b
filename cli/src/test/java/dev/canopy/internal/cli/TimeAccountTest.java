package dev.canopy.internal.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assertions.fail;

import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.Settings;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TimeAccountTest {
  private static final Settings HOUR = Settings.DEFAULTS.with(Keys.TIME, "1h");

  @TempDir Path folder;

  private TimeAccount account() {
    return new TimeAccount(
        Optional.of(folder.resolve("shared/account")), System.nanoTime(), message -> fail(message));
  }

  @Test
  void modulesShareTheLimitByTheirSizes() {
    double[] shares =
        IntStream.of(300, 300, 5000, 40, 300)
            .mapToDouble(gates -> account().share(HOUR, gates).seconds(Keys.TIME))
            .toArray();
    assertTrue(
        Arrays.stream(shares).sum() <= 3600 && Arrays.stream(shares).sum() > 3000,
        Arrays.toString(shares));
    assertTrue(
        shares[2] > shares[1] && shares[4] > shares[3] && shares[3] > 0, Arrays.toString(shares));
  }

  @Test
  void unusedTimeReturns() {
    try (TimeAccount first = account()) {
      assertEquals(0.9 * 3600, first.share(HOUR, 10_000).seconds(Keys.TIME), 1);
    }
    assertTrue(account().share(HOUR, 10_000).seconds(Keys.TIME) > 1500);
  }

  @Test
  void aCountOfRolloutsIsNotShared() {
    Settings counted = Settings.DEFAULTS.with(Keys.ROLLOUTS, 5);
    assertEquals(counted.changes(), account().share(counted, 100).changes());
  }
}
