package dev.canopy.internal.engine;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.Cancellation;
import dev.canopy.Listener;
import dev.canopy.Progress;
import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.cover.Cover;
import dev.canopy.internal.logic.Subject;
import dev.canopy.internal.logic.proof.Trail;
import dev.canopy.internal.logic.proof.Verdict;
import dev.canopy.internal.logic.proof.Verification;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.AigBuilder;
import dev.canopy.internal.netlist.Circuits;
import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.GateGraph;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.PathRule;
import dev.canopy.internal.netlist.Simulation;
import dev.canopy.internal.netlist.format.DesignReader;
import dev.canopy.internal.netlist.format.ReadOptions;
import dev.canopy.internal.netlist.format.blif.WrittenLuts;
import dev.canopy.internal.netlist.io.Text;
import dev.canopy.internal.netlist.rules.HardwareRules;
import dev.canopy.internal.restructure.tactic.Tactic;
import dev.canopy.internal.restructure.tools.Judge;
import dev.canopy.internal.restructure.tools.Workbench;
import dev.canopy.internal.run.Budget;
import dev.canopy.internal.run.Costing;
import dev.canopy.internal.run.Hooks;
import dev.canopy.internal.run.Incumbent;
import dev.canopy.internal.run.Outcome;
import dev.canopy.internal.run.Plans;
import dev.canopy.internal.run.RunState;
import dev.canopy.internal.run.Solution;
import dev.canopy.internal.run.Targets;
import dev.canopy.internal.save.Saver;
import dev.canopy.internal.search.StopReason;
import dev.canopy.internal.subject.Decomposer;
import dev.canopy.internal.subject.SubjectCovers;
import dev.canopy.internal.targets.Target;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs in which a step of Canopy's own is wrong. */
class PlantedFaultTest {
  private static final int INPUTS = 30;
  private static final Settings SETTINGS =
      Settings.DEFAULTS
          .with(Keys.K, 4)
          .with(Keys.OBJECTIVE, "area")
          .with(Keys.ROLLOUTS, 100_000)
          .with(Keys.THREADS, 1);

  @TempDir Path folder;

  /**
   * Its first output is 1 on one pattern in 2^30, which is neither mostly ones nor mostly zeros.
   */
  private static GateGraph needle() {
    GateGraph.Builder graph = new GateGraph.Builder(INPUTS);
    int[] literals = IntStream.rangeClosed(1, INPUTS).map(i -> Lit.of(i, i % 2 == 0)).toArray();
    return graph.build(graph.and(literals), graph.xor(Arrays.copyOf(literals, 9)));
  }

  /** Calls the first output constant, which saves its LUTs. */
  private static LutNetwork withoutNeedle(LutNetwork part) {
    int[] outputs = part.outputs();
    outputs[0] = Simulation.value(valuesAtZero(part), outputs[0]) == 0 ? Lit.FALSE : Lit.TRUE;
    int[][] fanins = IntStream.range(0, part.size()).mapToObj(part::fanins).toArray(int[][]::new);
    long[][] tables = IntStream.range(0, part.size()).mapToObj(part::table).toArray(long[][]::new);
    return new LutNetwork(part.inputs(), fanins, tables, outputs).pruned(new int[part.size()]);
  }

  private static final class Planted implements Tactic {
    @Override
    public String name() {
      return "planted";
    }

    @Override
    public LutNetwork apply(LutNetwork logic, Workbench bench) {
      return withoutNeedle(logic);
    }
  }

  private static long[] valuesAtZero(LutNetwork part) {
    long[] values = new long[part.size()];
    part.simulate(values);
    return values;
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void aTacticThatIsWrongOnOnePatternNeverReachesTheFile(int threads) throws IOException {
    Design design = Circuits.design(needle());
    Path output = folder.resolve("out.blif");
    List<String> warnings = new ArrayList<>();
    Listener listener =
        new Listener() {
          @Override
          public void progress(Progress progress) {
            assertTrue(!Files.exists(output) || hasNeedle(output));
          }

          @Override
          public void warning(String message) {
            warnings.add(message);
          }
        };
    Hooks hooks =
        Hooks.none().withOutput(output).withListener(listener).withTactics(List.of(new Planted()));
    Outcome outcome =
        Driver.map(
            "needle",
            design,
            SETTINGS.with(Keys.THREADS, threads).with(Keys.SAVE_INTERVAL, "0s"),
            hooks,
            System.nanoTime());

    LutNetwork right = outcome.mapped().logic();
    assertEquals(
        -1,
        Simulation.firstDifference(right, withoutNeedle(right), 256, 1),
        "simulation misses it");
    assertEquals(StopReason.FAULT, outcome.reason());
    assertTrue(!outcome.isClean() && outcome.proofs().disproved() > 0 && hasNeedle(output));
    assertEquals(Verdict.EQUIVALENT, verdict(design, read(output)));
    WrittenLuts written = WrittenLuts.count(Text.read(output));
    assertTrue(written.widest() <= 4 && written.luts() == right.luts());
    String warning = warnings.get(0);
    assertTrue(warning.startsWith("internal error: the step 'planted'"), warning);
    Path kept = Path.of(warning.substring(warning.indexOf(folder.toString())));
    assertEquals(
        Verdict.DIFFERENT,
        verdict(read(kept.resolve("before.blif")), read(kept.resolve("after.blif"))));
  }

  private static Design read(Path file) {
    return DesignReader.read(file, ReadOptions.STRICT);
  }

  private static Verdict verdict(Design a, Design b) {
    return Verification.of(a, b, false, Plans.assumptions(SETTINGS), () -> false).verdict();
  }

  private static boolean hasNeedle(Path file) {
    GateGraph logic = read(file).logic();
    long[] values = new long[logic.size()];
    IntStream.rangeClosed(1, INPUTS).forEach(i -> values[i] = i % 2);
    logic.simulate(values);
    return (Simulation.value(values, logic.output(0)) & 1) == 1;
  }

  @Test
  void aChangeWithoutAProofIsDroppedAndCounted() {
    LutNetwork product = Circuits.multiplier(9).asLuts();
    AigBuilder builder = new AigBuilder(18, 1000);
    Aig aig = Circuits.multiplier(9);
    int[] swapped = IntStream.range(0, 18).map(i -> Lit.of(1 + (i + 9) % 18)).toArray();
    LutNetwork commuted =
        builder.build(Lit.map(builder.append(aig, swapped), aig.outputs())).asLuts();
    Circuits.assertEquivalent(product, commuted);
    Judge judge = new Judge(50, () -> false);
    assertFalse(judge.admits("commute", product, commuted, new Trail(), PathRule.NONE));
    assertEquals(List.of(0L, 1L), List.of(judge.tally().proved(), judge.tally().unproved()));
  }

  @Test
  void aBoundAboveACoverIsAnError() {
    Design design = Circuits.design(needle());
    Settings settings = SETTINGS.resolved();
    Target target = Plans.target(HardwareRules.of(design), Optional.empty(), settings);
    Subject subject = Decomposer.subject(design.logic(), settings, target, new Cancellation());
    Budget budget = new Budget(settings, 1, System.nanoTime(), new Cancellation());
    RunState run =
        new RunState(
            new Targets(settings, Optional.empty(), Costing.AREA),
            target,
            subject,
            budget,
            Hooks.none(),
            0);
    Cover cover = SubjectCovers.of(run).first();
    Incumbent incumbent =
        new Incumbent(run, new Saver(run), cover, Solution.of(cover, target, run.judge()));
    incumbent.bound(cover.luts());
    assertThrows(IllegalStateException.class, () -> incumbent.bound(cover.luts() + 1));
  }
}
