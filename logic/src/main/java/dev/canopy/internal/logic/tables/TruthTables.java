package dev.canopy.internal.logic.tables;

import dev.canopy.internal.logic.proof.Verdict;
import dev.canopy.internal.logic.sat.Equivalence;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.Network;
import dev.canopy.internal.netlist.Truth;
import dev.canopy.internal.netlist.WideSimulator;
import dev.canopy.internal.netlist.work.Step;
import it.unimi.dsi.fastutil.ints.IntArrays;
import it.unimi.dsi.fastutil.longs.LongArrays;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The whole truth tables of some logic on few inputs. A gate's table only spans the inputs up to
 * the highest that it reads, which makes a tree of multiplexers cheap. Other logic is simulated in
 * blocks, for each value of the high inputs. For one thread.
 */
public final class TruthTables {
  private static final int MOST_INPUTS = 26;
  private static final double MOST_BITS = 1 << 30;
  private static final int BLOCK_INPUTS = 13;

  /** So many words take as long as the rest of the work on one gate. */
  private static final int WORDS_PER_GATE = 40;

  /**
   * The words of all tables, beyond which they are not held whole, and beyond which they are not
   * made.
   */
  private static final double MOST_HELD = 1e9;

  private static final double MOST_WORDS = 1e10;

  private final Network logic;
  private final int[] order;

  /** The inputs that vary within a block. */
  private final int low;

  private final long[][] rows;
  private final int[] lastReaders;
  private final WideSimulator simulator;

  private TruthTables(Network logic, int[] order, int low) {
    this.logic = logic;
    this.order = order;
    this.low = low;
    rows = new long[logic.size()][];
    simulator = new WideSimulator(logic instanceof Aig ? 0 : Truth.words(low));
    lastReaders = new int[logic.size()];
    for (int node = logic.firstGate(); node < logic.size(); node++) {
      for (int pin = 0; pin < logic.faninCount(node); pin++) {
        lastReaders[logic.faninNode(node, pin)] = node;
      }
    }
    Arrays.fill(lastReaders, 0, logic.firstGate(), 0);
    Arrays.stream(logic.outputs()).forEach(output -> lastReaders[Lit.node(output)] = 0);
  }

  /** Whether its tables are not too large to hold. */
  public static boolean fit(Network logic) {
    return logic.inputs() <= MOST_INPUTS
        && Math.scalb((double) logic.outputCount(), logic.inputs()) <= MOST_BITS;
  }

  /** The inputs, of which those come first that only the lowest gates read. */
  private static int[] order(Network logic) {
    int[] levels = new int[logic.size()];
    int[] highest = new int[logic.firstGate()];
    for (int node = logic.firstGate(); node < logic.size(); node++) {
      for (int pin = 0; pin < logic.faninCount(node); pin++) {
        levels[node] = Math.max(levels[node], levels[logic.faninNode(node, pin)] + 1);
      }
      for (int pin = 0; pin < logic.faninCount(node); pin++) {
        int fanin = logic.faninNode(node, pin);
        if (!logic.isGate(fanin)) {
          highest[fanin] = Math.max(highest[fanin], levels[node]);
        }
      }
    }
    int[] order = IntStream.range(0, logic.inputs()).toArray();
    IntArrays.stableSort(order, (a, b) -> Integer.compare(highest[a + 1], highest[b + 1]));
    return order;
  }

  private static int low(Network logic, int[] order) {
    int few = Math.min(BLOCK_INPUTS, order.length);
    return words(logic, order, order.length) < Math.min(MOST_HELD, words(logic, order, few) / 2)
        ? order.length
        : few;
  }

  private static double words(Network logic, int[] order, int low) {
    byte[] spans = new byte[logic.size()];
    IntStream.range(0, low).forEach(place -> spans[order[place] + 1] = (byte) (place + 1));
    double words = 0;
    for (int node = logic.firstGate(); node < logic.size(); node++) {
      for (int pin = 0; pin < logic.faninCount(node); pin++) {
        spans[node] = (byte) Math.max(spans[node], spans[logic.faninNode(node, pin)]);
      }
      words += WORDS_PER_GATE + Truth.words(spans[node]);
    }
    return Math.scalb(words, order.length - low);
  }

