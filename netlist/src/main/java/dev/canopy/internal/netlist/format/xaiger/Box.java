package dev.canopy.internal.netlist.format.xaiger;

import it.unimi.dsi.fastutil.ints.IntList;
import java.util.List;

/**
 * A kind of cell that stands inside the logic, such as a carry cell.
 *
 * @param known whether the file of the logic gives its function
 * @param delays for each output, the delay from each input, or {@link #NO_PATH}
 */
public record Box(
    String name, boolean known, List<String> inputs, List<String> outputs, List<IntList> delays) {
  public static final int NO_PATH = -1;

  public int delay(int input, int output) {
    return delays.get(output).getInt(input);
  }
}
