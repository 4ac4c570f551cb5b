package dev.canopy.internal.run;

import dev.canopy.internal.memories.Embedding;
import dev.canopy.internal.netlist.MappedDesign;
import dev.canopy.internal.netlist.state.FlipFlop;

/** All that putting logic into memories leaves behind. */
public record EmbedOutcome(
    String circuit,
    MappedDesign given,
    Embedding.Request request,
    Embedding result,
    long seed,
    double seconds) {

  public int removedLuts() {
    return given.logic().gateCount() - result.luts();
  }

  /** Negative if more were added. */
  public int removedFlipFlops() {
    return FlipFlop.allOf(given.shell()).size() - FlipFlop.allOf(result.written().shell()).size();
  }
}
