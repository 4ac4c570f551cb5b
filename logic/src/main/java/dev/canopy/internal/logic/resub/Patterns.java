package dev.canopy.internal.logic.resub;

import dev.canopy.internal.logic.sat.CircuitSolver;
import dev.canopy.internal.logic.sat.Counterexamples;
import dev.canopy.internal.logic.sat.LutFunction;
import dev.canopy.internal.logic.sat.Stimuli;
import dev.canopy.internal.netlist.Simulation;
import dev.canopy.internal.netlist.Truth;
import dev.canopy.internal.netlist.work.Step;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.SplittableRandom;

/**
 * Simulation values of every node. With few inputs the patterns are all that exist, and agreement
 * on them is a proof. Otherwise they start random, and counterexamples are written over them, a
 * word at a time. Each fixes few inputs, so many share a pattern and outlive a later turn.
 *
 * <p>The values stand twice: in a row for each node, and in a column for each pattern. Two columns
 * show at once all the signals that tell two patterns apart.
 */
final class Patterns {
  private static final int EXHAUSTIVE_INPUTS = 12;
  private static final int RANDOM_WORDS = 4;

  /**
   * Simulating a counterexample costs a pass over the network, so there is one pass for each so
   * many LUTs' worth.
   */
  private static final int LUTS_PER_COUNTEREXAMPLE = 150;

  /** Words of patterns. The larger a network, the more a false proposal costs. */
  private static final int WORDS = 32;

  private static final int SMALL_NETWORK = 400;
  private static final int LARGE_NETWORK = 4000;

  final int words;

  /** Node n starts at n * words. Rows beyond the network's are scratch. */
  final long[] rows;

  /** For each pattern, a bit for each node. */
  final long[][] columns;

  private final EditableLuts network;
  private final boolean exhaustive;
  private final SplittableRandom random;

  /** The word that takes counterexamples: a value for each node. */
  private final long[] counterexamples;

  private final Counterexamples packer;
  private final long[] block = new long[64];
  private final IntArrayList literals = new IntArrayList();
  private final int firstCounterexample;
  private int word;
  private boolean full;
  private int waiting;

  /** {@code varied} patterns reach rare states, but tell fewer of the common ones apart. */
  Patterns(EditableLuts network, int scratchRows, boolean varied, SplittableRandom random) {
    this.network = network;
    this.random = random;
    exhaustive = network.inputs <= EXHAUSTIVE_INPUTS;
    words =
        exhaustive
            ? Math.max(RANDOM_WORDS, Truth.words(network.inputs))
            : wordsFor(network.luts.size());
    rows = new long[(network.size + scratchRows) * words];
    columns = new long[64 * words][network.readable.length];
    counterexamples = new long[64 * network.readable.length];
    packer = new Counterexamples(counterexamples, network.inputs);
    for (int w = 0; w < words; w++) {
      fillInputs(w, varied);
    }
    firstCounterexample = RANDOM_WORDS % words;
    Step.WINDOW_WORD.spend(3L * network.size * words);
    for (int node : network.order()) {
      if (network.isLut(node)) {
        simulate(network.functions[node], node);
      }
    }
    for (word = 0; word < words; word++) {
      for (int node = 0; node < network.size; node++) {
        counterexamples[node] = rows[node * words + word];
      }
      fillColumns();
    }
    word = words - 1;
    nextWord();
  }

  private void fillInputs(int w, boolean varied) {
    if (varied) {
      Stimuli.fill(counterexamples, network.inputs, w, random);
    }
    for (int input = 1; input <= network.inputs; input++) {
      long drawn = varied ? counterexamples[input] : Simulation.randomWord(random, w);
      rows[input * words + w] = exhaustive ? Truth.variableWord(input - 1, w) : drawn;
    }
  }

  private static int wordsFor(int luts) {
    return luts <= SMALL_NETWORK ? WORDS / 2 : luts <= LARGE_NETWORK ? WORDS : 2 * WORDS;
  }

  boolean isExhaustive() {
    return exhaustive;
  }

  void simulate(LutFunction function, int row) {
    function.clauses.simulate(rows, words, function.fanins, row);
  }

  /** Simulates a new node. */
  void enter(LutFunction function, int node) {
    simulate(function, node);
    for (int pattern = 0; pattern < columns.length; pattern++) {
      long[] column = columns[pattern];
      column[node >> 6] ^=
          (column[node >> 6] ^ (rows[node * words + (pattern >> 6)] >>> pattern << node))
              & (1L << node);
    }
  }

  /** Flips a node's values where two rows are both 1. */
  void flip(int node, int row, int otherRow) {
    for (int w = 0; w < words; w++) {
      long changed = rows[row * words + w] & rows[otherRow * words + w];
      rows[node * words + w] ^= changed;
      for (; changed != 0; changed &= changed - 1) {
        columns[64 * w + Long.numberOfTrailingZeros(changed)][node >> 6] ^= 1L << node;
      }
    }
  }

  /** Keeps the solver's answer, for {@link #catchUp}. */
  void learn(CircuitSolver solver) {
    literals.clear();
    solver.collectInputs(literals);
    writeCounterexample();
  }

  /**
   * Puts the last counterexample into a pattern whose other counterexamples agree with it, if the
   * word has one.
   */
  private void writeCounterexample() {
    long free = packer.roomFor(literals);
    waiting++;
    full |= free == 0;
    int turn = random.nextInt(64);
    packer.write(literals, Long.rotateLeft(Long.lowestOneBit(Long.rotateRight(free, turn)), turn));
  }

  /**
   * Simulates the counterexamples if enough are waiting; returns whether it did, which changes any
   * node's values.
   */
  boolean catchUp() {
    if (waiting <= Math.min(32, network.luts.size() / LUTS_PER_COUNTEREXAMPLE) && !full) {
      return false;
    }
    waiting = 0;
    Step.PATTERN_LUT.spend(network.luts.size() + network.inputs / 4);
    for (int node : network.order()) {
      if (network.isLut(node)) {
        counterexamples[node] =
            network.functions[node].clauses.simulate(
                counterexamples, network.functions[node].fanins);
      }
      rows[node * words + word] = counterexamples[node];
    }
    for (int input = 1; input <= network.inputs; input++) {
      rows[input * words + word] = counterexamples[input];
    }
    fillColumns();
    if (full) {
      nextWord();
      writeCounterexample();
    }
    return true;
  }

  private void nextWord() {
    word = word + 1 < words ? word + 1 : firstCounterexample;
    full = false;
    packer.release();
    for (int input = 1; input <= network.inputs; input++) {
      counterexamples[input] = rows[input * words + word];
    }
  }

  private void fillColumns() {
    for (int first = 0; first < counterexamples.length; first += 64) {
      System.arraycopy(counterexamples, first, block, 0, 64);
      transpose(block);
      for (int bit = 0; bit < 64; bit++) {
        columns[64 * word + bit][first >> 6] = block[bit];
      }
    }
  }

  /** Mirrors a square of 64 by 64 bits, by swapping ever smaller corners. */
  private static void transpose(long[] square) {
    long low = 0xFFFFFFFFL;
    for (int span = 32; span > 0; span >>= 1, low ^= low << span) {
      for (int i = 0; i < 64; i = (i + span + 1) & ~span) {
        long swapped = ((square[i] >>> span) ^ square[i + span]) & low;
        square[i] ^= swapped << span;
        square[i + span] ^= swapped;
      }
    }
  }
}
