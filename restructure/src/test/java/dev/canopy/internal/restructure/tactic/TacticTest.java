package dev.canopy.internal.restructure.tactic;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.netlist.Circuits;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.restructure.Benches;
import dev.canopy.internal.restructure.live.Task;
import dev.canopy.internal.restructure.tools.Workbench;
import dev.canopy.internal.search.Limit;
import dev.canopy.internal.targets.PortTimes;
import dev.canopy.internal.targets.Target;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

/** The contract that every listed tactic must keep. */
class TacticTest {
  @Property(seed = "1", tries = 30)
  void eachTacticGivesProvableLogicOfTheSameFunction(
      @ForAll long seed, @ForAll boolean library, @ForAll boolean timed, @ForAll boolean cone) {
    LutNetwork logic = Benches.mapped(Circuits.randomAig(seed, 14, 150));
    if (cone) {
      LutNetwork all = logic;
      logic =
          new LutNetwork(
                  all.inputs(),
                  IntStream.range(0, all.size()).mapToObj(all::fanins).toArray(int[][]::new),
                  IntStream.range(0, all.size()).mapToObj(all::table).toArray(long[][]::new),
                  new int[] {Lit.of(all.size() - 1)})
              .pruned(new int[all.size()]);
    }
    Target target = Benches.target(logic, library, timed, false);
    Task task =
        new Task(
            logic,
            target.library(),
            target.times(timed ? target.price(logic).delay() : PortTimes.NEVER),
            target.rule(),
            cone,
            0);
    for (Tactic tactic : Tactic.all()) {
      if (tactic.suits(task)) {
        Workbench bench =
            new Workbench(
                task,
                Benches.tools(seed, 1),
                Limit.ofRollouts(20_000),
                new SplittableRandom(seed),
                1);
        LutNetwork result = tactic.apply(logic, bench);
        Benches.assertKept(target, logic, result);
        assertTrue(
            task.allows(result) && bench.proves(tactic.name(), logic, result), tactic.name());
      }
    }
  }

  @Test
  void namesAreDistinct() {
    assertEquals(Tactic.all().size(), Tactic.all().stream().map(Tactic::name).distinct().count());
  }
}
