package dev.canopy.internal.restructure.tactic;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.netlist.Circuits;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.restructure.Benches;
import dev.canopy.internal.restructure.Workbench;
import dev.canopy.internal.restructure.live.Task;
import dev.canopy.internal.search.Limit;
import dev.canopy.internal.targets.PortTimes;
import dev.canopy.internal.targets.Target;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

/** The contract that every listed tactic must keep. */
class TacticTest {
  @Property(seed = "1", tries = 30)
  void eachTacticGivesProvableLogicOfTheSameFunction(
      @ForAll long seed, @ForAll boolean library, @ForAll boolean timed) {
    LutNetwork logic = Benches.mapped(Circuits.randomAig(seed, 14, 150));
    Target target = Benches.target(logic, library, timed, false);
    Task task = Task.whole(logic, target, timed ? target.price(logic).delay() : PortTimes.NEVER);
    for (Tactic tactic : Tactic.all()) {
      Workbench bench =
          new Workbench(
              task,
              Benches.tools(seed, 1),
              Limit.ofRollouts(20_000),
              new SplittableRandom(seed),
              1);
      LutNetwork result = tactic.apply(logic, bench);
      Benches.assertKept(target, logic, result);
      assertTrue(task.allows(result) && bench.proves(tactic.name(), logic, result), tactic.name());
    }
  }

  @Test
  void namesAreDistinct() {
    assertEquals(Tactic.all().size(), Tactic.all().stream().map(Tactic::name).distinct().count());
  }
}
