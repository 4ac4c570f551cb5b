package dev.canopy.internal.targets;

import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.MappedDesign;
import dev.canopy.internal.netlist.Packing;
import java.util.Map;

/** Puts the LUTs of a design into blocks. The same design always gets the same packing. */
public interface Packer extends Cost {
  Block block();

  /** {@link Block#library}, whose large LUTs hold what the block does. */
  LibrarySpec library(int k);

  /** {@code target} says how fast the result should be. */
  Packing pack(MappedDesign design, Target target);

  @Override
  default Price price(Target target, LutNetwork network) {
    return target.priceOfBlocks(this, network);
  }

  /** A block that has flip-flops counts them as it is packed. */
  @Override
  default long ofFlipFlop(Target target) {
    return 0;
  }

  @Override
  default Map<String, Double> figures(Target target, LutNetwork network) {
    return block().figures(target.packing(this, network), target.rules().design().shell());
  }

  @Override
  default double inUsersUnits(Target target, long cost) {
    return (double) cost;
  }
}
