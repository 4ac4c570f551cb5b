package dev.canopy.internal.netlist;

import java.util.Arrays;
import java.util.BitSet;

/**
 * The paths that a change to a network must not add: those from a guarded input to a watched
 * output. Something outside may lead from such an output back to such an input. Both sets hold port
 * indices, and must not be changed.
 */
public record PathRule(BitSet guardedInputs, BitSet watchedOutputs) {
  public static final PathRule NONE = new PathRule(new BitSet(), new BitSet());

  public boolean forbidsNothing() {
    return guardedInputs.isEmpty() || watchedOutputs.isEmpty();
  }

  /** Whether {@code after} has only those of the forbidden paths that {@code before} has. */
  public boolean isKept(Network before, Network after) {
    int[] guarded = watchedOutputs.isEmpty() ? new int[0] : guardedInputs.stream().toArray();
    for (int first = 0; first < guarded.length; first += Long.SIZE) {
      int[] batch = Arrays.copyOfRange(guarded, first, Math.min(guarded.length, first + Long.SIZE));
      long[] had = before.reachedFrom(batch);
      long[] has = after.reachedFrom(batch);
      if (watchedOutputs.stream()
          .anyMatch(
              o -> (has[Lit.node(after.output(o))] & ~had[Lit.node(before.output(o))]) != 0)) {
        return false;
      }
    }
    return true;
  }

  /** A rule that forbids all that this one and another do. */
  public PathRule and(PathRule other) {
    BitSet guarded = (BitSet) guardedInputs.clone();
    BitSet watched = (BitSet) watchedOutputs.clone();
    guarded.or(other.guardedInputs);
    watched.or(other.watchedOutputs);
    return new PathRule(guarded, watched);
  }
}
