package dev.canopy.internal.close;

import dev.canopy.Cancellation;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.nextpnr.NextpnrCommand;
import dev.canopy.internal.nextpnr.NextpnrProcess;
import dev.canopy.internal.nextpnr.Routed;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.BooleanSupplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** Runs the user's nextpnr, each time in a folder of its own. Any thread may call any method. */
final class Router implements AutoCloseable {
  /** What Canopy reads of each run. */
  private static final List<String> READ = List.of("write", "report", "sdf", "log");

  /**
   * A run counts as hanging after these seconds, and so many times what one is expected to take, or
   * the plain run took.
   */
  private static final double HANG_SECONDS = 30;

  private static final double HANG_FACTOR = 12;

  /** The exit code of a nextpnr that has said what is wrong. */
  static final int REFUSED = 255;

  /** What a run has left. {@code code} is absent if it was stopped. */
  record Ended(Path folder, OptionalInt code, Optional<Routed> routed, double seconds) {}

  private final NextpnrCommand users;
  private final List<String> launcher;
  private final Cores cores;
  private final Cancellation stop;
  private final Path work;
  private volatile double plainSeconds;

  /** {@code launcher} has the words that take a command elsewhere, if any. */
  Router(NextpnrCommand users, List<String> launcher, Path parent, Cores cores, Cancellation stop)
      throws IOException {
    this.users = users;
    this.launcher = launcher;
    this.cores = cores;
    this.stop = stop;
    work = Files.createTempDirectory(parent, ".canopy-close-");
  }

  /** The file that an option has written into the folder of a run. */
  static Path file(Path folder, String option) {
    return folder.resolve("out." + option);
  }

  /** The user's own run, which they hear. */
  Ended plain() {
    Ended ended = run(Recipe.PLAIN, command -> command, true, () -> false);
    plainSeconds = ended.seconds();
    return ended;
  }

  Ended route(Recipe recipe, double expectedSeconds) {
    return other(recipe, command -> command, expectedSeconds);
  }

  /** Only packs and places. */
  Ended place(Recipe recipe, double expectedSeconds) {
    return other(
        recipe,
        command ->
            command
                .without(
                    NextpnrCommand.OUTPUTS.stream().filter(name -> !name.equals("write")).toList())
                .with("no-route", "")
                .with("timing-allow-fail", ""),
        expectedSeconds);
  }

  private Ended other(Recipe recipe, UnaryOperator<NextpnrCommand> change, double expectedSeconds) {
    if (!launcher.isEmpty()) {
      // The wait in a queue is no hang, and the job has a limit of its own.
      return run(recipe, change, false, () -> false);
    }
    return cores.taking(
        1,
        () -> {
          long began = System.nanoTime();
          return run(
              recipe,
              change,
              false,
              () ->
                  seconds(began)
                      > HANG_SECONDS + HANG_FACTOR * Math.max(expectedSeconds, plainSeconds));
        });
  }

  static double seconds(long since) {
    return (double) (System.nanoTime() - since) / 1e9;
  }

  private Ended run(
      Recipe recipe, UnaryOperator<NextpnrCommand> change, boolean heard, BooleanSupplier late) {
    long began = System.nanoTime();
    try {
      Path folder = Files.createTempDirectory(work, "");
      for (Map.Entry<String, byte[]> file : recipe.files().entrySet()) {
        Files.write(folder.resolve(file.getKey()), file.getValue());
      }
      NextpnrCommand command = recipe.command(users, folder);
      for (String option : NextpnrCommand.OUTPUTS) {
        command =
            READ.contains(option) || users.has(option)
                ? command.with(option, file(folder, option))
                : command;
      }
      List<String> words =
          Stream.concat(
                  heard ? Stream.empty() : launcher.stream(),
                  change.apply(command).words().stream())
              .toList();
      OptionalInt code =
          stop.isCancelled()
              ? OptionalInt.empty()
              : NextpnrProcess.run(words, heard, () -> stop.isCancelled() || late.getAsBoolean());
      return new Ended(
          folder,
          code,
          code.isPresent()
              ? Routed.read(users, code.getAsInt(), file(folder, "report"), file(folder, "log"))
              : Optional.empty(),
          seconds(began));
    } catch (IOException e) {
      throw new UncheckedIOException(work + ": cannot write there: " + BadInput.reason(e), e);
    }
  }

  /** Frees the room of a run whose files are not needed. */
  static void remove(Path folder) {
    try (Stream<Path> files = Files.walk(folder)) {
      for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(file);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(folder + ": cannot remove it: " + BadInput.reason(e), e);
    }
  }

  @Override
  public void close() {
    remove(work);
  }
}
