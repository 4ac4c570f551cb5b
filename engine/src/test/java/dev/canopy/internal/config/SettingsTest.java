package dev.canopy.internal.config;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.netlist.Environment;
import dev.canopy.internal.netlist.document.Document;
import dev.canopy.internal.netlist.document.Durations;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.netlist.io.Text;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SettingsTest {
  private static Settings parse(String yaml) {
    return Settings.DEFAULTS.withFile(Document.yaml(Text.decode("my.yaml", yaml.getBytes(UTF_8))));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "search:~  exploraton: 1|my.yaml:2: unknown key 'search.exploraton'; the nearest is 'search.exploration'",
        "exploration: 1|my.yaml:1: unknown key 'exploration'; the nearest is 'search.exploration'",
        "~k: 99|my.yaml:2: k cannot be '99'; it takes 2 to",
        "stop.time:|my.yaml:1: stop.time has no value",
        "k: 4.5|my.yaml:1: k cannot be '4.5'",
        "search: {heat: .nan}|my.yaml:1: search.heat cannot be",
        "stop.time: soon|my.yaml:1: stop.time cannot be 'soon'",
        "k: [4, 5]|my.yaml:1: a single value belongs here",
        "k: 4~k: 5|my.yaml:2: the key 'k' is already set on line 1",
        "k:4|my.yaml:1: 'key: value' lines belong here",
        "k: 4~  seed: 2|my.yaml:2: this is not valid YAML",
        "version: 2|my.yaml:1: format version 2 needs a newer Canopy"
      })
  void aFaultNamesItsLineAndCause(String yaml, String start) {
    String message =
        assertThrows(BadInput.class, () -> parse(yaml.replace('~', '\n'))).getMessage();
    assertTrue(message.startsWith(start), message);
  }

  @Test
  void readsYamlHoweverItWasSaved() {
    byte[] bytes =
        "search:\r\n\texploration:\t0.5\r\nstop:\r\nrestructure: No\r\n"
            .getBytes(StandardCharsets.UTF_16);
    assertEquals(
        Map.of("search.exploration", "0.5", "restructure", "false"),
        Settings.DEFAULTS.withFile(Document.yaml(Text.decode("f", bytes))).changes());
  }

  @Test
  void thePrintedConfigurationReadsBack() {
    Settings settings =
        Settings.DEFAULTS
            .with("output.latchClock", "a: \"b\"")
            .with("stop.time", "1h30m")
            .with("seed", Long.MIN_VALUE);
    assertEquals(settings.changes(), parse(settings.yaml(key -> true)).changes());
  }

  @Test
  void theShippedConfigurationsAreValidAndTheDefaultOneIsCurrent() throws IOException {
    Path configs = Environment.root().resolve("configs");
    for (String name : List.of("paper", "quick", "long")) {
      assertFalse(Settings.DEFAULTS.withFile(configs.resolve(name + ".yaml")).changes().isEmpty());
    }
    assertEquals(
        Settings.DEFAULTS.yaml(key -> true), Files.readString(configs.resolve("default.yaml")));
  }

  @ParameterizedTest
  @CsvSource({
    "90s,90",
    "5m,300",
    "8h,28800",
    "1h30m,5400",
    "250ms,0.25",
    "1.5,1.5",
    "1d 1s,86401",
    "1m5ms,60.005"
  })
  void readsDurations(String text, double seconds) {
    assertEquals(seconds, Durations.parse(text).orElseThrow(), 1e-9);
  }

  @Test
  void theDefaultBudgetIsAnEffortThatGrowsWithTheDesign() {
    assertEquals("none", Settings.DEFAULTS.resolved().text(Keys.TIME));
    assertEquals(
        List.of(1.0, 10.0, 20.0),
        Stream.of(10, 5000, 100_000)
            .map(gates -> Settings.DEFAULTS.resolved(gates).real(Keys.EFFORT))
            .toList());
    assertEquals("none", Settings.DEFAULTS.with(Keys.TIME, "none").resolved().text(Keys.EFFORT));
    assertEquals("none", Settings.DEFAULTS.with(Keys.ROLLOUTS, 5).resolved().text(Keys.TIME));
    assertEquals("none", Settings.DEFAULTS.with(Keys.TIME, "10s").resolved().text(Keys.STALL));
  }
}
