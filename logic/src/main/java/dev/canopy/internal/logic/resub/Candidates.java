package dev.canopy.internal.logic.resub;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import java.util.SplittableRandom;

/** The signals that a LUT may read in place of one fanin, the victim. For one thread. */
final class Candidates implements SupportFinder.Divisors {
  private static final int MOST_NEARBY = 64;

  private final EditableLuts network;
  private final Pressure pressure;
  private final PathLimits paths;
  private final Observability observability;
  private final SplittableRandom random;
  private final IntArrayList nearby = new IntArrayList();
  private final long[] reached;
  private int node;
  private int victim;

  Candidates(
      EditableLuts network,
      Pressure pressure,
      PathLimits paths,
      Observability observability,
      SplittableRandom random) {
    this.network = network;
    this.pressure = pressure;
    this.paths = paths;
    this.observability = observability;
    this.random = random;
    reached = new long[network.readable.length];
  }

  void aim(int lut, int fanin) {
    node = lut;
    victim = fanin;
    nearby.clear();
  }

  @Override
  public double price(int signal) {
    return pressure.price(signal);
  }

  @Override
  public boolean isAllowed(int signal) {
    return signal != victim
        && network.mayBeInTime(node, signal)
        && paths.mayRead(node, signal)
        && !observability.isAbove(signal);
  }

  @Override
  public long[] nearby() {
    if (nearby.isEmpty()) {
      Arrays.fill(reached, 0);
      reached[node >> 6] = 1L << node;
      reach(victim);
      spread(node);
      for (int i = 0; i < nearby.size() && nearby.size() < MOST_NEARBY; i++) {
        spread(nearby.getInt(i));
      }
      reached[victim >> 6] &= ~(1L << victim);
      for (int i = 0; i < observability.window.size(); i++) {
        reached[observability.window.getInt(i) >> 6] &= ~(1L << observability.window.getInt(i));
      }
    }
    return reached;
  }

  private void spread(int signal) {
    if (network.isLut(signal)) {
      for (int fanin : network.functions[signal].fanins) {
        reach(fanin);
      }
    }
    IntArrayList fanouts = network.fanouts[signal];
    int count = signal == node ? 0 : Math.min(fanouts.size(), MOST_NEARBY / 8);
    int first = count < fanouts.size() ? random.nextInt(fanouts.size() - count + 1) : 0;
    for (int i = first; i < first + count; i++) {
      reach(fanouts.getInt(i));
    }
  }

  private void reach(int signal) {
    if (((network.readable[signal >> 6] & ~reached[signal >> 6]) >>> signal & 1) != 0) {
      reached[signal >> 6] |= 1L << signal;
      nearby.add(signal);
    }
  }
}
