package dev.canopy.internal.logic.rewrite;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.AigBuilder;
import dev.canopy.internal.netlist.Circuits;
import dev.canopy.internal.netlist.Lit;
import java.util.Arrays;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class DiagramTest {
  private static Optional<Aig> collapsed(Aig aig) {
    return Diagram.collapse(aig, new SplittableRandom(1), () -> false);
  }

  @Property(seed = "1", tries = 60)
  void keepsTheFunction(@ForAll long seed) {
    Aig aig = Circuits.randomAig(seed, 9, 120);
    Circuits.assertEquivalent(aig, collapsed(aig).orElse(aig));
  }

  /** Parity as a sum of minterms, at each of the outputs. */
  private static Aig parity(int inputs, int outputs) {
    AigBuilder builder = new AigBuilder(inputs, 1000);
    int sum = Lit.FALSE;
    for (int minterm = 0; minterm < 1 << inputs; minterm++) {
      int product = Integer.bitCount(minterm) & 1;
      for (int input = 0; input < inputs; input++) {
        product = builder.and(product, Lit.of(1 + input, ((minterm >> input) & 1) == 0));
      }
      sum = builder.or(sum, product);
    }
    int[] sums = new int[outputs];
    Arrays.fill(sums, sum);
    return builder.build(sums);
  }

  @Test
  void parityAsASumOfMintermsBecomesAChainOfExclusiveOrs() {
    assertBecomesAChain(parity(9, 1));
  }

  @Test
  void nodesThatManyOutputsShareCountOnce() {
    assertBecomesAChain(parity(9, 400));
  }

  private static void assertBecomesAChain(Aig parity) {
    Aig chain = collapsed(parity).orElseThrow();
    Circuits.assertEquivalent(parity, chain);
    assertEquals(3 * (parity.inputs() - 1), chain.gateCount());
  }

  @Test
  void givesUpOnAMultiplier() {
    assertEquals(Optional.empty(), collapsed(Circuits.multiplier(24)));
  }

  @Test
  void simulationRulesOutAMultiplierButNotAnAdderInAGoodOrder() {
    int bits = 24;
    int[] interleaved = IntStream.range(0, 2 * bits).map(i -> 1 + i / 2 + i % 2 * bits).toArray();
    assertTrue(Diagram.isTooWide(Circuits.multiplier(bits), interleaved));
    assertFalse(Diagram.isTooWide(Circuits.adder(bits), interleaved));
  }
}
