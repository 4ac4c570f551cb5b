package dev.canopy.internal.restructure.remote;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.logic.rewrite.Structures;
import dev.canopy.internal.netlist.Circuits;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.PathRule;
import dev.canopy.internal.netlist.io.ByteReader;
import dev.canopy.internal.netlist.io.ByteWriter;
import dev.canopy.internal.restructure.Benches;
import dev.canopy.internal.restructure.live.Task;
import dev.canopy.internal.restructure.tactic.Tactic;
import dev.canopy.internal.restructure.tools.Disproof;
import dev.canopy.internal.restructure.tools.Workbench;
import dev.canopy.internal.search.Limit;
import dev.canopy.internal.targets.CarryLuts;
import dev.canopy.internal.targets.LutLibrary;
import dev.canopy.internal.targets.PortTimes;
import dev.canopy.internal.targets.Target;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class JobTest {
  private static final long ROLLOUTS = 3000;

  private static Job job(Tactic tactic, LutNetwork logic, Target target, long seed) {
    Task task =
        Task.whole(logic, target, target.isTimed() ? target.price(logic).delay() : PortTimes.NEVER);
    double never = Double.POSITIVE_INFINITY;
    return new Job(
        tactic,
        logic,
        task,
        Benches.tools(seed, 1),
        new Job.Terms(seed, never, 0, 0, never, ROLLOUTS, never));
  }

  private static byte[] elsewhere(Job job) {
    return Job.read(job.toBytes(), new Structures(), Optional.empty()).run(0, () -> false);
  }

  private static boolean isAdmitted(Job job, Answer answer) {
    return job.tools()
        .judge()
        .admits("worker", job.logic(), answer.logic(), answer.trail(), job.task().rule());
  }

  @Property(seed = "1", tries = 12)
  void aTacticGivesElsewhereWhatItGivesHereAndItsTrailStillProvesIt(
      @ForAll long seed,
      @ForAll boolean library,
      @ForAll boolean timed,
      @ForAll boolean outsidePaths) {
    LutNetwork logic = Benches.mapped(Circuits.randomAig(seed, 14, 150));
    Target target = Benches.target(logic, library, timed, outsidePaths);
    for (Tactic tactic : Tactic.all()) {
      Job job = job(tactic, logic, target, seed);
      if (tactic.suits(job.task())) {
        Answer answer = Answer.read(new ByteReader(elsewhere(job)), logic);
        LutNetwork here =
            tactic.apply(
                logic,
                new Workbench(
                    job.task(),
                    job.tools(),
                    Limit.ofRollouts(ROLLOUTS),
                    new SplittableRandom(seed),
                    1));
        assertTrue(here.isSameAs(answer.logic()), tactic.name());
        assertEquals(job.task().cost(here), job.task().cost(answer.logic()));
        Benches.assertKept(target, logic, answer.logic());
        assertTrue(isAdmitted(job, answer), tactic.name());
      }
    }
  }

  /** The checksum of a file would catch these; the proof must not depend on that. */
  @Test
  void noChangedByteGetsOtherLogicAdmitted() {
    LutNetwork logic = Benches.mapped(Circuits.multiplier(4));
    Target target = Benches.target(logic, false, false, false);
    SplittableRandom random = new SplittableRandom(1);
    int garbled = 0;
    int disproved = 0;
    for (Tactic tactic : Tactic.all().subList(0, 4)) {
      Job job = job(tactic, logic, target, 1);
      byte[] whole = elsewhere(job);
      for (int i = 0; i < 300; i++) {
        byte[] bytes = whole.clone();
        bytes[random.nextInt(bytes.length)] ^= (byte) (1 << random.nextInt(8));
        try {
          Answer answer = Answer.read(new ByteReader(bytes), logic);
          if (isAdmitted(job, answer)) {
            Circuits.assertEquivalent(logic, answer.logic());
          }
        } catch (ByteReader.Garbled e) {
          garbled++;
        } catch (Disproof e) {
          disproved++;
        }
      }
    }
    assertTrue(garbled > 0 && disproved > 0, garbled + " garbled, " + disproved + " disproved");
  }

  @Test
  void aTaskKeepsItsCarryLutsTimesAndRule() {
    LutNetwork logic = Benches.mapped(Circuits.adder(2));
    BitSet first = BitSet.valueOf(new long[] {1});
    CarryLuts carryLuts = new CarryLuts(Map.of(1, IntList.of(2, 3)), first);
    PortTimes times =
        PortTimes.of(
            IntStream.range(0, logic.inputs()).toArray(),
            IntStream.range(0, logic.outputCount()).map(o -> 9 + o).toArray());
    ByteWriter out = new ByteWriter();
    new Task(
            logic,
            LutLibrary.plain(4).withCarryLuts(carryLuts),
            times,
            new PathRule(first, new BitSet()),
            true,
            3)
        .write(out);
    Task read = Task.read(new ByteReader(out.toBytes()), Optional.empty());
    assertEquals(carryLuts.toString(), read.library().carryLuts().toString());
    assertArrayEquals(times.arrivals(logic), read.times().arrivals(logic));
    assertArrayEquals(times.deadlines(logic), read.times().deadlines(logic));
    assertEquals(
        List.of(new PathRule(first, new BitSet()), true, 3L),
        List.of(read.rule(), read.cone(), read.shared()));
  }
}
