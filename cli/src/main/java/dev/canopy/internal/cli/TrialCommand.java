package dev.canopy.internal.cli;

import dev.canopy.internal.bench.ResultStore;
import dev.canopy.internal.bench.Trial;
import dev.canopy.internal.bench.TrialResult;
import dev.canopy.internal.bench.TrialRunner;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "trial",
    hidden = true,
    description = "Runs one trial of bench or tune; Slurm tasks call this.")
final class TrialCommand implements Callable<Integer> {
  @Parameters(index = "0", paramLabel = "TRIAL.json")
  private Path file;

  @Parameters(index = "1", paramLabel = "DIR")
  private Path folder;

  private final Session session;

  TrialCommand(Session session) {
    this.session = session;
  }

  @Override
  public Integer call() throws IOException {
    Trial trial = Trial.read(file);
    ResultStore store = new ResultStore(folder);
    Optional<TrialResult> result =
        new TrialRunner(CampaignOptions.canopy(), store, session.deferSignals()).run(trial);
    if (result.isEmpty()) {
      session.complain("the trial was stopped");
      return Main.FAILED;
    }
    store.put(trial, result.get());
    return 0;
  }
}
