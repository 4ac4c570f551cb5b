package dev.canopy.internal.cli;

import dev.canopy.Cancellation;
import dev.canopy.internal.bench.Campaign;
import dev.canopy.internal.bench.Executor;
import dev.canopy.internal.bench.LocalExecutor;
import dev.canopy.internal.bench.ResultStore;
import dev.canopy.internal.bench.Setup;
import dev.canopy.internal.bench.SlurmExecutor;
import dev.canopy.internal.bench.TrialRunner;
import dev.canopy.internal.netlist.io.Lease;
import dev.canopy.internal.slurm.SlurmOptions;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** What {@code bench} and {@code tune} share: where results go, and where trials run. */
final class CampaignOptions {
  enum Where {
    LOCAL,
    SLURM
  }

  interface Work {
    int run(Campaign campaign) throws IOException;
  }

  @Option(
      names = {"-o", "--out"},
      paramLabel = "DIR",
      description =
          "The folder for results (default canopy-bench or canopy-tune). Runs that this build has finished in it are not repeated.")
  private @Nullable Path out;

  @Option(
      names = "--circuits",
      paramLabel = "DIR",
      description = "The folder that the file's globs start from (default: the file's own).")
  @Nullable Path circuits;

  @Option(
      names = "--executor",
      paramLabel = "local|slurm",
      description = "Where to run (default local).")
  private Where executor = Where.LOCAL;

  @Option(
      names = "--reuse-other-builds",
      description =
          "Also uses stored runs that another build of Canopy made, instead of repeating them.")
  private boolean reuseOtherBuilds;

  @Option(
      names = {"-q", "--quiet"},
      description = "Prints no progress.")
  private boolean quiet;

  /** The command by which another process starts this Canopy. */
  static List<String> canopy() {
    String home = System.getProperty("canopy.home");
    if (home != null && File.separatorChar == '/') {
      return List.of(Path.of(home, "bin", "canopy").toString());
    }
    return List.of(
        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
        "-XX:+UseSerialGC",
        "-cp",
        System.getProperty("java.class.path"),
        Main.class.getName());
  }

  int run(Session session, Setup setup, String defaultFolder, Work work) throws IOException {
    SlurmOptions slurm = setup.slurm();
    ResultStore store = new ResultStore(out != null ? out : Path.of(defaultFolder));
    Consumer<String> log =
        quiet ? line -> {} : line -> session.err().println(line.replaceAll("\\p{Cc}", "?"));
    Cancellation cancellation = session.deferSignals();
    Executor where =
        executor == Where.SLURM
            ? new SlurmExecutor(canopy(), store, slurm, cancellation, log)
            : new LocalExecutor(new TrialRunner(canopy(), store, cancellation));
    Lease lock = store.lock();
    try (lock) {
      if (reuseOtherBuilds) {
        store.reuseOtherBuilds();
      }
      return work.run(new Campaign(store, where, cancellation, log));
    } catch (CancellationException e) {
      session.complain(
          "stopped; the same command goes on from the runs stored in " + store.folder());
      return 0;
    }
  }
}
