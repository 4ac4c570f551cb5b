package dev.canopy.internal.logic.rewrite;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.logic.proof.Trail;
import dev.canopy.internal.logic.proof.Verdict;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.AigBuilder;
import dev.canopy.internal.netlist.Circuits;
import dev.canopy.internal.netlist.Lit;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class SpeculationTest {
  private static final int BITS = 16;

  private static Optional<Aig> speculated(Aig aig, long seed) {
    Trail trail = new Trail();
    Optional<Aig> made = Speculation.apply(aig, PortLevels.NONE, new SplittableRandom(seed), trail);
    made.ifPresent(
        result -> {
          Circuits.assertEquivalent(aig, result);
          assertEquals(Verdict.EQUIVALENT, trail.prove(aig, result.asLuts(), 1000, () -> false));
        });
    return made;
  }

  private static int[] word(int index) {
    return IntStream.range(0, BITS).map(bit -> Lit.of(1 + index * BITS + bit)).toArray();
  }

  private static int[] larger(AigBuilder builder, int[] a, int[] b) {
    int greater = Lit.FALSE;
    for (int bit = 0; bit < BITS; bit++) {
      greater = builder.mux(builder.xor(a[bit], b[bit]), a[bit], greater);
    }
    int select = greater;
    return IntStream.range(0, BITS).map(bit -> builder.mux(select, a[bit], b[bit])).toArray();
  }

  @Test
  void comparisonsInSeriesComeToRunSideBySide() {
    AigBuilder builder = new AigBuilder(4 * BITS, 1000);
    Aig largest =
        builder.build(
            larger(builder, larger(builder, word(0), word(1)), larger(builder, word(2), word(3))));
    int least =
        IntStream.range(0, 6)
            .map(seed -> speculated(largest, seed).orElse(largest).asLuts().depth())
            .min()
            .orElseThrow();
    assertTrue(3 * least < 2 * largest.asLuts().depth(), "depth " + least);
  }

  @Property(seed = "1", tries = 100)
  void keepsTheFunctionAndIsNoDeeper(@ForAll long seed) {
    Aig aig = Circuits.randomAig(seed, 12, 300);
    assertTrue(speculated(aig, seed).orElse(aig).asLuts().depth() <= aig.asLuts().depth());
  }
}
