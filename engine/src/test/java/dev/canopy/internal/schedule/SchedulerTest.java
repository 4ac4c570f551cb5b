package dev.canopy.internal.schedule;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.PlanKeys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.AigBuilder;
import dev.canopy.internal.netlist.Circuits;
import dev.canopy.internal.netlist.GateGraph;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.run.Hooks;
import dev.canopy.internal.run.Outcome;
import dev.canopy.internal.search.StopReason;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SchedulerTest {
  private static final int SELECTS = 5;
  private static final int COLUMNS = 8;

  /** Leaves no work to the jobs on the given graph. */
  private static final Settings REGIONS_ALONE =
      Runs.AREA
          .with(Keys.STRUCTURAL_SHARE, 0)
          .with(PlanKeys.CONTROL_REACH, 0)
          .with(Keys.WITHOUT, "sums");

  /** The read port of a register file: each column sums its words under decoded select lines. */
  private static Aig readPort() {
    int words = 1 << SELECTS;
    AigBuilder builder = new AigBuilder(SELECTS + COLUMNS * words, 1000);
    int[] columns = new int[COLUMNS];
    for (int word = 0; word < words; word++) {
      int line = Lit.TRUE;
      for (int bit = 0; bit < SELECTS; bit++) {
        line = builder.and(line, Lit.of(1 + bit, ((word >> bit) & 1) == 0));
      }
      for (int column = 0; column < COLUMNS; column++) {
        columns[column] =
            builder.or(
                columns[column], builder.and(line, Lit.of(1 + SELECTS + column * words + word)));
      }
    }
    return builder.build(columns);
  }

  /** A 32:1 multiplexer takes ten 4:1 ones of two LUTs each, and one more LUT. */
  @Test
  void decodedSelectLinesBecomeTreesOfFoldedMultiplexers() {
    Outcome outcome =
        Runs.map(Runs.gates(readPort(), 1), REGIONS_ALONE.with(Keys.EFFORT, 1), Hooks.none());
    assertTrue(
        outcome.mapped().logic().luts() <= 21 * COLUMNS && Runs.gains(outcome).get("select") > 0,
        outcome.gains().toString());
  }

  @Test
  void mostOfTheGainOnRepeatedLogicIsReusedAndAllOfItIsBooked() {
    Settings settings = REGIONS_ALONE.with(Keys.EFFORT, 1).with(PlanKeys.REACH, 0.1);
    Outcome outcome = Runs.map(Runs.gates(Circuits.multiplier(6), 30), settings, Hooks.none());
    Map<String, Double> gains = Runs.gains(outcome);
    assertTrue(
        2 * gains.get("reuse") > gains.values().stream().mapToDouble(gain -> gain).sum(),
        gains.toString());
    assertEquals(
        outcome.start().luts() - outcome.mapped().logic().luts(),
        outcome.gains().stream()
            .filter(gain -> gain.name().equals(gain.stage()))
            .mapToDouble(Outcome.Gain::gain)
            .sum());
  }

  /** Saving reads the search at moments that the system's clock chooses. */
  @ParameterizedTest
  @CsvSource({
    "300, objective, area",
    "300, objective, power",
    "300, logic.levelPrice, 1000",
    "300, logic.sellLevels, true",
    "300, restructure, false",
    "300, search.method, paper",
    "300, plan.lanes, 5",
    "9000, objective, area",
    "9000, objective, depth"
  })
  void anEffortGivesOneNetlistOnAnyThreadsWhileItIsSaved(
      int gates, String key, String value, @TempDir Path folder) {
    GateGraph logic = Runs.gates(Circuits.randomAig(gates, 12, 150), gates / 150);
    Settings settings =
        Settings.DEFAULTS
            .with(Keys.K, 4)
            .with(Keys.EFFORT, 0.25 + gates / 20_000.0)
            .with(key, value)
            .with(Keys.SAVE_INTERVAL, "0s");
    Outcome alone = Runs.map(logic, settings.with(Keys.THREADS, 1), Hooks.none());
    Outcome saved =
        Runs.map(
            logic,
            settings.with(Keys.THREADS, 3),
            Hooks.none().withOutput(folder.resolve("out.blif")));
    assertTrue(alone.rollouts() > 0);
    assertEquals(
        List.of(alone.rollouts(), alone.effort(), Runs.text(alone)),
        List.of(saved.rollouts(), saved.effort(), Runs.text(saved)));
  }

  @Test
  void anEarlierResultThatIsOfNoUseChangesNothing(@TempDir Path folder) {
    GateGraph logic = Runs.gates(Circuits.multiplier(5), 1);
    Settings settings = Runs.AREA.with(Keys.EFFORT, 0.2);
    assertEquals(
        Runs.text(Runs.map(logic, settings, Hooks.none())),
        Runs.text(
            Runs.map(logic, settings.with(Keys.FROM, folder.resolve("gone.blif")), Hooks.none())));
  }

  @Test
  void anEffortIsSpentAndATimeStillEndsIt() {
    GateGraph logic = Runs.gates(Circuits.multiplier(6), 1);
    Outcome spent = Runs.map(logic, Runs.AREA.with(Keys.EFFORT, 0.3), Hooks.none());
    assertEquals(StopReason.EFFORT, spent.reason());
    assertEquals(0.3, spent.effort(), 0.05);
    assertEquals(
        StopReason.TIME,
        Runs.map(logic, Runs.AREA.with(Keys.EFFORT, 1e6).with(Keys.TIME, "300ms"), Hooks.none())
            .reason());
  }

  @Test
  void aRunThatIsCutShortAtAnyEffortHasPaidNoMoreForDepthThanItIsWorth() {
    GateGraph logic = Runs.gates(Circuits.adder(7), 12);
    Settings settings = Settings.DEFAULTS.with(Keys.K, 4);
    ToDoubleFunction<LutNetwork> score =
        network -> network.luts() * Math.pow(network.depth(), settings.real(Keys.LEVEL_PRICE));
    LutNetwork start =
        Runs.map(logic, settings.with(Keys.EFFORT, 0), Hooks.none()).mapped().logic();
    LutNetwork result = start;
    for (double effort = 0.01; effort < 0.7; effort *= 2) {
      result = Runs.map(logic, settings.with(Keys.EFFORT, effort), Hooks.none()).mapped().logic();
      assertTrue(score.applyAsDouble(result) <= score.applyAsDouble(start));
    }
    assertTrue(result.depth() < start.depth());
  }
}
