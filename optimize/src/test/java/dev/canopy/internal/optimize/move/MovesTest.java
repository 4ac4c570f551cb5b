package dev.canopy.internal.optimize.move;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.circuit.Circuit;
import dev.canopy.internal.netlist.circuit.CircuitEdit;
import dev.canopy.internal.netlist.circuit.Definition;
import dev.canopy.internal.netlist.circuit.Register;
import dev.canopy.internal.netlist.circuit.State;
import dev.canopy.internal.optimize.Appraisal;
import dev.canopy.internal.optimize.Candidate;
import dev.canopy.internal.optimize.Datapath;
import dev.canopy.internal.optimize.Move;
import dev.canopy.internal.optimize.Survey;
import dev.canopy.internal.optimize.Trials;
import dev.canopy.internal.optimize.proof.MoveProof;
import dev.canopy.internal.restructure.Benches;
import dev.canopy.internal.search.Limit;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class MovesTest {
  private static final int TRIALS_OF_KIND = 3;

  private static Move named(String name) {
    return Stream.concat(Moves.ofStructure(true).stream(), Moves.closing().stream())
        .filter(move -> move.name().equals(name))
        .findFirst()
        .orElseThrow();
  }

  /** Also the changes that do not pay. */
  @ParameterizedTest
  @CsvSource({
    "ice40,carries",
    "ice40,unfold",
    "ice40,controls",
    "ice40,chains",
    "ice40,retime",
    "ice40,copies",
    "ecp5,carries",
    "ecp5,unfold",
    "ecp5,controls",
    "ecp5,chains",
    "ecp5,retime",
    "ecp5,copies",
    "ecp5,wide"
  })
  void eachChangeKeepsWhatTheHardwareDoes(String family, String name) {
    Appraisal appraisal = Datapath.of(family);
    Candidate start = Datapath.loosened(appraisal);
    if (name.equals("controls")) {
      start = withoutControls(appraisal, start);
    }
    Map<Object, Integer> counts = new HashMap<>();
    int changed = 0;
    for (Move.Trial trial : named(name).trials(Survey.of(appraisal, start, false))) {
      if ((trial.promise() != 0 || !name.equals("carries"))
          && counts.merge(trial.key().isEmpty() ? "" : trial.key().get(0), 1, Integer::sum)
              <= TRIALS_OF_KIND) {
        CircuitEdit edit = new CircuitEdit(start.circuit());
        trial.change().accept(edit);
        if (edit.hasLoop()) {
          continue;
        }
        Candidate moved = appraisal.of(edit.build().circuit());
        assertTrue(
            MoveProof.admits(name, start.packed(), moved.packed(), Benches.tools(1, 1).judge()));
        Datapath.assertRight(appraisal, moved);
        changed += moved.score() != start.score() ? 1 : 0;
      }
    }
    assertTrue(changed > 0);
  }

  @Test
  void aFlipFlopThatAloneReadsAPortIsKnown() {
    Appraisal appraisal = Datapath.of("ice40");
    Candidate start = Datapath.loosened(appraisal);
    // Those of in, control and clear.
    assertEquals(12 + 3 + 1, Survey.of(appraisal, start, false).samplers().cardinality());
    assertEquals(0, Survey.of(appraisal, start, true).samplers().cardinality());
  }

  private static Candidate withoutControls(Appraisal appraisal, Candidate start) {
    CircuitEdit edit = new CircuitEdit(start.circuit());
    named("unfold")
        .trials(Survey.of(appraisal, start, false))
        .forEach(trial -> trial.change().accept(edit));
    return appraisal.of(edit.build().circuit());
  }

  @ParameterizedTest
  @ValueSource(strings = {"ice40", "ecp5"})
  void trialsGoOnOnlyFromWhatPays(String family) {
    Appraisal appraisal = Datapath.of(family);
    Candidate start = Datapath.loosened(appraisal);
    Trials trials = new Trials(Benches.tools(1, 1), new SplittableRandom(1), false);
    Candidate now = start;
    for (Move move : Moves.ofStructure(true)) {
      Candidate next = trials.run(move, appraisal, now, Limit.ofRollouts(3000), any -> {});
      assertTrue(next.score() <= now.score());
      now = next;
    }
    assertTrue(now.score() < start.score());
    Datapath.assertRight(appraisal, now);
  }

  @ParameterizedTest
  @ValueSource(strings = {"ice40", "ecp5"})
  void aCopyOfAFlipFlopIsMergedAgainAndAConstantOneGoes(String family) {
    Appraisal appraisal = Datapath.of(family);
    Circuit start = Datapath.loosened(appraisal).circuit();
    int[] free =
        start
            .states()
            .filter(node -> start.register(node).state().freedom() == State.Freedom.FREE)
            .toArray();
    CircuitEdit edit = new CircuitEdit(start);
    Register first = start.register(free[0]);
    Register second = start.register(free[1]);
    Register third = start.register(free[2]);
    edit.set(
        free[1],
        first.with(
            second
                .state()
                .like(second.state().name(), first.state().initial(), State.Freedom.FREE)));
    edit.set(free[2], third.withEnable(Lit.FALSE).withReset(Lit.FALSE, third.state().initial()));
    Circuit given = edit.build().circuit();
    Circuit merged =
        Cleaning.merged(given, Benches.tools(1, 1), Limit.ofRollouts(Limit.NONE)).orElseThrow();
    assertEquals(
        Set.of(second.state().name(), third.state().name()),
        merged.definitions().stream().map(Definition::name).collect(Collectors.toSet()));
    assertTrue(
        MoveProof.admits(
            "clean",
            appraisal.given().pack(given),
            appraisal.given().pack(merged),
            Benches.tools(1, 1).judge()));
  }
}
