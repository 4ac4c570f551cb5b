package dev.canopy.internal.cli;

import dev.canopy.internal.bench.suite.Suite;
import dev.canopy.internal.bench.suite.SuiteReport;
import dev.canopy.internal.bench.suite.SuiteResults;
import dev.canopy.internal.netlist.io.AtomicFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
    name = "bench",
    description =
        "Compares mappers on a suite of circuits, and writes a table, CSV, JSON and a page.")
final class BenchCommand implements Callable<Integer> {
  @Parameters(
      paramLabel = "SUITE.yaml|DIR",
      description =
          "A suite, or a folder of circuits on which to compare the search with DAOmap (a reimplementation).")
  private Path path;

  @Mixin private CampaignOptions options = new CampaignOptions();

  private final Session session;

  BenchCommand(Session session) {
    this.session = session;
  }

  @Override
  public Integer call() throws IOException {
    Suite suite =
        Files.isDirectory(path) ? Suite.ofFolder(path) : Suite.read(path, options.circuits);
    return options.run(
        session,
        suite.setup(),
        "canopy-bench",
        campaign -> {
          AtomicFile.checkTargets(
              List.of(path.toString()), List.of(campaign.folder().resolve("results.json")));
          SuiteResults results = suite.run(campaign);
          SuiteReport.write(results, campaign.folder());
          session.out().print(results.text());
          campaign.say("report: " + campaign.folder().resolve("report.html"));
          results
              .failures()
              .forEach(
                  run ->
                      session.complain(
                          run.circuit().name()
                              + ", "
                              + run.entry().label()
                              + " failed: "
                              + run.result().failure()));
          return results.failures().isEmpty() ? 0 : Main.FAILED;
        });
  }
}
