package dev.canopy.internal.netlist;

/** LUTs that can be read by their numbers, in a finished network or one that is being built. */
public interface LutView {
  boolean isGate(int node);

  int[] fanins(int node);

  long[] table(int node);
}
