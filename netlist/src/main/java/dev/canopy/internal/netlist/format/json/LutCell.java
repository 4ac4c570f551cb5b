package dev.canopy.internal.netlist.format.json;

import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.Truth;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntArrays;
import it.unimi.dsi.fastutil.ints.IntList;

/**
 * A LUT as Yosys's {@code $lut}. Its fanins are reversed, since Yosys's techmaps put the highest
 * input on the fastest pin.
 *
 * @param table with the highest minterm first
 */
record LutCell(IntList inputs, String table) {
  static LutCell of(LutNetwork logic, int node) {
    int width = logic.width(node);
    StringBuilder table = new StringBuilder();
    for (int minterm = (1 << width) - 1; minterm >= 0; minterm--) {
      table.append(
          Truth.bit(logic.table(node), Integer.reverse(minterm) >>> (Integer.SIZE - width))
              ? '1'
              : '0');
    }
    return new LutCell(
        IntArrayList.wrap(IntArrays.reverse(logic.fanins(node).clone())), table.toString());
  }
}
