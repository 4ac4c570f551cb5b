package dev.canopy.internal.cli;

import dev.canopy.internal.bench.tune.Space;
import dev.canopy.internal.bench.tune.TuneReport;
import dev.canopy.internal.bench.tune.Tuner;
import dev.canopy.internal.netlist.io.AtomicFile;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "tune",
    description = "Searches for better settings, and writes best.yaml and a page.")
final class TuneCommand implements Callable<Integer> {
  @Parameters(
      paramLabel = "SPACE.yaml",
      description = "The keys to vary, the circuits and the budget.")
  private Path path;

  @Option(names = "--dry-run", description = "Only says how long it would take.")
  private boolean dryRun;

  @Mixin private CampaignOptions options = new CampaignOptions();

  private final Session session;

  TuneCommand(Session session) {
    this.session = session;
  }

  @Override
  public Integer call() throws IOException {
    Space space = new Space(path, options.circuits);
    if (dryRun) {
      session.out().println(Tuner.plan(space));
      return 0;
    }
    return options.run(
        session,
        space.setup(),
        "canopy-tune",
        campaign -> {
          AtomicFile.checkTargets(
              List.of(path.toString()), List.of(campaign.folder().resolve("best.yaml")));
          campaign.say(Tuner.plan(space));
          Tuner.Findings findings = Tuner.run(space, campaign);
          session.out().print(TuneReport.write(findings, campaign.folder()));
          campaign.say("wrote best.yaml and report.html in " + campaign.folder());
          if (findings.failures() > 0) {
            session.complain(findings.failures() + " run(s) failed");
          }
          return findings.failures() == 0 ? 0 : Main.FAILED;
        });
  }
}
