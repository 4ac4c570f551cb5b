package dev.canopy.internal.cli;

import dev.canopy.internal.report.Build;
import dev.canopy.internal.slurm.folder.FolderWorker;
import dev.canopy.internal.slurm.folder.RunFolder;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "worker",
    hidden = true,
    description = "Works for the driver of map --executor slurm; Slurm tasks call this.")
final class WorkerCommand implements Callable<Integer> {
  @Parameters(index = "0", paramLabel = "DIR")
  private Path folder;

  @Parameters(index = "1", paramLabel = "NAME")
  private String name;

  @Override
  public Integer call() throws IOException {
    new FolderWorker(new RunFolder(folder), name, Build.id()).run();
    return 0;
  }
}
