package dev.canopy.internal.blocks;

import dev.canopy.internal.netlist.Truth;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.Arrays;
import java.util.stream.IntStream;

/** A function as one LUT that reads some feeders, and then some variables directly. Immutable. */
final class Match {
  /** The variables that each feeder reads; and last those that the outer LUT does. */
  final int[] sets;

  /** The feeders' tables, and last that of the outer LUT. */
  final long[][] tables;

  Match(int[] sets, long[][] tables) {
    this.sets = sets;
    this.tables = tables;
  }

  int feeders() {
    return sets.length - 1;
  }

  /** The function that the LUTs compute together. */
  long[] function(int variables) {
    int[] all = IntStream.range(0, variables).toArray();
    long[] table = new long[Truth.words(variables)];
    for (int word = 0; word < table.length; word++) {
      LongArrayList pins = new LongArrayList();
      for (int lut = 0; lut < sets.length; lut++) {
        int at = word;
        long[] reads =
            Arrays.stream(Bits.select(all, sets[lut]))
                .mapToLong(variable -> Truth.variableWord(variable, at))
                .toArray();
        if (lut < feeders()) {
          pins.add(Truth.evaluate(tables[lut], reads, reads.length));
        } else {
          pins.addElements(pins.size(), reads);
        }
      }
      table[word] = Truth.evaluate(tables[feeders()], pins.elements(), pins.size());
    }
    return table;
  }
}
