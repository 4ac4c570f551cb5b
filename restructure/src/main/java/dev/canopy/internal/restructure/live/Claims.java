package dev.canopy.internal.restructure.live;

import dev.canopy.internal.targets.PortTimes;
import java.util.Arrays;

/**
 * What the regions that are out have taken, and what they were promised.
 *
 * <p>A region's ports stay alive until it returns. Its inputs will be no later than it was told,
 * and its outputs count as arriving when they are due; so no slack is given out twice.
 */
final class Claims {
  /** Whether a LUT is inside a region that is out. */
  final boolean[] taken;

  /** How many such regions have the node as a port. */
  final int[] holds;

  /** When a taken LUT counts as arriving. */
  final int[] promisedArrival;

  /** The earliest time that any region was told for the node; NEVER if none was. */
  final int[] promisedDue;

  Claims(int capacity) {
    taken = new boolean[capacity];
    holds = new int[capacity];
    promisedArrival = new int[capacity];
    promisedDue = new int[capacity];
    Arrays.fill(promisedDue, PortTimes.NEVER);
  }

  void hold(int node, int due) {
    holds[node]++;
    promisedDue[node] = Math.min(promisedDue[node], due);
  }

  void release(int node) {
    if (--holds[node] == 0) {
      promisedDue[node] = PortTimes.NEVER;
    }
  }

  /** Another node takes the place of one that regions hold. */
  void move(int from, int to) {
    holds[to] += holds[from];
    promisedDue[to] = Math.min(promisedDue[to], promisedDue[from]);
    holds[from] = 0;
    promisedDue[from] = PortTimes.NEVER;
  }
}
