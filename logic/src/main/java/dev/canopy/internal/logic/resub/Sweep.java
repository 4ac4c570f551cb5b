package dev.canopy.internal.logic.resub;

import java.util.Arrays;

/**
 * Deals out the nodes of a network from the inputs up, again and again, to the threads that edit
 * it. In that order a gain can run along a whole chain, and makes the proofs above it easier. Any
 * thread may call any method.
 */
final class Sweep {
  /** Neighbours go to one thread, since their edits would spoil each other. */
  private static final int HAND = 32;

  private int[] order = new int[0];
  private int at;

  /** The next few nodes, some of which may have died. {@code network} is the caller's copy. */
  synchronized int[] deal(EditableLuts network) {
    if (at == order.length) {
      order = network.order();
      at = 0;
    }
    int from = at;
    at = Math.min(order.length, at + HAND);
    return Arrays.copyOfRange(order, from, at);
  }
}
