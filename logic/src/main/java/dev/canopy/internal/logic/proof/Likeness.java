package dev.canopy.internal.logic.proof;

import dev.canopy.internal.logic.sat.Stimuli;
import dev.canopy.internal.netlist.Network;
import it.unimi.dsi.fastutil.HashCommon;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.Arrays;
import java.util.SplittableRandom;

/**
 * The functions that the gates of a network compute, as far as some random patterns tell them
 * apart. A checker follows two networks by those that they share. Immutable.
 */
public final class Likeness {
  private static final int ROUNDS = 4;

  private final LongSet functions = new LongOpenHashSet();

  public Likeness(Network network) {
    SplittableRandom random = new SplittableRandom(1);
    long[] values = new long[network.size()];
    long[] keys = new long[network.size()];
    long[] phases = new long[network.size()];
    for (int round = 0; round < ROUNDS; round++) {
      Stimuli.fill(values, network.inputs(), round, random);
      network.simulate(values);
      for (int node = network.firstGate(); node < values.length; node++) {
        phases[node] = round == 0 ? -(values[node] & 1) : phases[node];
        keys[node] = HashCommon.mix(keys[node] + (values[node] ^ phases[node]));
      }
    }
    Arrays.stream(keys).forEach(functions::add);
  }

  /** How many of its functions another network has too. */
  public long shared(Likeness other) {
    return functions.longStream().filter(other.functions::contains).count();
  }
}
