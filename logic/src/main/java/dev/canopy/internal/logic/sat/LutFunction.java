package dev.canopy.internal.logic.sat;

import dev.canopy.internal.netlist.Isop;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetworkBuilder;
import dev.canopy.internal.netlist.Truth;
import java.util.Arrays;

/** A LUT's fanins and function, with the cubes by which it is simulated and solved. Immutable. */
public final class LutFunction {
  public final int[] fanins;
  public final long[] table;
  public final LutClauses clauses;

  public LutFunction(int[] fanins, long[] table) {
    this.fanins = fanins;
    this.table = table;
    clauses = new LutClauses(table, fanins.length);
  }

  /** The function of some literals, on only the nodes that it depends on. */
  public static LutFunction of(int[] literals, long[] table) {
    int[] nodes = LutNetworkBuilder.distinctNodes(literals);
    int[] pins = new int[literals.length];
    for (int i = 0; i < pins.length; i++) {
      pins[i] =
          (literals[i] <= Lit.TRUE
                  ? 0
                  : Lit.of(1 + Arrays.binarySearch(nodes, Lit.node(literals[i]))))
              | (literals[i] & 1);
    }
    return reduced(nodes, Truth.substitute(table, pins, nodes.length));
  }

  /** The function of some distinct nodes, without those that it does not depend on. */
  public static LutFunction reduced(int[] nodes, long[] table) {
    int[] pins = new int[nodes.length];
    int[] used = new int[nodes.length];
    int count = 0;
    for (int i = 0; i < nodes.length; i++) {
      if (Truth.dependsOn(table, i)) {
        used[count++] = nodes[i];
        pins[i] = Lit.of(count);
      }
    }
    return count == nodes.length
        ? new LutFunction(nodes, table)
        : new LutFunction(Arrays.copyOf(used, count), Truth.substitute(table, pins, count));
  }

  /**
   * The table of a simple function that is 1 on some minterms and 0 on others; {@code inverted}
   * builds it from its zeros.
   */
  public static long[] between(long[] on, long[] off, int variables, boolean inverted) {
    long[] lower = (inverted ? off : on).clone();
    long[] excluded = (inverted ? on : off).clone();
    for (int filled = 1 << variables; filled < Long.SIZE; filled *= 2) {
      lower[0] |= lower[0] << filled;
      excluded[0] |= excluded[0] << filled;
    }
    return Truth.notIf(Isop.cover(lower, Truth.not(excluded), variables), inverted);
  }

  public boolean reads(int node) {
    return Arrays.stream(fanins).anyMatch(fanin -> fanin == node);
  }

  /** The same function with another node on one of its pins. */
  public LutFunction reading(int old, int node) {
    return new LutFunction(Arrays.stream(fanins).map(f -> f == old ? node : f).toArray(), table);
  }

  /** Whether it is a constant, a buffer or an inverter. */
  public boolean isWire() {
    return fanins.length <= 1;
  }

  /** The function with one of its fanins, which is a wire, read through. */
  public LutFunction bypassing(int node, LutFunction wire) {
    int literal = Lit.of(wire.fanins.length == 0 ? 0 : wire.fanins[0], Truth.bit(wire.table, 0));
    int[] literals = new int[fanins.length];
    Arrays.setAll(literals, pin -> fanins[pin] == node ? literal : Lit.of(fanins[pin]));
    return of(literals, table);
  }
}
