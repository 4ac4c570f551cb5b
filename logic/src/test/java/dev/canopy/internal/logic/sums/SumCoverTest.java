package dev.canopy.internal.logic.sums;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.logic.proof.Likeness;
import dev.canopy.internal.logic.proof.Trail;
import dev.canopy.internal.logic.proof.Verdict;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.AigBuilder;
import dev.canopy.internal.netlist.Circuits;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import java.util.Arrays;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class SumCoverTest {
  @Test
  void aDividerWithoutSumsGetsThemAndABridgeThatUsesThem() {
    int bits = 9;
    AigBuilder builder = new AigBuilder(2 * bits, 0);
    int[] outputs = new int[2 * bits];
    for (int row = 0; row < bits; row++) {
      System.arraycopy(outputs, 0, outputs, 1, row);
      outputs[0] = Lit.of(bits - row);
      int[] flips = new int[bits];
      int borrow = Lit.FALSE;
      for (int bit = 0; bit < bits; bit++) {
        int divisor = Lit.of(1 + bits + bit);
        flips[bit] = builder.xor(divisor, borrow);
        borrow = builder.mux(flips[bit], Lit.not(outputs[bit]), borrow);
      }
      outputs[2 * bits - 1 - row] = Lit.not(borrow);
      for (int bit = 0; bit <= row; bit++) {
        outputs[bit] = builder.xor(outputs[bit], builder.and(Lit.not(borrow), flips[bit]));
      }
    }
    Aig divider = builder.build(outputs);
    assertEquals(Optional.empty(), plan(divider, 6, 1));
    SumCover cover =
        SumCover.plan(divider, 6, true, new SplittableRandom(1), () -> false).orElseThrow();
    LutNetwork luts = cover.prove(new Trail(), () -> false).orElseThrow();
    LutNetwork bridge = cover.bridge().orElseThrow();
    Circuits.assertEquivalent(divider, luts);
    Circuits.assertEquivalent(divider, bridge);
    Likeness result = new Likeness(luts);
    assertTrue(
        luts.widest() <= 6
            && result.shared(new Likeness(bridge)) > result.shared(new Likeness(divider)));
  }

  private static Optional<SumCover> plan(Aig aig, int k, long seed) {
    return SumCover.plan(aig, k, false, new SplittableRandom(seed), () -> false);
  }

  private static LutNetwork checkedCover(Aig aig, int k, long seed) {
    Trail trail = new Trail();
    LutNetwork luts = plan(aig, k, seed).orElseThrow().prove(trail, () -> false).orElseThrow();
    Circuits.assertEquivalent(aig, luts);
    assertTrue(luts.widest() <= k);
    assertEquals(Verdict.EQUIVALENT, trail.prove(aig, luts, 4000, () -> false));
    return luts;
  }

  /** With LUTs for its remainders and every other borrow, it would take one and a half. */
  @Test
  void aDividerTakesAboutOneLutForEachBitOfEachRow() {
    int bits = 32;
    LutNetwork luts = checkedCover(Circuits.divider(bits), 6, 1);
    long wide =
        IntStream.range(luts.firstGate(), luts.size()).filter(lut -> luts.width(lut) > 2).count();
    assertTrue(wide < 1.3 * bits * (bits + 1) / 2, wide + " LUTs");
  }

  /** The outputs flip so rarely that simulation never sees it. */
  @Property(seed = "1", tries = 20)
  void aCutThatOnlyHoldsInSimulationIsReplaced(
      @ForAll long seed, @ForAll @IntRange(min = 5, max = 8) int k) {
    int bits = 9;
    AigBuilder builder = new AigBuilder(2 * bits, 12 * bits);
    int rare = IntStream.rangeClosed(1, 2 * bits).map(Lit::of).reduce(Lit.TRUE, builder::and);
    int[] inputs = IntStream.rangeClosed(1, 2 * bits).map(Lit::of).toArray();
    Aig adder = Circuits.adder(bits);
    int[] sums = Lit.map(builder.append(adder, inputs), adder.outputs());
    checkedCover(
        builder.build(Arrays.stream(sums).map(sum -> builder.xor(sum, rare)).toArray()), k, seed);
  }

  @Test
  void otherLogicIsLeftAlone() {
    assertEquals(Optional.empty(), plan(Circuits.randomAig(1, 20, 500), 6, 1));
    assertEquals(Optional.empty(), plan(Circuits.divider(16), 4, 1));
  }

  @Test
  void carriesWithoutTheirSumsAreLeftAlone() {
    Aig adder = Circuits.adder(16);
    AigBuilder builder = new AigBuilder(adder.inputs(), adder.gateCount());
    int carry = Lit.map(builder.append(adder), adder.output(16));
    assertTrue(plan(adder, 6, 1).isPresent());
    assertEquals(Optional.empty(), plan(builder.build(new int[] {carry}), 6, 1));
  }

  @Test
  void itStopsWhenItIsTold() {
    Aig divider = Circuits.divider(16);
    assertEquals(
        Optional.empty(), SumCover.plan(divider, 6, false, new SplittableRandom(1), () -> true));
    assertEquals(
        Optional.empty(), plan(divider, 6, 1).orElseThrow().prove(new Trail(), () -> true));
  }
}
