package dev.canopy.internal.close;

import dev.canopy.internal.device.ClockFigures;
import dev.canopy.internal.device.NetlistFigures;
import dev.canopy.internal.netlist.format.json.ModuleFile;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * A result of {@code optimize}.
 *
 * @param estimates the MHz of each clock, by its name
 */
record Base(ModuleFile netlist, int cells, boolean fits, Map<String, Double> estimates) {
  static Base of(ModuleFile netlist, NetlistFigures figures) {
    return new Base(
        netlist,
        figures.cells(),
        figures.cells() <= figures.capacity().orElse(Integer.MAX_VALUE),
        figures.clocks().stream()
            .collect(Collectors.toMap(ClockFigures::name, ClockFigures::megahertz, Math::min)));
  }
}
