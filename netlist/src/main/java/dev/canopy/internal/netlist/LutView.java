package dev.canopy.internal.netlist;

import dev.canopy.internal.netlist.work.Step;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** LUTs that can be read by their numbers, in a finished network or one that is being built. */
public interface LutView {
  boolean isGate(int node);

  int[] fanins(int node);

  /**
   * In rising order, the nodes of some literals and all that those read. What an {@code end} reads
   * is left out.
   */
  default int[] cone(IntStream literals, IntPredicate end) {
    IntSet seen = IntOpenHashSet.toSet(literals.map(Lit::node));
    for (IntArrayList open = new IntArrayList(seen); !open.isEmpty(); ) {
      Step.NODE.spend(2);
      int node = open.popInt();
      if (isGate(node) && !end.test(node)) {
        Arrays.stream(fanins(node)).filter(seen::add).forEach(open::add);
      }
    }
    return seen.intStream().sorted().toArray();
  }

  long[] table(int node);
}
