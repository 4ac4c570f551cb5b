package dev.canopy.internal.cli;

import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.Settings;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Option;

/** The options that say by which ways a signal can return to the logic. */
final class CellOptions {
  @Option(
      names = "--registered-cells",
      paramLabel = "MODEL,...",
      order = 40,
      description = "Cells of yours with no path from an input to an output. * matches any text.")
  private List<String> registered = new ArrayList<>();

  @Option(
      names = "--outside-paths",
      order = 41,
      description =
          "Any output may reach any input outside the file, so none may gain a path from an input.")
  private boolean outside;

  Settings applyTo(Settings settings) {
    return ConfigOptions.withFlag(
        outside ? settings.with(Keys.OUTSIDE_PATHS, true) : settings,
        "--registered-cells",
        Keys.REGISTERED_CELLS.name(),
        registered.isEmpty() ? null : String.join(",", registered));
  }
}
