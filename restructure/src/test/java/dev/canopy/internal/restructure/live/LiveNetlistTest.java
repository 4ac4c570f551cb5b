package dev.canopy.internal.restructure.live;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.logic.proof.Trail;
import dev.canopy.internal.logic.rewrite.Structures;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.Circuits;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.restructure.Benches;
import dev.canopy.internal.restructure.tools.Decomposition;
import dev.canopy.internal.restructure.tools.Workbench;
import dev.canopy.internal.search.Limit;
import dev.canopy.internal.targets.Target;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class LiveNetlistTest {
  /**
   * Resubstitution uses all the slack that it is given, and reads any signal that the rule allows.
   */
  private static LutNetwork improved(Region region, SplittableRandom random) {
    Workbench bench =
        new Workbench(region.task(), Benches.tools(1, 1), Limit.ofRollouts(2000), random, 1);
    return bench.resubstitute(region.task().logic(), 6);
  }

  @Property(seed = "1", tries = 120)
  void regionsThatAreOutTogetherReturnInAnyOrder(
      @ForAll long seed,
      @ForAll boolean library,
      @ForAll boolean timed,
      @ForAll boolean outsidePaths) {
    LutNetwork start = Benches.mapped(Benches.repeated(Circuits.randomAig(seed, 7, 200), 2));
    Target target = Benches.target(start, library, timed, outsidePaths);
    LiveNetlist live = new LiveNetlist(start, target);
    SplittableRandom random = new SplittableRandom(seed);
    List<Region> out = new ArrayList<>();
    for (int step = 0; step < 40; step++) {
      if (out.size() < 1 + random.nextInt(4)) {
        out.addAll(live.take(3 + random.nextInt(40), true, 0, random));
        live.takeCone(random).ifPresent(out::add);
      } else {
        Region region = out.remove(random.nextInt(out.size()));
        long before = live.cost();
        long gain = live.giveBack(region, Optional.of(improved(region, random)), 1);
        assertTrue(live.cost() <= before && (gain < 0 || gain == before - live.cost()));
        LutNetwork now = live.snapshot();
        Benches.assertKept(target, start, now);
        assertTrue(library || target.price(now).cost() <= live.cost());
      }
    }
  }

  @Test
  void equalLogicComesAsOneTaskAndEachCopyTakesTheResult() {
    LutNetwork start = Benches.mapped(Benches.repeated(Circuits.multiplier(5), 6));
    Target target = Benches.target(start, false, false, false);
    LiveNetlist live = new LiveNetlist(start, target);
    SplittableRandom random = new SplittableRandom(1);
    List<Region> copies = live.take(60, true, 0, random);
    assertEquals(6, copies.size());
    Optional<LutNetwork> better = Optional.of(improved(copies.get(0), random));
    copies.forEach(copy -> assertTrue(live.giveBack(copy, better, 1) > 0));
    Benches.assertKept(target, start, live.snapshot());
  }

  @Test
  void aReplacementThatCostsMoreOrWhoseNetlistHasGoneIsRefused() {
    Aig aig = Circuits.multiplier(6);
    LutNetwork start = Benches.mapped(aig);
    Target target = Benches.target(start, false, false, false);
    LiveNetlist live = new LiveNetlist(start, target);
    SplittableRandom random = new SplittableRandom(1);
    Region region = live.take(30, true, 0, random).get(0);
    LutNetwork gates =
        Decomposition.of(region.task().logic(), new Structures(), random, new Trail())
            .aig()
            .asLuts();
    assertEquals(-1, live.giveBack(region, Optional.of(gates), 1));
    assertEquals(-1, live.offerWhole(aig.asLuts()));
    assertEquals(start.luts(), live.cost());

    live = new LiveNetlist(aig.asLuts(), target);
    Region stale = live.take(30, true, 0, random).get(0);
    assertTrue(live.offerWhole(start) > 0);
    assertEquals(-1, live.giveBack(stale, Optional.of(improved(stale, random)), 1));
    Benches.assertKept(target, start, live.snapshot());
  }
}
