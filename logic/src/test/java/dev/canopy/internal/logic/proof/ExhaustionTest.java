package dev.canopy.internal.logic.proof;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.AigBuilder;
import dev.canopy.internal.netlist.Circuits;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class ExhaustionTest {
  /** The graph with its first output flipped on one pattern, so many times. */
  private static Aig flipped(Aig aig, long pattern, int times) {
    AigBuilder builder = new AigBuilder(aig.inputs(), aig.gateCount());
    int[] outputs = Lit.map(builder.append(aig), aig.outputs());
    int match = Lit.TRUE;
    for (int input = 0; input < aig.inputs(); input++) {
      match = builder.and(match, Lit.of(1 + input, ((pattern >> input) & 1) == 0));
    }
    for (int i = 0; i < times; i++) {
      outputs[0] = builder.xor(outputs[0], match);
    }
    return builder.build(outputs);
  }

  @Property(seed = "1", tries = 60)
  void findsAFaultOnOnePatternAndNoOther(
      @ForAll long seed, @ForAll long pattern, @ForAll @IntRange(min = 3, max = 20) int inputs) {
    Aig aig = Circuits.randomAig(seed, inputs, 100);
    for (int times = 1; times <= 2; times++) {
      assertEquals(
          times == 1 ? Verdict.DIFFERENT : Verdict.EQUIVALENT,
          Exhaustion.compare(aig.asLuts(), flipped(aig, pattern, times).asLuts(), () -> false));
    }
  }

  /** The product of the inputs' parities, each taken in the order of one stride. */
  private static LutNetwork parities(int... strides) {
    AigBuilder builder = new AigBuilder(16, 200);
    int all = Lit.TRUE;
    for (int stride : strides) {
      int parity = Lit.FALSE;
      for (int step = 0; step < 16; step++) {
        parity = builder.xor(parity, Lit.of(1 + step * stride % 16));
      }
      all = builder.and(all, parity);
    }
    return builder.build(new int[] {all}).asLuts();
  }

  @Test
  void aThirdOfTheSizeOnFewInputsIsProvedWithoutSat() {
    assertEquals(
        Verdict.EQUIVALENT,
        Prover.compare(parities(3, 5, 7), parities(1), new Prover.Effort(1, 0), () -> false));
  }
}
