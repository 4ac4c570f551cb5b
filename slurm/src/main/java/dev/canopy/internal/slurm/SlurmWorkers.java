package dev.canopy.internal.slurm;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.canopy.Cancellation;
import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.config.SlurmKeys;
import dev.canopy.internal.netlist.Parallel;
import dev.canopy.internal.netlist.io.AtomicFile;
import dev.canopy.internal.slurm.SlurmClient.Listed;
import dev.canopy.internal.slurm.folder.Briefing;
import dev.canopy.internal.slurm.folder.FolderCluster;
import dev.canopy.internal.slurm.folder.Launcher;
import dev.canopy.internal.slurm.folder.Roster;
import dev.canopy.internal.slurm.folder.RunFolder;
import dev.canopy.internal.targets.BlockFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a number of workers in Slurm's queue. All their arrays bear the run's name, by which they
 * are found and cancelled. After the first submission, one thread of its own makes every call.
 */
public final class SlurmWorkers implements Launcher {
  private static final String SCRIPT = "worker.sh";
  private static final long NAP_NANOS = 100_000_000;

  /** What a task may outlast the run's own time by. */
  private static final double SPARE_SECONDS = 120;

  /** A partition with a shorter limit than the run may still start workers for this long. */
  private static final double SHORTEST_SECONDS = 900;

  private final List<String> canopy;
  private final SlurmOptions options;
  private final int tasks;
  private final Cancellation cancellation;
  private final Intake intake = new Intake();

  /** The tasks that were submitted or seen, and have not been seen to end. */
  private final Set<String> open = new HashSet<>();

  private final Set<String> dismissed = new HashSet<>();
  private int wanted;
  private int barren;
  private String lastFault = "";
  private @Nullable Thread keeper;
  private volatile boolean stopped;

  private SlurmWorkers(
      List<String> canopy, SlurmOptions options, int tasks, Cancellation cancellation) {
    this.canopy = canopy;
    this.options = options;
    this.tasks = tasks;
    this.cancellation = cancellation;
    wanted = tasks;
  }

  /**
   * The cluster for one run, which is asked for its workers when it is started.
   *
   * @param canopy the command that starts Canopy on a node
   * @param output the run's, if that is a file
   */
  public static FolderCluster cluster(
      List<String> canopy, Settings given, Optional<Path> output, Cancellation cancellation) {
    Settings settings = given.resolved();
    SlurmOptions options = SlurmOptions.of(settings);
    if (!settings.isSet(SlurmKeys.TIME) && settings.isSet(Keys.TIME)) {
      double seconds = settings.seconds(Keys.TIME) + SPARE_SECONDS;
      options =
          options.with(
              "--time=" + SlurmOptions.minutes(seconds),
              "--time-min=" + SlurmOptions.minutes(Math.min(seconds, SHORTEST_SECONDS)));
    }
    Briefing briefing =
        new Briefing(
            options.cores(),
            settings.seconds(SlurmKeys.PATIENCE),
            settings.isSet(Keys.BLOCK) ? BlockFile.text(settings.text(Keys.BLOCK)).content() : "");
    Path parent =
        settings.isSet(SlurmKeys.FOLDER)
            ? Path.of(settings.text(SlurmKeys.FOLDER))
            : output.map(file -> file.toAbsolutePath().getParent()).orElse(Path.of(""));
    int tasks = settings.integer(SlurmKeys.TASKS);
    return new FolderCluster(
        RunFolder.create(parent, output),
        tasks,
        briefing,
        new SlurmWorkers(canopy, options, tasks, cancellation));
  }

  @Override
  public void start(RunFolder folder, Roster roster) throws IOException {
    AtomicFile.write(
        folder.root().resolve(SCRIPT),
        JobScript.of(
            folder.root(),
            canopy,
            options,
            "name=${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID",
            "worker \"$(pwd)\" \"$name\" >>\"$name.log\" 2>&1"));
    try {
      for (RunFolder killed : folder.predecessors()) {
        SlurmClient.cancel(killed.name());
        killed.delete();
      }
      submit(folder);
    } catch (SlurmClient.Busy e) {
      complain(roster, e);
    } catch (IOException e) {
      // Ctrl-C reaches sbatch too, a moment before the run hears of it.
      LockSupport.parkNanos(2 * NAP_NANOS);
      if (open.isEmpty() && !cancellation.isCancelled()) {
        throw e;
      }
    }
    Thread thread = new Thread(() -> keep(folder, roster), "canopy-slurm");
    thread.setDaemon(true);
    thread.start();
    keeper = thread;
  }

