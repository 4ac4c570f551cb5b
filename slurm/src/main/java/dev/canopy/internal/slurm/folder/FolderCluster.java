package dev.canopy.internal.slurm.folder;

import static java.util.Objects.requireNonNull;

import dev.canopy.internal.netlist.Parallel;
import dev.canopy.internal.netlist.document.Durations;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.netlist.io.ByteReader;
import dev.canopy.internal.report.Build;
import dev.canopy.internal.restructure.remote.Account;
import dev.canopy.internal.restructure.remote.Cluster;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/**
 * The driver's side of the folder. Callers write their own jobs and read their own answers. One
 * thread beats the pulse, listens to the workers' and wakes the callers.
 *
 * <p>A job lives for as long as its worker's pulse names it. That one rule covers a worker that
 * dies or hangs, and a file that is lost.
 */
public final class FolderCluster implements Cluster, AutoCloseable {
  private static final long WAIT_NANOS = 200_000_000;
  private static final double LONGEST_POLL = 0.02;

  /** A job that is out. */
  private static final class Call {
    final String worker;
    final Thread caller = Thread.currentThread();
    volatile double lastNamed = Pause.now();
    volatile boolean answered;
    volatile boolean lost;

    Call(String worker) {
      this.worker = worker;
    }
  }

  /** A worker's latest pulse, and when it was first seen. */
  private record Beat(long count, double seen) {}

  private final RunFolder folder;
  private final int tasks;
  private final Briefing briefing;
  private final Launcher launcher;
  private final Account account;
  private final Roster roster;
  private final Map<Long, Call> calls = new ConcurrentHashMap<>();
  private final Map<String, Beat> beats = new HashMap<>();
  private final AtomicLong numbers = new AtomicLong();
  private final Pause pause = new Pause(LONGEST_POLL);
  private final Thread listener = new Thread(this::listen, "canopy-folder");
  private volatile boolean stopped;
  private long pulses;

  /** Takes over the folder, and deletes it when it is closed. */
  public FolderCluster(RunFolder folder, int tasks, Briefing briefing, Launcher launcher) {
    this.folder = folder;
    this.tasks = tasks;
    this.briefing = briefing;
    this.launcher = launcher;
    account = new Account(tasks);
    roster = new Roster(tasks, account);
  }

  @Override
  public void start(Consumer<String> warnings) {
    roster.warnThrough(warnings);
    try {
      beat();
      listener.setDaemon(true);
      listener.start();
      launcher.start(folder, roster);
    } catch (IOException e) {
      throw new UncheckedIOException(e.getMessage(), e);
    }
  }

  @Override
  public void stop() {
    stopped = true;
    LockSupport.unpark(listener);
    launcher.stop();
  }

  @Override
  public void close() {
    stop();
    Parallel.join(listener);
    launcher.await();
    if (!folder.delete()) {
      roster.warn("cannot delete " + folder.root() + ", which is no longer needed");
    }
  }

  @Override
  public int cores() {
    return tasks * briefing.cores();
  }

  @Override
  public int coresUp() {
    return roster.up() * briefing.cores();
  }

  @Override
  public boolean isUp(int core) {
    return roster.at(core / briefing.cores()).isPresent();
  }

  @Override
  public void refuse(String worker, String cause) {
    roster.refuse(worker, cause);
  }

  @Override
  public Account account() {
    return account;
  }

  @Override
  public Optional<Delivery> call(int core, byte[] job, BooleanSupplier abandon) {
    int place = core / briefing.cores();
    String worker = roster.at(place).orElse(null);
    if (worker == null) {
      return Optional.empty();
    }
    long number = numbers.incrementAndGet();
    Call call = new Call(worker);
    calls.put(number, call);
    try {
      new Message(Build.id(), folder.name(), number, job).post(folder.job(worker, number));
      pause.hurry();
      while (!call.answered && !abandon.getAsBoolean()) {
        if (call.lost || !roster.at(place).equals(Optional.of(worker))) {
          account.lost(worker);
          return Optional.empty();
        }
        LockSupport.parkNanos(WAIT_NANOS);
      }
      return call.answered ? open(worker, number) : Optional.empty();
    } catch (IOException e) {
      roster.dismiss(worker, "cannot be written to (" + BadInput.reason(e) + ")");
      return Optional.empty();
    } finally {
      // A worker drops a job whose file has gone.
      RunFolder.remove(folder.job(worker, number));
      RunFolder.remove(folder.answer(number));
      calls.remove(number);
    }
  }

