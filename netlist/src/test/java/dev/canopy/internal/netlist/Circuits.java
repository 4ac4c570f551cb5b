package dev.canopy.internal.netlist;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.canopy.internal.netlist.format.DesignReader;
import dev.canopy.internal.netlist.format.ReadOptions;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** Seeded random circuits, and an exhaustive equivalence check, for the tests of all modules. */
public final class Circuits {
  private Circuits() {}

  /** Gates mostly read recent nodes, which gives depth and reconvergence. */
  public static GateGraph randomGates(long seed, int inputs, int gates, int widest) {
    Random random = new Random(seed);
    GateGraph.Builder builder = new GateGraph.Builder(inputs);
    List<Integer> nodes =
        new ArrayList<>(IntStream.rangeClosed(1, inputs).map(Lit::of).boxed().toList());
    Set<Integer> unread = new LinkedHashSet<>();
    for (int gate = 0; gate < gates; gate++) {
      int[] fanins = new int[2 + random.nextInt(widest - 1)];
      for (int i = 0; i < fanins.length; i++) {
        int back =
            random.nextInt(random.nextInt(3) == 0 ? nodes.size() : Math.min(nodes.size(), 10));
        int node = nodes.get(nodes.size() - 1 - back);
        unread.remove(node);
        fanins[i] = Lit.notIf(node, random.nextBoolean());
      }
      int literal = random.nextInt(5) == 0 ? builder.xor(fanins) : builder.and(fanins);
      nodes.add(literal);
      unread.add(literal);
    }
    unread.add(nodes.get(random.nextInt(nodes.size())));
    return builder.build(
        unread.stream().mapToInt(node -> Lit.notIf(node, random.nextBoolean())).toArray());
  }

  public static Aig randomAig(long seed, int inputs, int gates) {
    GateGraph logic = randomGates(seed, inputs, gates, 2);
    AigBuilder builder = new AigBuilder(inputs, gates);
    int[] literals = Lit.tableWithInputs(logic.size(), inputs);
    for (int node = logic.firstGate(); node < logic.size(); node++) {
      int[] fanins = Lit.map(literals, logic.fanins(node));
      literals[node] =
          logic.isXor(node) ? builder.xor(fanins[0], fanins[1]) : builder.and(fanins[0], fanins[1]);
    }
    return builder.build(Lit.map(literals, logic.outputs()));
  }

  /** An array multiplier, in which the search has much to gain over one-pass covers. */
  public static Aig multiplier(int bits) {
    AigBuilder builder = new AigBuilder(2 * bits, 10 * bits * bits);
    int[] sum = new int[2 * bits];
    for (int row = 0; row < bits; row++) {
      int carry = Lit.FALSE;
      for (int column = 0; column < bits; column++) {
        int product = builder.and(Lit.of(1 + row), Lit.of(1 + bits + column));
        int half = builder.xor(sum[row + column], product);
        int next = builder.or(builder.and(sum[row + column], product), builder.and(half, carry));
        sum[row + column] = builder.xor(half, carry);
        carry = next;
      }
      sum[row + bits] = carry;
    }
    return builder.build(sum);
  }

  /** A ripple-carry adder. */
  public static Aig adder(int bits) {
    AigBuilder builder = new AigBuilder(2 * bits, 9 * bits);
    int[] sum = new int[bits + 1];
    for (int bit = 0; bit < bits; bit++) {
      int a = Lit.of(1 + bit);
      int b = Lit.of(1 + bits + bit);
      sum[bit + 1] = builder.or(builder.and(a, b), builder.and(builder.or(a, b), sum[bit]));
      sum[bit] = builder.xor(builder.xor(a, b), sum[bit]);
    }
    return builder.build(sum);
  }

  /** A restoring divider: the quotient and the remainder of one number by another. */
  public static Aig divider(int bits) {
    AigBuilder builder = new AigBuilder(2 * bits, 6 * bits * bits);
    int[] outputs = new int[2 * bits];
    for (int row = 0; row < bits; row++) {
      System.arraycopy(outputs, 0, outputs, 1, row);
      outputs[0] = Lit.of(bits - row);
      int[] difference = new int[row + 1];
      int borrow = Lit.FALSE;
      for (int bit = 0; bit < bits; bit++) {
        int divisor = Lit.of(1 + bits + bit);
        int unequal = builder.xor(outputs[bit], divisor);
        if (bit <= row) {
          difference[bit] = builder.xor(unequal, borrow);
        }
        borrow = builder.mux(unequal, divisor, borrow);
      }
      outputs[2 * bits - 1 - row] = Lit.not(borrow);
      for (int bit = 0; bit <= row; bit++) {
        outputs[bit] = builder.mux(borrow, outputs[bit], difference[bit]);
      }
    }
    return builder.build(outputs);
  }

