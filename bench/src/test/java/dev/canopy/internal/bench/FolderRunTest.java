package dev.canopy.internal.bench;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.config.Settings;
import dev.canopy.internal.engine.Driver;
import dev.canopy.internal.netlist.Circuits;
import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.Environment;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.format.DesignReader;
import dev.canopy.internal.netlist.format.ReadOptions;
import dev.canopy.internal.report.Build;
import dev.canopy.internal.restructure.remote.Account;
import dev.canopy.internal.run.Hooks;
import dev.canopy.internal.run.Outcome;
import dev.canopy.internal.slurm.folder.Briefing;
import dev.canopy.internal.slurm.folder.FolderCluster;
import dev.canopy.internal.slurm.folder.FolderWorker;
import dev.canopy.internal.slurm.folder.Launcher;
import dev.canopy.internal.slurm.folder.Roster;
import dev.canopy.internal.slurm.folder.RunFolder;
import dev.canopy.internal.targets.BlockFile;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Whole runs through a folder, with a thread in the place of a Slurm task. */
class FolderRunTest {
  @TempDir Path scratch;

  private static final class OneThread implements Launcher {
    private FutureTask<Boolean> worker = new FutureTask<>(() -> true);

    @Override
    public void start(RunFolder folder, Roster roster) {
      worker =
          new FutureTask<>(
              () -> {
                new FolderWorker(folder, "a", Build.id()).run();
                return true;
              });
      new Thread(worker).start();
      while (roster.up() == 0 && !worker.isDone()) {
        LockSupport.parkNanos(1_000_000);
      }
    }

    @Override
    public void stop() {}

    @Override
    public void await() {}
  }

  /** Under a block a worker needs its description, and under a library the delays of its pins. */
  @ParameterizedTest
  @CsvSource({"block, xc4000, 9", "lutLibrary, configs/libraries/fast-pin.lut, 4"})
  void aWorkerOfTwoCoresKeepsToTheTarget(String key, String value, int widest)
      throws InterruptedException, ExecutionException {
    Design design =
        DesignReader.read(
            Environment.root().resolve("examples/accumulator.bench"), ReadOptions.STRICT);
    boolean block = key.equals("block");
    Settings settings =
        Settings.DEFAULTS
            .with(key, block ? value : Environment.root().resolve(value))
            .with("threads", 1)
            .with("objective", "area")
            .with("stop.rollouts", 20_000);
    Path output = scratch.resolve("out.blif");
    OneThread launcher = new OneThread();
    Briefing briefing = new Briefing(2, 20, block ? BlockFile.text(value).content() : "");
    Outcome outcome;
    try (FolderCluster cluster =
        new FolderCluster(RunFolder.create(scratch, Optional.empty()), 1, briefing, launcher)) {
      outcome =
          Driver.map(
              "accumulator",
              design,
              settings,
              Hooks.none().withOutput(output).withCluster(cluster),
              System.nanoTime());
    }
    assertTrue(launcher.worker.get());
    LutNetwork logic = outcome.mapped().logic();
    Circuits.assertEquivalent(design.logic(), logic);
    assertTrue(logic.widest() <= widest);
    assertEquals(outcome.figures().get("area"), Count.of(output, settings).figures().get("area"));
    Account.Worker worker = outcome.cluster().orElseThrow().workers().get(0);
    assertTrue(worker.answers() > 0 && worker.lost() + worker.refused() == 0, worker.toString());
  }
}
