package dev.canopy.internal.cli;

import dev.canopy.internal.bench.suite.Submission;
import dev.canopy.internal.bench.suite.Suite;
import dev.canopy.internal.bench.suite.SuiteReport;
import dev.canopy.internal.bench.suite.SuiteResults;
import dev.canopy.internal.netlist.io.AtomicFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Year;
import java.time.ZoneOffset;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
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

  @Option(
      names = "--records",
      description =
          "Also writes each netlist of Canopy's that beats one of the suite's records, with its proof, to best_results in the folder for results.")
  private boolean records;

  @Mixin private CampaignOptions options = new CampaignOptions();

  private final Session session;

  BenchCommand(Session session) {
    this.session = session;
  }

  @Override
  public Integer call() throws IOException {
    Suite given =
        Files.isDirectory(path) ? Suite.ofFolder(path) : Suite.read(path, options.circuits);
    Suite suite = records ? given.keepingProofs() : given;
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
          if (records) {
            Path best = campaign.folder().resolve("best_results");
            int count = Submission.write(results, best, Year.now(ZoneOffset.UTC));
            session
                .out()
                .println(
                    count == 0
                        ? "No record is beaten."
                        : "Records beaten: " + count + ", in " + best);
          }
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