  /** A restoring square root of so many digits, which keeps every bit of its remainders. */
  public static Aig root(int digits) {
    AigBuilder builder = new AigBuilder(2 * digits, 0);
    int[] remainder = new int[2 * digits];
    int[] root = new int[digits];
    for (int row = digits - 1; row >= 0; row--) {
      remainder[2 * row] = Lit.of(1 + 2 * row);
      remainder[2 * row + 1] = Lit.of(2 + 2 * row);
      int[] difference = remainder.clone();
      int borrow = Lit.FALSE;
      for (int bit = 2 * row; bit < 2 * digits; bit++) {
        int taken =
            bit == 2 * row ? Lit.TRUE : bit - row - 1 < digits ? root[bit - row - 1] : Lit.FALSE;
        int unequal = builder.xor(remainder[bit], taken);
        difference[bit] = builder.xor(unequal, borrow);
        borrow = builder.mux(unequal, taken, borrow);
      }
      root[row] = Lit.not(borrow);
      for (int bit = 2 * row; bit < 2 * digits; bit++) {
        remainder[bit] = builder.mux(borrow, remainder[bit], difference[bit]);
      }
    }
    return builder.build(root);
  }

  public static Design design(GateGraph logic) {
    List<String> inputs = IntStream.range(0, logic.inputs()).mapToObj(i -> "x" + i).toList();
    List<String> outputs = IntStream.range(0, logic.outputCount()).mapToObj(i -> "y" + i).toList();
    return new Design(Shell.ofPorts("test", inputs, outputs), logic, List.of(), List.of());
  }

  public static Design parse(String text) {
    return DesignReader.read("test", text.getBytes(UTF_8), ReadOptions.STRICT);
  }

  /** Every output's truth table. */
  public static long[][] tables(Network network) {
    long[][] tables = new long[network.outputCount()][Truth.words(network.inputs())];
    long[] values = new long[network.size()];
    for (int word = 0; word < Truth.words(network.inputs()); word++) {
      for (int input = 0; input < network.inputs(); input++) {
        values[input + 1] = Truth.variableWord(input, word);
      }
      network.simulate(values);
      for (int i = 0; i < tables.length; i++) {
        tables[i][word] = Simulation.value(values, network.output(i));
      }
    }
    return tables;
  }

  /** Tries every input pattern up to 20 inputs, and 64,000 random ones beyond. */
  public static void assertEquivalent(Network expected, Network actual) {
    assertEquals(expected.inputs(), actual.inputs());
    assertEquals(expected.outputCount(), actual.outputCount());
    if (expected.inputs() <= 20) {
      assertArrayEquals(tables(expected), tables(actual));
    } else {
      assertEquals(-1, Simulation.firstDifference(expected, actual, 1000, 7));
    }
  }

  /** A random netlist on ten inputs, as if mapped to LUTs of up to four. */
  public static MappedDesign randomLuts(long seed, int luts) {
    SplittableRandom random = new SplittableRandom(seed);
    LutNetworkBuilder builder = new LutNetworkBuilder(10);
    int[] literals = new int[luts];
    Arrays.setAll(
        literals,
        any ->
            builder.add(
                random
                    .ints(4, Math.max(1, builder.size() - 20), builder.size())
                    .map(Lit::of)
                    .toArray(),
                Truth.of(4, BitSet.valueOf(new long[] {random.nextLong()})::get)));
    LutNetwork logic = builder.build(Arrays.copyOfRange(literals, luts - 6, luts));
    Shell shell =
        Shell.ofPorts(
            "test",
            IntStream.range(0, 10).mapToObj(i -> "x" + i).toList(),
            IntStream.range(0, 6).mapToObj(i -> "y" + i).toList());
    return MappedDesign.of(shell, List.of(), logic, literal -> -1);
  }
}
