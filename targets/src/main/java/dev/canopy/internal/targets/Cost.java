package dev.canopy.internal.targets;

import dev.canopy.internal.netlist.LutNetwork;
import java.util.Map;

/**
 * What a netlist costs, given a target's LUTs. By default that is their number, or a library's
 * area.
 */
public interface Cost {
  Cost AREA = new Cost() {};

  default Price price(Target target, LutNetwork network) {
    return target.priceOfLuts(network);
  }

  /** What each flip-flop that retiming adds is to cost. */
  default long ofFlipFlop(Target target) {
    return target.library().area(target.library().smallSize());
  }

  /** What the user is told of a netlist, besides its LUTs and depth. */
  default Map<String, Double> figures(Target target, LutNetwork network) {
    return target.readout().figuresOfLuts(network);
  }

  default double inUsersUnits(Target target, long cost) {
    return target.readout().inLibraryUnits(cost);
  }
}
