package dev.canopy.internal.logic.mapped;

import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.Packing;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.List;

/** The logic of a packing while it is built. Unlike other builders it merges and drops nothing. */
public final class Draft {
  private final int inputs;
  private final List<int[]> fanins = new ArrayList<>();
  private final List<long[]> tables = new ArrayList<>();
  private final IntArrayList origins = new IntArrayList();
  private final IntArrayList innerPins = new IntArrayList();

  public Draft(int inputs) {
    this.inputs = inputs;
    for (int node = 0; node <= inputs; node++) {
      setOrigin(add(new int[0], new long[0], 0), node);
    }
  }

  /** Adds a LUT, with a bit in {@code inner} for each pin that is fed within its block. */
  public int add(int[] reads, long[] table, int inner) {
    fanins.add(reads);
    tables.add(table);
    innerPins.add(inner);
    origins.add(0);
    return fanins.size() - 1;
  }

  /** Makes a LUT the one that drives the net of a node of the unpacked logic. */
  public void setOrigin(int node, int origin) {
    origins.set(node, origin);
  }

  public int origin(int node) {
    return origins.getInt(node);
  }

  public LutNetwork logic(int[] outputs) {
    return new LutNetwork(
        inputs, fanins.toArray(int[][]::new), tables.toArray(long[][]::new), outputs);
  }

  public Packing packing(String kind, int[] outputs, List<Packing.Group> groups, boolean ofTerms) {
    return new Packing(kind, logic(outputs), origins, innerPins, groups, ofTerms);
  }
}
