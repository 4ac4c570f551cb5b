package dev.canopy.internal.bench;

import dev.canopy.Cancellation;
import dev.canopy.internal.netlist.format.DesignReader;
import dev.canopy.internal.netlist.io.AtomicFile;
import dev.canopy.internal.slurm.Intake;
import dev.canopy.internal.slurm.JobScript;
import dev.canopy.internal.slurm.SlurmClient;
import dev.canopy.internal.slurm.SlurmClient.Listed;
import dev.canopy.internal.slurm.SlurmOptions;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Runs trials as job arrays over a folder that the nodes share. For one thread.
 *
 * <p>Each array has a random name, and a list of its trials that is written before it is submitted.
 * So a later process finds the same jobs again, and only those are ever cancelled.
 */
public final class SlurmExecutor implements Executor {
  private static final String LIST = ".tasks";

  /** Slurm is given up on after this many polls in a row at which it has taken and run nothing. */
  private static final int MOST_SILENT_POLLS = 30;

  /**
   * NFS remembers for up to a minute that a file is missing, so a task that ended well gets longer.
   */
  private static final double GRACE_SECONDS = 90;

  /** The ends that the same limits would bring about again, and the key that sets each limit. */
  private static final Map<String, String> LIMITS =
      Map.of("TIMEOUT", "time", "OUT_OF_MEMORY", "memory");

  /** What is known of one trial's tasks. */
  private static final class Tries {
    int count;

    /** The latest task, as its array's name, a dot and its index; empty if the trial needs one. */
    String task = "";

    OptionalLong missedSince = OptionalLong.empty();
  }

  private final List<String> canopy;
  private final ResultStore store;
  private final SlurmOptions options;
  private final Cancellation cancellation;
  private final Consumer<String> log;
  private final Path folder;
  private final Intake intake = new Intake();
  private final Map<String, Tries> tries = new HashMap<>();
  private int refusals;
  private boolean saidWhy;

  /** {@code canopy} is the command that starts Canopy on a node. */
  public SlurmExecutor(
      List<String> canopy,
      ResultStore store,
      SlurmOptions options,
      Cancellation cancellation,
      Consumer<String> log) {
    this.canopy = canopy;
    this.store = store;
    this.options = options;
    this.cancellation = cancellation;
    this.log = log;
    folder = store.folder().resolve("slurm");
  }

  @Override
  public void run(List<Trial> trials, Consumer<Trial> finished) throws IOException {
    if (trials.isEmpty()) {
      return;
    }
    Files.createDirectories(folder);
    tries.clear();
    List<Trial> open = new ArrayList<>(trials);
    while (!open.isEmpty() && !cancellation.isCancelled()) {
      // Ask first: a task that has left the queue by now has written its result by now.
      Map<String, Listed> listed = listed();
      Map<String, String> active = activeTrials(listed);
      store.refresh();
      List<Trial> unsubmitted = new ArrayList<>();
      for (Trial trial : List.copyOf(open)) {
        if (store.find(trial).isEmpty() && needsTask(trial, active.get(trial.id()), listed)) {
          unsubmitted.add(trial);
        } else if (store.find(trial).isPresent()) {
          open.remove(trial);
          finished.accept(trial);
        }
      }
      offer(unsubmitted, !active.isEmpty());
      pause(open.isEmpty() ? 0 : options.pollSeconds());
    }
    for (String name : cancellation.isCancelled() ? arrays().keySet() : Set.<String>of()) {
      SlurmClient.cancel(name);
    }
  }

  private Tries triesOf(Trial trial) {
    return tries.computeIfAbsent(trial.id(), id -> new Tries());
  }

  /** For a trial without a result. One that is to have no more tasks gets its failure stored. */
  private boolean needsTask(Trial trial, @Nullable String active, Map<String, Listed> listed)
      throws IOException {
    Tries own = triesOf(trial);
    if (active != null && !active.equals(own.task)) {
      begin(trial, active);
    }
    if (active != null || own.task.isEmpty() || cancellation.isCancelled()) {
      return active == null;
    }
    String state = Optional.ofNullable(listed.get(own.task)).map(Listed::state).orElse("UNKNOWN");
    own.missedSince = OptionalLong.of(own.missedSince.orElseGet(System::nanoTime));
    Path words = folder.resolve(own.task + ".log");
    // Slurm does not list a task that was cancelled before it started, and that has no log.
    if ((state.equals("COMPLETED") || (state.equals("UNKNOWN") && Files.exists(words)))
        && (System.nanoTime() - own.missedSince.getAsLong()) / 1e9 < GRACE_SECONDS) {
      return false;
    }
    String limit = LIMITS.get(state);
    if (limit == null && own.count <= options.retries()) {
      own.task = "";
      return true;
    }
    store.putIfAbsent(
        trial,
        TrialResult.failed(
            (limit == null
                    ? "its Slurm task ended "
                        + own.count
                        + " time(s) without a result, last as "
                        + state
                    : "Slurm ended its task as " + state + "; raise slurm." + limit)
                + "; see "
                + words));
    return false;
  }