  /**
   * Compares two graphs or LUT networks with the same ports, of which the second may be a {@link
   * MultiplexerTree}. Nothing if that would take too long, or is stopped.
   */
  public static Optional<Equivalence.Finding> compare(
      Network first, Network second, BooleanSupplier stop) {
    int[] order = order(second);
    return of(second, order, stop)
        .flatMap(right -> of(first, order, stop).map(left -> finding(left, right, order)));
  }

  private static Equivalence.Finding finding(List<long[]> left, List<long[]> right, int[] order) {
    for (int output = 0; output < left.size(); output++) {
      int word = Arrays.mismatch(left.get(output), right.get(output));
      if (word >= 0) {
        int minterm =
            Long.SIZE * word
                + Long.numberOfTrailingZeros(left.get(output)[word] ^ right.get(output)[word]);
        BitSet ones = new BitSet();
        IntStream.range(0, order.length)
            .forEach(place -> ones.set(order[place], ((minterm >> place) & 1) != 0));
        return new Equivalence.Finding(Verdict.DIFFERENT, output, ones);
      }
    }
    return new Equivalence.Finding(Verdict.EQUIVALENT, -1, new BitSet());
  }

  /** The table of each output. Its variables are the inputs in this order. */
  static Optional<List<long[]>> of(Network logic, int[] order, BooleanSupplier stop) {
    return Optional.of(logic)
        .filter(TruthTables::fit)
        .map(own -> low(own, order))
        .filter(low -> words(logic, order, low) <= MOST_WORDS)
        .flatMap(low -> new TruthTables(logic, order, low).run(stop));
  }

  private Optional<List<long[]>> run(BooleanSupplier stop) {
    List<long[]> tables =
        Stream.generate(() -> new long[Truth.words(order.length)])
            .limit(logic.outputCount())
            .toList();
    rows[0] = new long[1];
    IntStream.range(0, low)
        .forEach(place -> rows[order[place] + 1] = Truth.variable(place, place + 1));
    for (int block = 0; block < 1 << (order.length - low); block++) {
      for (int place = low; place < order.length; place++) {
        rows[order[place] + 1] = new long[] {-((block >> (place - low)) & 1)};
      }
      for (int node = logic.firstGate(); node < logic.size(); node++) {
        if (node % 4096 == logic.firstGate() && stop.getAsBoolean()) {
          return Optional.empty();
        }
        rows[node] = logic instanceof Aig aig ? and(aig, node) : lut((LutNetwork) logic, node);
        for (int pin = 0; pin < logic.faninCount(node); pin++) {
          if (lastReaders[logic.faninNode(node, pin)] == node) {
            rows[logic.faninNode(node, pin)] = LongArrays.EMPTY_ARRAY;
          }
        }
      }
      for (int output = 0; output < tables.size(); output++) {
        long[] row = repeated(rows[Lit.node(logic.output(output))], Truth.words(low));
        System.arraycopy(
            Truth.notIf(row, Lit.isComplemented(logic.output(output))),
            0,
            tables.get(output),
            block * row.length,
            row.length);
      }
    }
    return Optional.of(tables);
  }

  private long[] and(Aig aig, int node) {
    int words = Math.max(rows[aig.fanin0(node)].length, rows[aig.fanin1(node)].length);
    Step.WORD.spend(WORDS_PER_GATE + words);
    long[] first = repeated(rows[aig.fanin0(node)], words);
    long[] second = repeated(rows[aig.fanin1(node)], words);
    long firstMask = Lit.mask(aig.literal0(node));
    long secondMask = Lit.mask(aig.literal1(node));
    long[] row = new long[words];
    for (int word = 0; word < words; word++) {
      row[word] = (first[word] ^ firstMask) & (second[word] ^ secondMask);
    }
    return row;
  }

  private long[] lut(LutNetwork luts, int node) {
    int[] fanins = luts.fanins(node);
    long[] row = new long[Arrays.stream(fanins).map(fanin -> rows[fanin].length).max().orElse(1)];
    long[][] pins = new long[fanins.length][];
    Arrays.setAll(pins, pin -> repeated(rows[fanins[pin]], row.length));
    simulator.evaluate(luts.table(node), pins, pins.length, row.length, row);
    return row;
  }

  /** The same function of more variables. */
  private static long[] repeated(long[] row, int words) {
    long[] longer = row.length == words ? row : Arrays.copyOf(row, words);
    for (int filled = row.length; filled < words; filled *= 2) {
      System.arraycopy(longer, 0, longer, filled, filled);
    }
    return longer;
  }
}
