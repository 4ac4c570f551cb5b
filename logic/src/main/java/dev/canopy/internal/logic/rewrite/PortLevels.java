package dev.canopy.internal.logic.rewrite;

import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.targets.LutLibrary;
import dev.canopy.internal.targets.PortTimes;
import java.util.stream.IntStream;

/** Port times as the levels of gates that would lie before each input and after each output. */
public final class PortLevels {
  public static final PortLevels NONE =
      new PortLevels(PortTimes.within(PortTimes.NEVER), 0, LutLibrary.plain(2));

  private final PortTimes times;
  private final int latest;
  private final double levelsPerUnit;

  public PortLevels(PortTimes times, int outputs, LutLibrary library) {
    this.times = times;
    latest =
        IntStream.range(0, outputs)
            .map(times::required)
            .filter(time -> time < PortTimes.LOOSE / 2)
            .max()
            .orElse(0);
    // A LUT holds about a balanced tree of gates.
    levelsPerUnit =
        StrictMath.log(library.smallSize())
            / StrictMath.log(2)
            / library.delay(library.smallSize(), 0);
  }

  int before(int input) {
    return (int) Math.round(levelsPerUnit * times.arrival(input));
  }

  /** The levels on the longest path above each node. */
  int[] heights(Aig aig) {
    int[] height = new int[aig.size()];
    for (int output = 0; output < aig.outputCount(); output++) {
      int node = Lit.node(aig.output(output));
      height[node] = Math.max(height[node], after(output));
    }
    for (int node = aig.size() - 1; node >= aig.firstGate(); node--) {
      height[aig.fanin0(node)] = Math.max(height[aig.fanin0(node)], height[node] + 1);
      height[aig.fanin1(node)] = Math.max(height[aig.fanin1(node)], height[node] + 1);
    }
    return height;
  }

  private int after(int output) {
    return (int) Math.round(levelsPerUnit * Math.max(0, latest - times.required(output)));
  }
}