  @Override
  public void stop() {
    stopped = true;
    LockSupport.unpark(keeper);
  }

  @Override
  public void await() {
    Optional.ofNullable(keeper).ifPresent(Parallel::join);
  }

  private void submit(RunFolder folder) throws IOException {
    intake.offer(
        wanted - open.size(),
        (from, count) -> {
          String job =
              SlurmClient.submit(
                  folder.name(),
                  count,
                  folder.root().resolve(SCRIPT),
                  "%A_%a.log",
                  options.arguments());
          IntStream.range(0, count).forEach(index -> open.add(job + "_" + index));
        },
        () -> stopped || cancellation.isCancelled());
  }

  private void keep(RunFolder folder, Roster roster) {
    for (long looked = System.nanoTime(); !stopped; LockSupport.parkNanos(NAP_NANOS)) {
      try {
        for (String worker : roster.takeDismissed()) {
          if (open.contains(worker) && dismissed.add(worker)) {
            SlurmClient.cancelTask(worker);
          }
        }
        if ((System.nanoTime() - looked) / 1e9 >= options.pollSeconds()
            && !cancellation.isCancelled()) {
          looked = System.nanoTime();
          look(folder, roster);
          submit(folder);
        }
      } catch (IOException e) {
        complain(roster, e);
      }
    }
    try {
      SlurmClient.cancel(folder.name());
    } catch (IOException e) {
      roster.warn(e.getMessage() + "; the workers end by themselves");
    }
  }

  private void complain(Roster roster, IOException fault) {
    String message = String.valueOf(fault.getMessage());
    if (!message.equals(lastFault) && !cancellation.isCancelled()) {
      roster.warn(message + "; the run goes on with the workers that it has, and asks again");
    }
    lastFault = message;
  }

  private void look(RunFolder folder, Roster roster) throws IOException {
    Map<String, Listed> listed = new HashMap<>();
    SlurmClient.tasks().stream()
        .filter(task -> task.name().equals(folder.name()))
        .forEach(task -> listed.put(task.job() + "_" + task.index(), task));
    // These include an array that was taken although sbatch timed out.
    listed.entrySet().stream()
        .filter(task -> !task.getValue().hasEnded())
        .forEach(task -> open.add(task.getKey()));
    for (String worker : List.copyOf(open)) {
      Listed task = listed.get(worker);
      if (task == null || task.hasEnded()) {
        open.remove(worker);
        ended(worker, task == null ? "UNKNOWN" : task.state(), folder, roster);
      }
    }
  }

  private void ended(String worker, String state, RunFolder folder, Roster roster) {
    Roster.Standing standing = roster.ended(worker);
    boolean starved = state.equals("OUT_OF_MEMORY");
    boolean replaced =
        !starved
            && switch (standing) {
              case USEFUL -> options.retries() > 0;
              case BARREN -> barren++ < options.retries() * tasks;
              case FOREIGN -> false;
            };
    wanted -= replaced ? 0 : 1;
    boolean usual = replaced && standing == Roster.Standing.USEFUL && state.equals("TIMEOUT");
    if (!usual && !dismissed.remove(worker)) {
      roster.warn(
          "worker "
              + worker
              + " ended as "
              + state
              + lastWords(folder.root().resolve(worker + ".log"))
              + (starved
                  ? "; raise slurm.memory"
                  : replaced ? "; another takes its place" : "; it is not replaced"));
    }
  }

  /** The last line of a log that is not part of a stack trace. */
  private static String lastWords(Path log) {
    try {
      return new String(Files.readAllBytes(log), UTF_8)
          .lines()
          .filter(line -> !line.isBlank() && !line.startsWith("\t"))
          .reduce("", (earlier, later) -> " (" + later.replaceAll("\\p{Cc}", "?") + ")");
    } catch (IOException e) {
      return "";
    }
  }
}
