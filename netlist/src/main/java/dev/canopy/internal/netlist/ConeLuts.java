package dev.canopy.internal.netlist;

import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** Makes one function of a cone of LUTs. */
public final class ConeLuts {
  private ConeLuts() {}

  /**
   * A LUT for each root, down to the other roots and the inputs; nothing if one has over {@code k}
   * inputs.
   */
  public static Optional<LutNetwork> of(LutNetwork gates, BitSet roots, int k) {
    LutNetworkBuilder builder = new LutNetworkBuilder(gates.inputs());
    int[] literals = Lit.tableWithInputs(gates.size(), gates.inputs());
    for (int root = roots.nextSetBit(0); root >= 0; root = roots.nextSetBit(root + 1)) {
      int[] leaves =
          below(gates, root, roots::get)
              .filter(node -> node > 0 && (roots.get(node) || !gates.isGate(node)))
              .toArray();
      if (leaves.length > k) {
        return Optional.empty();
      }
      literals[root] =
          builder.add(
              Arrays.stream(leaves).map(leaf -> literals[leaf]).toArray(),
              table(gates, root, leaves));
    }
    return Optional.of(builder.build(Lit.map(literals, gates.outputs())));
  }

  /** The nodes that a root reads, as far down as the leaves and in rising order. */
  private static IntStream below(LutView gates, int root, IntPredicate isLeaf) {
    IntSet seen = new IntOpenHashSet();
    for (IntArrayList open = IntArrayList.of(root); !open.isEmpty(); ) {
      for (int fanin : gates.fanins(open.popInt())) {
        if (seen.add(fanin) && !isLeaf.test(fanin)) {
          open.push(fanin);
        }
      }
    }
    return seen.intStream().sorted();
  }

  /** The function that a gate has of some nodes which cut it off from the inputs. */
  public static long[] table(LutView gates, int root, int[] leaves) {
    Int2ObjectOpenHashMap<long[]> tables = new Int2ObjectOpenHashMap<>();
    tables.put(0, new long[Truth.words(leaves.length)]);
    for (int i = 0; i < leaves.length; i++) {
      tables.put(leaves[i], Truth.variable(i, leaves.length));
    }
    if (tables.containsKey(root)) {
      return tables.get(root);
    }
    for (int node :
        IntStream.concat(below(gates, root, tables::containsKey), IntStream.of(root)).toArray()) {
      if (!tables.containsKey(node)) {
        if (!gates.isGate(node)) {
          throw new IllegalArgumentException("the leaves are no cut");
        }
        int[] reads = gates.fanins(node);
        long[] table = new long[Truth.words(leaves.length)];
        Arrays.setAll(
            table,
            word ->
                Truth.evaluate(
                    gates.table(node),
                    Arrays.stream(reads).mapToLong(fanin -> tables.get(fanin)[word]).toArray(),
                    reads.length));
        tables.put(node, table);
      }
    }
    return tables.get(root);
  }
}
