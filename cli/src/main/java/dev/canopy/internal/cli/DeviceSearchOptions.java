package dev.canopy.internal.cli;

import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.Settings;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of the commands that improve a netlist for a device. */
final class DeviceSearchOptions {
  @Option(names = "--retime", description = "Moves flip-flops across logic too.")
  private boolean retime;

  @Option(
      names = "--synchronous-ports",
      description =
          "All ports are in time with their clocks, so the flip-flops at them may move or be copied.")
  private boolean synchronousPorts;

  @Option(
      names = "--threads",
      paramLabel = "N",
      order = 20,
      description = "Cores to use (default: all).")
  private @Nullable String threads;

  @Option(
      names = "--verify",
      order = 21,
      description =
          "Afterwards proves the whole result against the input; exits with 0 only for equivalent.")
  private boolean verify;

  Settings applyTo(Settings given) {
    Settings settings = retime ? given.with(Keys.RETIME, true) : given;
    settings = synchronousPorts ? settings.with(Keys.SYNCHRONOUS_PORTS, true) : settings;
    return ConfigOptions.withFlag(
        verify ? settings.with(Keys.VERIFY, true) : settings, "--threads", "threads", threads);
  }
}
