package dev.canopy.internal.logic.speed;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.logic.Luts;
import dev.canopy.internal.logic.proof.Trail;
import dev.canopy.internal.logic.proof.Verdict;
import dev.canopy.internal.netlist.Circuits;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.targets.LutLibrary;
import dev.canopy.internal.targets.PortTimes;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class ShortcutsTest {
  private static LutNetwork shortened(LutNetwork network, int k, int depth, int mostLuts) {
    PortTimes times = PortTimes.within(depth);
    Shortcuts shortcuts =
        new Shortcuts(network, LutLibrary.plain(k), times, node -> true, () -> false);
    Shortcuts.Choice choice = shortcuts.choose(times, node -> shortcuts.size(node) <= mostLuts);
    Trail trail = new Trail();
    shortcuts.explain(choice, trail);
    LutNetwork result = choice.network();
    Circuits.assertEquivalent(network, result);
    assertEquals(Verdict.EQUIVALENT, trail.prove(network, result, 10_000, () -> false));
    assertTrue(result.widest() <= k);
    return result;
  }

  @Property(seed = "1", tries = 80)
  void keepsFunctionAndWidthAndIsNoDeeper(
      @ForAll long seed,
      @ForAll @IntRange(min = 2, max = 8) int k,
      @ForAll @IntRange(max = 6) int depth,
      @ForAll @IntRange(min = 1, max = 8) int mostLuts) {
    LutNetwork network = Luts.random(seed, 14, 80, Math.min(k, 5));
    assertTrue(shortened(network, k, depth, mostLuts).depth() <= network.depth());
  }

  @Test
  void aCarryChainBecomesAPrefixTree() {
    LutNetwork network = Circuits.adder(64).asLuts();
    for (int pass = 0; pass < 4; pass++) {
      network = shortened(network, 6, 0, Integer.MAX_VALUE);
    }
    assertTrue(network.depth() <= 6, "depth " + network.depth());
  }

  @Test
  void noShortcutIsTakenWhereTheTimesAreMet() {
    LutNetwork network = Luts.random(1, 14, 80, 4);
    assertTrue(shortened(network, 4, network.depth(), Integer.MAX_VALUE).isSameAs(network));
  }
}
