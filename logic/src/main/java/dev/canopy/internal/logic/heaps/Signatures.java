package dev.canopy.internal.logic.heaps;

import dev.canopy.internal.logic.sat.Stimuli;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.work.Step;
import it.unimi.dsi.fastutil.HashCommon;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;

/**
 * The values of nodes on some patterns, by which a function can be looked up. What it finds is a
 * guess.
 */
final class Signatures {
  private static final int FAIR_WORDS = 4;
  private static final int OTHER_WORDS = 20;

  private final List<long[]> values = new ArrayList<>();
  private final Long2ObjectOpenHashMap<IntList> classes = new Long2ObjectOpenHashMap<>();
  private final int words;

  /** {@code given} are the inputs that are 1 in some patterns that must be among them. */
  Signatures(Aig aig, List<BitSet> given, SplittableRandom random) {
    BitSet ones = new BitSet();
    ones.set(0, aig.inputs());
    // The greatest sum brings out the last carries.
    List<BitSet> patterns = Stream.concat(Stream.of(new BitSet(), ones), given.stream()).toList();
    words = FAIR_WORDS + OTHER_WORDS + patterns.size();
    long[][] all = new long[aig.size()][words];
    long[] round = new long[aig.size()];
    for (int word = 0; word < words; word++) {
      if (word < patterns.size()) {
        around(patterns.get(word), round, aig.inputs(), random);
      } else {
        Stimuli.fill(round, aig.inputs(), Math.max(0, word - patterns.size() - FAIR_WORDS), random);
      }
      aig.simulate(round);
      for (int node = 0; node < round.length; node++) {
        all[node][word] = round[node];
      }
    }
    Arrays.stream(all).forEach(this::add);
  }

  /** The pattern itself, and 63 that differ in a few inputs. */
  private static void around(BitSet ones, long[] round, int inputs, SplittableRandom random) {
    for (int input = 1; input <= inputs; input++) {
      round[input] = (ones.get(input - 1) ? -1L : 0) ^ random.longs(5).reduce(-2L, (a, b) -> a & b);
    }
  }

  /** Those of the next node. */
  void add(long[] own) {
    classes.computeIfAbsent(key(own), any -> new IntArrayList(1)).add(values.size());
    values.add(own);
  }

  private long key(long[] own) {
    Step.SIMULATION.spend(2L * words);
    long key = 0;
    for (long word : own) {
      key = HashCommon.mix(key + (word ^ -(own[0] & 1)));
    }
    return key;
  }

  long[] sum(IntList literals) {
    long[] sum = new long[words];
    for (int i = 0; i < literals.size(); i++) {
      for (int word = 0; word < words; word++) {
        sum[word] ^= value(literals.getInt(i), word);
      }
    }
    return sum;
  }

  long[] carry(IntList literals) {
    long[] carry = new long[words];
    for (int word = 0; word < words; word++) {
      long a = value(literals.getInt(0), word);
      long b = value(literals.getInt(1), word);
      carry[word] =
          (a & b) | ((a | b) & (literals.size() > 2 ? value(literals.getInt(2), word) : 0));
    }
    return carry;
  }

  /** Whether some literals all hold in a pattern. */
  boolean meet(IntList literals) {
    Step.SIMULATION.spend(words);
    for (int word = 0; word < words; word++) {
      long all = -1L;
      for (int i = 0; i < literals.size(); i++) {
        all &= value(literals.getInt(i), word);
      }
      if (all != 0) {
        return true;
      }
    }
    return false;
  }

  private long value(int literal, int word) {
    return values.get(Lit.node(literal))[word] ^ Lit.mask(literal);
  }

  /** The nodes that have these values or their complement, in rising order. */
  IntList find(long[] own) {
    return classes.getOrDefault(key(own), IntList.of());
  }

  /** The literal of such a node that has the values themselves. */
  int literal(int node, long[] own) {
    return Lit.of(node, ((values.get(node)[0] ^ own[0]) & 1) != 0);
  }
}
