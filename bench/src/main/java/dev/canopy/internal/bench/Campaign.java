package dev.canopy.internal.bench;

import dev.canopy.Cancellation;
import dev.canopy.internal.netlist.document.Durations;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;

/** Gets results for trials: from the store where it has them, and from the executor otherwise. */
public final class Campaign {
  private final ResultStore store;
  private final Executor executor;
  private final Cancellation cancellation;
  private final Consumer<String> log;
  private final Set<String> attempted = new HashSet<>();

  public Campaign(
      ResultStore store, Executor executor, Cancellation cancellation, Consumer<String> log) {
    this.store = store;
    this.executor = executor;
    this.cancellation = cancellation;
    this.log = log;
  }

  public Path folder() {
    return store.folder();
  }

  public void say(String line) {
    log.accept(line);
  }

  /** The trials that have yet to run. One that failed in an earlier campaign is tried again. */
  public List<Trial> pending(Collection<Trial> trials) {
    Map<String, Trial> pending = new LinkedHashMap<>();
    trials.stream()
        .filter(
            trial ->
                !attempted.contains(trial.id())
                    && store.find(trial).filter(TrialResult::isOk).isEmpty())
        .forEach(trial -> pending.putIfAbsent(trial.id(), trial));
    return List.copyOf(pending.values());
  }

  /**
   * Runs what is pending; {@code labels} say what each trial is.
   *
   * @throws CancellationException if the campaign was cancelled; finished trials stay in the store
   */
  public void run(Map<Trial, String> labels) throws IOException {
    List<Trial> pending = pending(labels.keySet());
    for (Trial trial : pending) {
      store.forget(trial);
      attempted.add(trial.id());
    }
    AtomicInteger done = new AtomicInteger();
    executor.run(
        pending,
        trial -> {
          TrialResult result = result(trial);
          String outcome =
              result.isOk()
                  ? result.luts()
                      + " LUTs, depth "
                      + result.depth()
                      + ", "
                      + Durations.format(result.seconds())
                  : "FAILED: " + result.failure();
          log.accept(
              "["
                  + done.incrementAndGet()
                  + "/"
                  + pending.size()
                  + "] "
                  + labels.get(trial)
                  + ": "
                  + outcome);
        });
    if (cancellation.isCancelled()) {
      throw new CancellationException();
    }
  }

  public TrialResult result(Trial trial) {
    return store.find(trial).orElseThrow();
  }

  /** The netlist of a trial that keeps it, if its {@link #result} is a success. */
  public Optional<Path> netlist(Trial trial, TrialResult result) {
    return trial.keepsNetlist() && result.isOk() ? store.netlist(trial) : Optional.empty();
  }

  /** The same for the folder of its proof. */
  public Optional<Path> proof(Trial trial, TrialResult result) {
    return trial.keepsProof() && result.isOk() ? store.proof(trial) : Optional.empty();
  }
}
