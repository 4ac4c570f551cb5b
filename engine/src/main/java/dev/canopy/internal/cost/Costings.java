package dev.canopy.internal.cost;

import dev.canopy.internal.config.Settings;
import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.run.Costing;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** The list of the costs that settings can ask for. */
public final class Costings {
  private Costings() {}

  public static Costing of(Design design, Settings checked, Consumer<String> warn) {
    return Stream.of(BlockCosting.of(design, checked), PowerCosting.of(design, checked, warn))
        .flatMap(Optional::stream)
        .findFirst()
        .orElse(Costing.AREA);
  }
}
