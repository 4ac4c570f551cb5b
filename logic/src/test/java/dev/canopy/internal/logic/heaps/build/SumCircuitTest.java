package dev.canopy.internal.logic.heaps.build;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.logic.algebra.Identity;
import dev.canopy.internal.logic.algebra.Monomial;
import dev.canopy.internal.logic.algebra.Polynomial;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.Simulation;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.math.BigInteger;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class SumCircuitTest {
  /** Checks each circuit on some patterns, and returns their LUTs. */
  private static List<Integer> checked(Polynomial sum, int inputs, Style style, Random random) {
    IntList arrivals = IntArrayList.toList(random.ints(inputs, 0, 3));
    List<SumCircuit> all = SumCircuit.all(sum, arrivals, bit -> true, style);
    for (SumCircuit circuit : all) {
      assertTrue(circuit.luts().widest() <= style.k());
      for (LutNetwork network : List.of(circuit.adders(), circuit.luts())) {
        long[] values = new long[network.size()];
        // The lowest pattern has all ones.
        IntStream.rangeClosed(1, inputs).forEach(input -> values[input] = random.nextLong() | 1);
        network.simulate(values);
        for (int pattern = 0; pattern < Long.SIZE; pattern++) {
          long mask = 1L << pattern;
          BigInteger value =
              sum.terms().keySet().stream()
                  .filter(term -> term.variables().allMatch(input -> (values[input] & mask) != 0))
                  .map(sum::coefficient)
                  .reduce(BigInteger.ZERO, BigInteger::add);
          for (int bit = 0; bit < sum.bits; bit++) {
            assertEquals(
                value.testBit(bit), (Simulation.value(values, network.output(bit)) & mask) != 0);
          }
        }
      }
      Polynomial rest = sum.copy();
      rest.addWord(IntList.of(circuit.adders().outputs()), -1);
      for (int node = circuit.adders().size() - 1; node > inputs; node--) {
        Identity.apply(rest, node, circuit.adders());
      }
      assertEquals(Map.of(), rest.terms());
    }
    return all.stream().map(SumCircuit::cells).toList();
  }

  private static void addProduct(Polynomial sum, int rows, int digits, int signs, int scale) {
    for (int i = 0; i < rows; i++) {
      for (int j = 0; j < digits; j++) {
        boolean negative =
            (i == rows - 1 && (signs & 1) != 0) != (j == digits - 1 && (signs & 2) != 0);
        sum.add(
            Monomial.of(1 + i, 1 + rows + j),
            BigInteger.valueOf(negative ? -scale : scale).shiftLeft(i + j));
      }
    }
  }

  @Property(tries = 120, seed = "1")
  void anySumIsBuiltRight(@ForAll long seed) {
    Random random = new Random(seed);
    int longest = random.nextInt(6) == 0 ? 19 : 1;
    int rows = longest + random.nextInt(10);
    int digits = longest + random.nextInt(10);
    int inputs = rows + digits + 6;
    Polynomial sum = new Polynomial(Math.max(2, rows + digits + 3 - random.nextInt(7)));
    addProduct(
        sum, rows, digits, random.nextInt(4), (random.nextBoolean() ? 1 : -1) << random.nextInt(2));
    for (int left = random.nextInt(20); left > 0; left--) {
      sum.addProduct(
          BigInteger.valueOf(random.nextInt(-9, 10)).shiftLeft(random.nextInt(sum.bits)),
          random.ints(random.nextInt(4), 2, 2 * inputs + 2).toArray());
    }
    checked(
        sum,
        inputs,
        new Style(
            longest > 1 ? 6 : random.nextInt(3, 8),
            random.nextBoolean(),
            random.nextInt(3) == 0,
            true,
            1),
        random);
  }

  @Test
  void recodingTakesFewerLutsThanOneRowForEachBit() {
    for (int signs : new int[] {0, 3}) {
      Polynomial sum = new Polynomial(80);
      addProduct(sum, 40, 40, signs, 1);
      assertTrue(
          Collections.min(checked(sum, 80, Style.smallest(6), new Random(1))) < 0.9 * 40 * 40);
      assertTrue(
          Collections.min(checked(sum, 80, Style.smallest(4), new Random(1))) < 1.7 * 40 * 40);
    }
  }
}