  private void begin(Trial trial, String task) {
    Tries own = triesOf(trial);
    own.count++;
    own.task = task;
    own.missedSince = OptionalLong.empty();
  }

  /** The arrays that were ever submitted from this folder, with their trials. */
  private Map<String, List<String>> arrays() throws IOException {
    Map<String, List<String>> arrays = new TreeMap<>();
    try (DirectoryStream<Path> lists = Files.newDirectoryStream(folder, "canopy-*" + LIST)) {
      for (Path list : lists) {
        arrays.put(DesignReader.stem(list.toString()), Files.readAllLines(list));
      }
    }
    return arrays;
  }

  /** The task of each trial that is waiting or running. */
  private Map<String, String> activeTrials(Map<String, Listed> listed) throws IOException {
    Map<String, String> active = new HashMap<>();
    arrays()
        .forEach(
            (name, ids) -> {
              for (int index = 0; index < ids.size(); index++) {
                Listed task = listed.get(name + "." + index);
                if (task != null && !task.hasEnded()) {
                  active.put(ids.get(index), name + "." + index);
                }
              }
            });
    return active;
  }

  private Map<String, Listed> listed() throws IOException {
    for (int silent = 1; ; silent++) {
      try {
        return SlurmClient.tasks().stream()
            .collect(
                Collectors.toMap(
                    task -> task.name() + "." + task.index(),
                    task -> task,
                    (first, second) -> first));
      } catch (IOException e) {
        // A missing tool stays missing. Ctrl-C reaches squeue too; the jobs must still be
        // cancelled.
        if (e.getCause() != null) {
          throw e;
        }
        pause(options.pollSeconds());
        if (cancellation.isCancelled()) {
          return Map.of();
        }
        if (silent == MOST_SILENT_POLLS) {
          throw new IOException(
              e.getMessage() + "; the jobs go on, and the same command reattaches to them", e);
        }
      }
    }
  }

  private void offer(List<Trial> trials, boolean othersActive) throws IOException {
    try {
      intake.offer(
          trials.size(),
          (from, tasks) -> submit(trials.subList(from, from + tasks)),
          cancellation::isCancelled);
    } catch (SlurmClient.Busy e) {
      refusals = othersActive ? 0 : refusals + 1;
      if (refusals == MOST_SILENT_POLLS) {
        throw new IOException(
            e.getMessage() + "; the same command goes on from the stored runs", e);
      }
      if (!saidWhy) {
        log.accept(e.getMessage() + "; the other tasks wait");
      }
      saidWhy = true;
    } catch (IOException e) {
      pause(0.2);
      if (!cancellation.isCancelled()) {
        throw e;
      }
    }
  }

  private void submit(List<Trial> batch) throws IOException {
    String name = "canopy-" + UUID.randomUUID();
    for (Trial trial : batch) {
      AtomicFile.write(folder.resolve(trial.id() + ".json"), trial.toJson());
    }
    Path list = folder.resolve(name + LIST);
    AtomicFile.write(
        list, batch.stream().map(trial -> trial.id() + "\n").collect(Collectors.joining()));
    Path script = folder.resolve(name + ".sh");
    AtomicFile.write(
        script,
        JobScript.of(
            folder,
            canopy,
            options,
            "id=$(sed -n \"$((SLURM_ARRAY_TASK_ID + 1))p\" " + name + LIST + ")",
            "trial \"$id.json\" .. >>" + name + ".$SLURM_ARRAY_TASK_ID.log 2>&1"));
    try {
      SlurmClient.submit(name, batch.size(), script, name + ".%a.log", options.arguments());
    } catch (SlurmClient.Busy e) {
      if (e.refused) {
        Files.delete(list);
        Files.delete(script);
      }
      throw e;
    }
    IntStream.range(0, batch.size()).forEach(index -> begin(batch.get(index), name + "." + index));
    refusals = 0;
    log.accept("submitted " + batch.size() + " task(s) as " + name);
  }

  private void pause(double seconds) {
    long started = System.nanoTime();
    while (!cancellation.isCancelled() && (System.nanoTime() - started) / 1e9 < seconds) {
      LockSupport.parkNanos(50_000_000);
    }
  }
}
