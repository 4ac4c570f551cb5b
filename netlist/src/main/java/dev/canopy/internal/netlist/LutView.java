package dev.canopy.internal.netlist;
import java.util.Arrays;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import java.util.function.IntPredicate;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.stream.IntStream;
import dev.canopy.internal.netlist.work.Step;


/** LUTs that can be read by their numbers, in a finished network or one that is being built. */
public interface LutView {
  boolean isGate(int node);

  int[] fanins(int node);

/** In rising order, the nodes of some literals and all that those read. What an {@code end} reads is left out. */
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
