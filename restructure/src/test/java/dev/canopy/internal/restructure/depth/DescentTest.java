package dev.canopy.internal.restructure.depth;

import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.netlist.Circuits;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.restructure.Benches;
import dev.canopy.internal.search.Limit;
import dev.canopy.internal.targets.Target;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class DescentTest {
  private static LutNetwork descended(LutNetwork start, Target target, long seed, int moves) {
    Descent descent =
        new Descent(target, Benches.tools(seed, 1), start, new SplittableRandom(seed));
    LutNetwork latest = start;
    for (int move = 0; move < moves; move++) {
      LutNetwork next = descent.advance(latest, Limit.ofRollouts(1000));
      Benches.assertKept(target, latest, next);
      latest = next;
    }
    return latest;
  }

  @Property(seed = "1", tries = 20)
  void noMoveChangesTheFunctionOrAddsDelay(
      @ForAll long seed, @ForAll boolean library, @ForAll boolean outsidePaths) {
    LutNetwork start = Benches.mapped(Circuits.randomAig(seed, 14, 150));
    Target target = Benches.target(start, library, true, outsidePaths);
    assertTrue(target.delay(descended(start, target, seed, 6)) <= target.delay(start));
  }

  @Test
  void anAdderLosesMostOfItsLevels() {
    LutNetwork start = Benches.mapped(Circuits.adder(24));
    LutNetwork end = descended(start, Benches.target(start, false, true, false), 1, 48);
    assertTrue(2 * end.depth() < start.depth(), end.depth() + " from " + start.depth());
  }
}
