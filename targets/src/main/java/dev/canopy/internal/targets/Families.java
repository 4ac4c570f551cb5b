package dev.canopy.internal.targets;

import dev.canopy.internal.netlist.format.json.RawModule;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.targets.ecp5.Ecp5;
import dev.canopy.internal.targets.family.Family;
import dev.canopy.internal.targets.ice40.Ice40;
import java.util.List;
import java.util.Optional;

/** The list of the families. */
public final class Families {
  public static final List<Family> ALL = List.of(new Ice40(), new Ecp5());

  private Families() {}

  public static Family named(String name) {
    return ALL.stream().filter(family -> family.name().equals(name)).findFirst().orElseThrow();
  }

  /** That of a netlist, by its cells; or else that of a device that the user has named. */
  public static Family of(RawModule module, Optional<String> device) {
    List<Family> seen =
        ALL.stream()
            .filter(family -> module.cells().values().stream().anyMatch(family::owns))
            .toList();
    if (seen.size() > 1) {
      throw new BadInput(module.file(), 0, "the design has cells of both iCE40 and ECP5");
    }
    if (seen.isEmpty()
        && module.cells().values().stream().anyMatch(cell -> !cell.type().equals("$scopeinfo"))) {
      throw new BadInput(
          module.file(),
          0,
          "the design has no cell of iCE40 or ECP5; make it with synth_ice40 -json or synth_ecp5 -json");
    }
    if (!module.settings().isEmpty()) {
      throw new BadInput(
          module.file(), 0, "nextpnr has written this file; give the one that it read");
    }
    return seen.isEmpty()
        ? ALL.get(device.filter(name -> name.matches("(?i)-*(ecp5|um|\\d).*")).isPresent() ? 1 : 0)
        : seen.get(0);
  }
}
