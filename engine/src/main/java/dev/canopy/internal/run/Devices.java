package dev.canopy.internal.run;

import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.config.SettingsCheck;
import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.format.xaiger.BoxedLogic;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.targets.LibrarySpec;
import dev.canopy.internal.targets.Surroundings;
import dev.canopy.internal.targets.ice40.Grade;
import dev.canopy.internal.targets.ice40.Ice40;
import java.util.Locale;
import java.util.Optional;

/** Chooses the device whose routing and logic cells a run plans for. */
public final class Devices {
  private static final String PREFIX = "ice40";

  // Picoseconds from the clock, as in Yosys's library. No other family's cells have such pins.
  private static final int XILINX_FLIP_FLOP = 303;
  private static final int XILINX_MEMORY = 2454;

  private Devices() {}

  /**
   * The library of the device that the settings name, or that a netlist of Yosys is seen to be for.
   */
  public static Optional<LibrarySpec> library(Design design, Settings settings) {
    boolean suits =
        settings.integer(Keys.K) == Grade.K
            && !settings.isSet(Keys.LIBRARY)
            && !settings.isSet(Keys.DEPTH)
            && SettingsCheck.takesLibrary(settings);
    return named(settings)
        .or(() -> Optional.of(Grade.HX).filter(grade -> suits && isSeen(design, settings)))
        .map(
            grade -> {
              if (settings.isSet(Keys.LIBRARY)) {
                throw new BadInput("device and lutLibrary do not go together; set one of them");
              }
              return Ice40.library(grade, design);
            });
  }

  private static boolean isSeen(Design design, Settings settings) {
    return settings.is(Keys.DEVICE, "auto")
        && design.shell().template().isPresent()
        && Ice40.hasCells(design.shell());
  }

  /** What to tell a user whose LUTs will not fit the device that the design is for. */
  public static Optional<String> hint(Design design, Settings resolved) {
    return isSeen(design, resolved) && resolved.integer(Keys.K) > Grade.K
        ? Optional.of(
            "the design has cells of iCE40, whose LUTs have "
                + Grade.K
                + " inputs; pass -k "
                + Grade.K)
        : Optional.empty();
  }

  /** The library of a job of {@code abc9}, whose own has {@code wire} on each pin. */
  public static LibrarySpec library(
      BoxedLogic logic, LibrarySpec given, double wire, Settings settings) {
    Optional<Grade> grade = Grade.of(given, wire).filter(any -> !settings.is(Keys.DEVICE, "none"));
    if (named(settings).isPresent() && !named(settings).equals(grade)) {
      throw new BadInput(
          "device is "
              + settings.text(Keys.DEVICE)
              + ", but Yosys's LUTs are not those of that device");
    }
    return grade
        .map(known -> Ice40.library(known, logic, (int) Math.ceil(wire)))
        .orElseGet(
            () ->
                given.with(
                    Surroundings.of(
                        logic, logic.arrivals(XILINX_FLIP_FLOP, XILINX_MEMORY), given::units)));
  }

  private static Optional<Grade> named(Settings settings) {
    String name = settings.text(Keys.DEVICE);
    return name.startsWith(PREFIX)
        ? Optional.of(Grade.valueOf(name.substring(PREFIX.length()).toUpperCase(Locale.ROOT)))
        : Optional.empty();
  }
}
