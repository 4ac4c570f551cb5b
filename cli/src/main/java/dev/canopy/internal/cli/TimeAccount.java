package dev.canopy.internal.cli;

import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.netlist.io.BadInput;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * Shares one time limit among the modules of a design. Yosys starts a process for each and does not
 * say how many will follow, so a file holds what has been spent, and each takes a part of the rest.
 */
final class TimeAccount implements AutoCloseable {
  /** As many gates are expected to follow as have gone before, and so many more. */
  private static final int GATES_TO_COME = 200;

  private static final double LARGEST_PART = 0.9;

  /** Even when all is spent a module gets this, up to a part of the whole limit. */
  private static final double LEAST_SECONDS_PER_GATE = 3e-4;

  private static final double LEAST_PART = 0.1;

  /**
   * What a new JVM needs to search even a tiny module. The first modules get it out of a part of
   * what is left.
   */
  private static final double SHORT_SEARCH_SECONDS = 2;

  private static final double SHORT_SEARCH_PART = 0.25;
  private static final double SHORT_SEARCH_PER_GATE = 0.06;

  /** A call after a longer pause belongs to another design, as at Yosys's prompt. */
  private static final long PAUSE_MILLIS = 60_000;

  private static final int BALANCE_BYTES = 24;

  /** {@code busyUntil} is in milliseconds since the epoch. */
  private record Balance(double spent, long gates, long busyUntil) {}

  private final Optional<Path> file;
  private final long started;
  private final Consumer<String> warnings;
  private double booked;

  /**
   * Without a file the call has the whole limit. {@code started} is its {@link System#nanoTime}.
   */
  TimeAccount(Optional<Path> file, long started, Consumer<String> warnings) {
    this.file = file;
    this.started = started;
    this.warnings = warnings;
  }

  /** The file of the nearest Yosys among this process's ancestors, if there is one. */
  static Optional<Path> ofYosys() {
    Path folder =
        Path.of(
            System.getenv().getOrDefault("TMPDIR", System.getProperty("java.io.tmpdir")),
            "canopy-time-" + System.getProperty("user.name").replaceAll("\\W", "_"));
    return YosysProcess.find().map(yosys -> folder.resolve(yosys.name()));
  }

  /** The settings with the time that a module of this size gets. */
  Settings share(Settings settings, int gates) {
    Settings resolved = settings.resolved();
    if (file.isEmpty() || !resolved.isSet(Keys.TIME)) {
      return settings;
    }
    double total = resolved.seconds(Keys.TIME);
    try {
      update(
          file.get(),
          old -> {
            Balance balance =
                System.currentTimeMillis() > old.busyUntil() + PAUSE_MILLIS
                    ? new Balance(0, 0, 0)
                    : old;
            double part =
                Math.min(LARGEST_PART, gates / (double) (gates + balance.gates() + GATES_TO_COME));
            double left = total - balance.spent();
            double least =
                Math.max(
                    Math.min(LEAST_PART * total, LEAST_SECONDS_PER_GATE * gates),
                    Math.min(
                        Math.min(SHORT_SEARCH_SECONDS, SHORT_SEARCH_PER_GATE * gates),
                        SHORT_SEARCH_PART
                            * left
                            * GATES_TO_COME
                            / (GATES_TO_COME + balance.gates())));
            booked = Math.max(part * left, elapsed() + least);
            return new Balance(
                balance.spent() + booked,
                balance.gates() + gates,
                System.currentTimeMillis() + (long) (1000 * booked));
          });
    } catch (IOException e) {
      warnings.accept(
          "cannot share the time among the modules, so each has all of it: "
              + file.get()
              + ": "
              + BadInput.reason(e));
      booked = 0;
      return settings;
    }
    return settings.with(Keys.TIME, Math.round(1000 * booked) + "ms");
  }

  private double elapsed() {
    return (System.nanoTime() - started) / 1e9;
  }

  /** Gives back what was not used. */
  @Override
  public void close() {
    try {
      if (booked > 0) {
        update(
            file.orElseThrow(),
            old ->
                new Balance(
                    old.spent() - booked + elapsed(), old.gates(), System.currentTimeMillis()));
      }
    } catch (IOException e) {
      warnings.accept(file.orElseThrow() + ": cannot write it: " + BadInput.reason(e));
    }
  }

  /** Under a lock, since a newer Yosys maps several modules at once. */
  private static void update(Path file, UnaryOperator<Balance> change) throws IOException {
    prepare(file);
    try (FileChannel channel =
        FileChannel.open(
            file,
            StandardOpenOption.CREATE,
            StandardOpenOption.READ,
            StandardOpenOption.WRITE,
            LinkOption.NOFOLLOW_LINKS)) {
      channel.lock();
      ByteBuffer bytes = ByteBuffer.allocate(BALANCE_BYTES);
      channel.read(bytes, 0);
      bytes.clear();
      Balance next = change.apply(new Balance(bytes.getDouble(), bytes.getLong(), bytes.getLong()));
      channel.write(
          bytes
              .clear()
              .putDouble(next.spent())
              .putLong(next.gates())
              .putLong(next.busyUntil())
              .flip(),
          0);
    }
  }

  /** Makes the folder, and clears it of the files of Yosys processes that have ended. */
  private static void prepare(Path file) throws IOException {
    Path folder = Files.createDirectories(file.resolveSibling(""));
    if (Files.isSymbolicLink(folder)) {
      throw new IOException("its folder is a link");
    }
    try (Stream<Path> files = Files.list(folder)) {
      for (Path other : files.toList()) {
        String name = other.getFileName().toString();
        if (name.matches("\\d{1,18}-\\d+")
            && ProcessHandle.of(Long.parseLong(name.substring(0, name.indexOf('-')))).isEmpty()) {
          Files.deleteIfExists(other);
        }
      }
    }
  }
}
