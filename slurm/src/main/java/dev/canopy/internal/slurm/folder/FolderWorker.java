package dev.canopy.internal.slurm.folder;

import dev.canopy.internal.logic.rewrite.Structures;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.netlist.io.ByteWriter;
import dev.canopy.internal.restructure.remote.Job;
import dev.canopy.internal.targets.LutLibrary;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * A worker's side of the folder. It keeps nothing of the design from one job to the next, so it may
 * start and end at any time. The calling thread listens and beats the pulse; others do the jobs.
 */
public final class FolderWorker {
  private static final double LONGEST_POLL = 0.25;

  /**
   * For how long a new worker looks for the driver's pulse, which it may have caught half written.
   */
  private static final double FIRST_PATIENCE = 5;

  /** The seconds by which a tactic may overrun its longest time before it counts as hanging. */
  private static final double OVERRUN = 120;

  /** A job whose file is in the folder. */
  private static final class Held {
    final double came = Pause.now();
    volatile double due = Double.POSITIVE_INFINITY;
    volatile boolean withdrawn;
    volatile boolean done;
  }

  private final RunFolder folder;
  private final String name;
  private final String build;
  private final Map<Long, Held> held = new HashMap<>();
  private final Structures structures = new Structures();
  private final Pause pause = new Pause(LONGEST_POLL);
  private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();
  private long pulses;

  /** {@code name} is this worker's alone, and {@code build} that of its code. */
  public FolderWorker(RunFolder folder, String name, String build) {
    this.folder = folder;
    this.name = name;
    this.build = build;
  }

  /**
   * Works until the driver has ended or fallen silent, or this thread is interrupted.
   *
   * @throws BadInput if the driver is of another build
   */
  public void run() throws IOException {
    Message first =
        firstPulse().orElseThrow(() -> new IOException("there is no driver in " + folder.root()));
    Files.createDirectory(folder.desk(name));
    beat();
    if (!first.build.equals(build)) {
      throw new BadInput(
          "this worker is of build '"
              + build
              + "', and its driver of "
              + BadInput.quote(first.build));
    }
    Briefing briefing = Briefing.read(first.body);
    ExecutorService cores = Executors.newFixedThreadPool(briefing.cores());
    try {
      listen(briefing, first.number, cores);
    } finally {
      held.values().forEach(job -> job.withdrawn = true);
      cores.shutdownNow();
    }
  }

  private Optional<Message> firstPulse() {
    Optional<Message> pulse = Message.read(folder.pulse());
    for (double end = Pause.now() + FIRST_PATIENCE;
        pulse.isEmpty() && Pause.now() < end;
        pause.take()) {
      pulse = Message.read(folder.pulse());
    }
    return pulse;
  }

  private void listen(Briefing briefing, long firstCount, ExecutorService cores)
      throws IOException {
    Optional<LutLibrary.Fit> fit = briefing.fit();
    long count = firstCount;
    double heard = Pause.now();
    for (double nextBeat = 0; !Thread.currentThread().isInterrupted(); pause.take()) {
      check();
      try {
        if (Pause.now() >= nextBeat) {
          nextBeat = Pause.now() + briefing.pulseSeconds();
          long latest = Message.read(folder.pulse()).map(pulse -> pulse.number).orElse(count);
          heard = latest != count ? Pause.now() : heard;
          count = latest;
          if (Pause.now() - heard > briefing.patience()) {
            return;
          }
          beat();
        }
        takeJobs(cores, fit);
      } catch (IOException e) {
        // A file server that is away may come back within the driver's patience.
        if (Files.notExists(folder.desk(name))) {
          return;
        }
      }
    }
  }

  /** Ends this worker if a tactic has failed or hangs. */
  private void check() throws IOException {
    Throwable thrown = failure.get();
    if (thrown instanceof Error error) {
      throw error;
    }
    if (thrown != null) {
      throw new IllegalStateException("a tactic failed: " + thrown, thrown);
    }
    if (held.values().stream().anyMatch(job -> !job.done && Pause.now() > job.due)) {
      throw new IOException("a tactic hangs");
    }
  }

  private void beat() throws IOException {
    List<Long> open =
        held.entrySet().stream()
            .filter(entry -> !entry.getValue().done)
            .map(Map.Entry::getKey)
            .toList();
    ByteBuffer named = ByteBuffer.allocate(Long.BYTES * open.size());
    open.forEach(named::putLong);
    new Message(build, folder.name(), pulses++, named.array()).overwrite(folder.pulse(name));
  }

  private void takeJobs(ExecutorService cores, Optional<LutLibrary.Fit> fit) throws IOException {
    List<Long> listed = RunFolder.numbers(folder.desk(name));
    held.forEach((number, job) -> job.withdrawn = !listed.contains(number));
    held.values().removeIf(job -> job.withdrawn && job.done);
    for (long number : listed) {
      if (!held.containsKey(number)) {
        Held job = new Held();
        held.put(number, job);
        cores.execute(() -> work(number, job, fit));
      }
    }
  }

  private void work(long number, Held job, Optional<LutLibrary.Fit> fit) {
    try {
      byte[] answer =
          Message.read(folder.job(name, number))
              .filter(message -> message.run.equals(folder.name()) && message.number == number)
              .map(message -> answer(Job.read(message.body, structures, fit), job))
              .orElse(new byte[0]);
      if (!job.withdrawn) {
        new Message(build, folder.name(), number, answer).post(folder.answer(number));
      }
    } catch (IOException e) {
      // The pulse stops naming the job, and so the driver gives it up.
    } catch (RuntimeException | Error thrown) {
      failure.compareAndSet(null, thrown);
    } finally {
      job.done = true;
      pause.hurry();
    }
  }

  private static byte[] answer(Job job, Held state) {
    double queued = Pause.now() - state.came;
    state.due = Pause.now() + job.terms().longest() + OVERRUN;
    ByteWriter out = new ByteWriter();
    out.bytes(job.run(queued, () -> state.withdrawn));
    out.real(queued);
    return out.toBytes();
  }
}