  private Optional<Delivery> open(String worker, long number) {
    Message message = Message.read(folder.answer(number)).orElse(null);
    if (message == null) {
      roster.refuse(worker, "an answer is damaged");
    } else if (!message.build.equals(Build.id())
        || !message.run.equals(folder.name())
        || message.number != number) {
      roster.refuse(worker, "an answer is stale");
    } else if (message.body.length == 0) {
      roster.refuse(worker, "a job reached it damaged");
    } else {
      roster.answered(worker);
      ByteReader in = new ByteReader(message.body);
      return Optional.of(new Delivery(worker, new ByteReader(in.bytes()), in.real()));
    }
    return Optional.empty();
  }

  private void listen() {
    double nextBeat = 0;
    double nextLook = 0;
    boolean failing = false;
    while (!stopped) {
      double before = Account.threadSeconds();
      try {
        collectAnswers();
        if (Pause.now() >= nextBeat) {
          nextBeat = Pause.now() + briefing.pulseSeconds();
          beat();
          checkPulses();
        }
        if (Pause.now() >= nextLook && roster.up() < tasks) {
          nextLook = Pause.now() + briefing.pulseSeconds() / 5;
          admitNewcomers();
        }
        failing = false;
      } catch (IOException e) {
        if (!failing) {
          roster.warn("cannot use " + folder.root() + ": " + BadInput.reason(e));
        }
        failing = true;
        roster.present().stream()
            .filter(this::isSilent)
            .forEach(worker -> roster.dismiss(worker, "cannot be reached"));
      }
      account.listened(Account.threadSeconds() - before);
      pause.take();
    }
    RunFolder.remove(folder.pulse());
  }

  private void beat() throws IOException {
    new Message(Build.id(), folder.name(), pulses++, briefing.toBytes()).overwrite(folder.pulse());
  }

  private void collectAnswers() throws IOException {
    for (long number : calls.isEmpty() ? List.<Long>of() : RunFolder.numbers(folder.answers())) {
      Call call = calls.get(number);
      if (call == null) {
        RunFolder.remove(folder.answer(number));
      } else if (!call.answered) {
        call.answered = true;
        LockSupport.unpark(call.caller);
      }
    }
  }

  private void admitNewcomers() throws IOException {
    for (String worker : RunFolder.names(folder.workers())) {
      if (!roster.knows(worker)) {
        Message.read(folder.pulse(worker))
            .ifPresent(
                pulse -> {
                  beats.put(worker, new Beat(pulse.number, Pause.now()));
                  if (pulse.build.equals(Build.id())) {
                    roster.admit(worker);
                  } else {
                    roster.refuseBuild(worker, pulse.build);
                  }
                });
      }
    }
  }

  /** Only this machine's clock is read, since those of a cluster may disagree. */
  private void checkPulses() {
    for (String worker : roster.present()) {
      Message.read(folder.pulse(worker))
          .filter(pulse -> pulse.number != requireNonNull(beats.get(worker)).count())
          .ifPresent(pulse -> hear(worker, pulse));
      if (isSilent(worker)) {
        roster.dismiss(worker, "has been silent for " + Durations.format(briefing.patience()));
      }
    }
    for (Call call : calls.values()) {
      call.lost = Pause.now() - call.lastNamed > briefing.patience();
    }
  }

  private void hear(String worker, Message pulse) {
    beats.put(worker, new Beat(pulse.number, Pause.now()));
    for (ByteBuffer named = ByteBuffer.wrap(pulse.body); named.remaining() >= Long.BYTES; ) {
      Call call = calls.get(named.getLong());
      if (call != null && call.worker.equals(worker)) {
        call.lastNamed = Pause.now();
      }
    }
  }

  private boolean isSilent(String worker) {
    return Pause.now() - requireNonNull(beats.get(worker)).seen() > briefing.patience();
  }
}
