package dev.canopy.internal.run;

import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.config.SettingsCheck;
import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.format.xaiger.BoxedLogic;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.targets.Families;
import dev.canopy.internal.targets.Grade;
import dev.canopy.internal.targets.LibrarySpec;
import dev.canopy.internal.targets.Surroundings;
import dev.canopy.internal.targets.ice40.Ice40;
import dev.canopy.internal.targets.ice40.Ice40Library;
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
        settings.integer(Keys.K) == Ice40.K
            && !settings.isSet(Keys.LIBRARY)
            && !settings.isSet(Keys.DEPTH)
            && SettingsCheck.takesLibrary(settings);
    return named(settings)
        .or(
            () ->
                suits && isSeen(design, settings)
                    ? Optional.of(Ice40.grade("hx"))
                    : Optional.empty())
        .map(
            grade -> {
              if (settings.isSet(Keys.LIBRARY)) {
                throw new BadInput("device and lutLibrary do not go together; set one of them");
              }
              return Ice40Library.library(grade, design);
            });
  }

  private static boolean isSeen(Design design, Settings settings) {
    return settings.is(Keys.DEVICE, "auto")
        && design.shell().template().isPresent()
        && Ice40Library.hasCells(design.shell());
  }

  /** What to tell a user whose LUTs will not fit the device that the design is for. */
  public static Optional<String> hint(Design design, Settings resolved) {
    return isSeen(design, resolved) && resolved.integer(Keys.K) > Ice40.K
        ? Optional.of(
            "the design has cells of iCE40, whose LUTs have "
                + Ice40.K
                + " inputs; pass -k "
                + Ice40.K)
        : Optional.empty();
  }

  /** The library of a job of {@code abc9}, whose own has {@code wire} on each pin. */
  public static LibrarySpec library(
      BoxedLogic logic, LibrarySpec given, double wire, Settings settings) {
    if (named(settings).isPresent()
        && !named(settings).map(Grade::name).equals(Ice40.grade(given, wire).map(Grade::name))) {
      throw new BadInput(
          "device is "
              + settings.text(Keys.DEVICE)
              + ", but Yosys's LUTs are not those of that device");
    }
    return Families.ALL.stream()
        .filter(any -> !settings.is(Keys.DEVICE, "none"))
        .flatMap(family -> family.library(logic, given, wire).stream())
        .findFirst()
        .orElseGet(
            () ->
                given.with(
                    Surroundings.of(
                        logic, logic.arrivals(XILINX_FLIP_FLOP, XILINX_MEMORY), given::units)));
  }

  private static Optional<Grade> named(Settings settings) {
    String name = settings.text(Keys.DEVICE);
    return name.startsWith(PREFIX) ? Optional.of(Ice40.grade(name)) : Optional.empty();
  }
}
