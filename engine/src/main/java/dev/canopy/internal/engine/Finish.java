package dev.canopy.internal.engine;

import dev.canopy.internal.config.Keys;
import dev.canopy.internal.logic.proof.Verification;
import dev.canopy.internal.run.Budget;
import dev.canopy.internal.run.Curve;
import dev.canopy.internal.run.Incumbent;
import dev.canopy.internal.run.Outcome;
import dev.canopy.internal.run.RunState;
import dev.canopy.internal.run.Solution;
import dev.canopy.internal.save.FrontFiles;
import dev.canopy.internal.save.ProofFolder;
import dev.canopy.internal.save.Saver;
import dev.canopy.internal.search.StopReason;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/** The end of a run: its last save, its proof if that is asked for, and its account. */
record Finish(RunState run, Incumbent incumbent, Saver saver, Optional<FrontFiles> front) {
  Outcome outcome(String circuit, StopReason reason) {
    Budget budget = run.budget();
    Solution best = incumbent.best();
    Solution start = incumbent.start();
    double effort = budget.effort();
    List<Outcome.FrontPoint> points = write(best);
    if (run.settings().isSet(Keys.PROOF)) {
      ProofFolder.write(
          Path.of(run.settings().text(Keys.PROOF)),
          run.design(),
          run.subject().aig().asLuts(),
          run.lineage().to(best.network()),
          best.network());
    }
    double seconds = budget.elapsed();
    List<Curve.Point> curve = incumbent.curve();
    Optional<Verification> verification = Optional.empty();
    if (run.settings().flag(Keys.VERIFY)) {
      incumbent.enter("verify");
      verification = Optional.of(saver.verify(best));
    }
    return new Outcome(
        circuit,
        saver.checked(best),
        run.settings(),
        run.withFlipFlops(
            best, best.target(run.target()).readout().figures(saver.checked(best), best.network())),
        new Outcome.Start(
            start.luts(),
            start.network().depth(),
            run.withFlipFlops(
                start, start.target(run.target()).readout().figures(start.network()))),
        incumbent.lowerBound(),
        budget.spent(),
        run.earlierRollouts(),
        effort,
        seconds,
        run.searchSeconds(),
        reason,
        curve,
        run.latency(),
        gains(),
        run.judge().tally(),
        verification,
        points,
        run.hooks().cluster().map(cluster -> cluster.account().statement()));
  }

  private List<Outcome.FrontPoint> write(Solution best) {
    incumbent.enter("write");
    try {
      saver.saveFinal(best, incumbent.cover());
      front.ifPresent(files -> files.front().add(best));
      return front.map(FrontFiles::save).orElse(List.of());
    } finally {
      if (run.budget().absorbInterrupt()) {
        Thread.currentThread().interrupt();
      }
    }
  }

  private List<Outcome.Gain> gains() {
    return run.ledger().entries().stream()
        .sorted(Comparator.comparing(entry -> !entry.name().equals(entry.stage())))
        .map(
            entry ->
                new Outcome.Gain(
                    entry.name(),
                    entry.stage(),
                    run.target().readout().inUsersUnits(entry.gain()),
                    entry.seconds(),
                    entry.attempts()))
        .toList();
  }
}
