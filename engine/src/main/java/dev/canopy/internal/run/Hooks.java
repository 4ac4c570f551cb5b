package dev.canopy.internal.run;

import dev.canopy.Cancellation;
import dev.canopy.Listener;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.netlist.format.OutputFormat;
import dev.canopy.internal.netlist.io.AtomicFile;
import dev.canopy.internal.restructure.remote.Cluster;
import dev.canopy.internal.restructure.tactic.Tactic;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How a run is tied to the world outside: who hears of it, who may stop it, where it is saved, and
 * which files hold variants of its circuit.
 *
 * @param front the folder for the front of cost against delay, if that is wanted
 * @param cluster workers for the regions, which the run starts and stops
 */
public record Hooks(
    Listener listener,
    Cancellation cancellation,
    @Nullable Path output,
    @Nullable Path checkpoint,
    boolean resume,
    List<Path> choices,
    List<Tactic> tactics,
    @Nullable Path front,
    Optional<Cluster> cluster) {
  public static Hooks none() {
    return new Hooks(
        new Listener() {},
        new Cancellation(),
        null,
        null,
        false,
        List.of(),
        Tactic.all(),
        null,
        Optional.empty());
  }

  public Hooks withListener(Listener newListener) {
    return new Hooks(
        newListener, cancellation, output, checkpoint, resume, choices, tactics, front, cluster);
  }

  public Hooks withCancellation(Cancellation newCancellation) {
    return new Hooks(
        listener, newCancellation, output, checkpoint, resume, choices, tactics, front, cluster);
  }

  public Hooks withOutput(Path newOutput) {
    return new Hooks(
        listener, cancellation, newOutput, checkpoint, resume, choices, tactics, front, cluster);
  }

  public Hooks withCheckpoint(Path newCheckpoint, boolean newResume) {
    return new Hooks(
        listener, cancellation, output, newCheckpoint, newResume, choices, tactics, front, cluster);
  }

  public Hooks withChoices(List<Path> files) {
    return new Hooks(
        listener,
        cancellation,
        output,
        checkpoint,
        resume,
        List.copyOf(files),
        tactics,
        front,
        cluster);
  }

  public Hooks withTactics(List<Tactic> newTactics) {
    return new Hooks(
        listener, cancellation, output, checkpoint, resume, choices, newTactics, front, cluster);
  }

  public Hooks withFront(Path folder) {
    return new Hooks(
        listener, cancellation, output, checkpoint, resume, choices, tactics, folder, cluster);
  }

  public Hooks withCluster(Cluster workers) {
    return new Hooks(
        listener,
        cancellation,
        output,
        checkpoint,
        resume,
        choices,
        tactics,
        front,
        Optional.of(workers));
  }

  /**
   * Fails now rather than after the search. {@code read} and {@code written} are the run's other
   * files.
   */
  public void checkPaths(Settings settings, List<String> read, List<Path> written) {
    Optional.ofNullable(output).ifPresent(OutputFormat::of);
    AtomicFile.checkTargets(
        Stream.of(read.stream(), choices.stream().map(Path::toString), Plans.inputs(settings))
            .flatMap(files -> files)
            .toList(),
        Stream.concat(written.stream(), Stream.of(output, checkpoint).filter(Objects::nonNull))
            .toList());
  }
}
