package dev.canopy.internal.slurm.folder;

import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.netlist.io.Digest;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;

/**
 * Where the files of one run are. Its name is the run's.
 *
 * <p>NFS remembers for up to a minute that a name is missing, but asks the server again when a
 * folder is opened. So new files are only ever found by listing.
 */
public record RunFolder(Path root) {
  private static final int DELETIONS = 5;

  /**
   * Makes the folder of a new run.
   *
   * @param output runs with the same one have names that begin alike
   */
  public static RunFolder create(Path parent, Optional<Path> output) {
    String own = UUID.randomUUID().toString().substring(0, 8);
    String family =
        new Digest()
            .add(output.map(path -> path.toAbsolutePath().normalize().toString()).orElse(own))
            .hex()
            .substring(0, 8);
    RunFolder folder =
        new RunFolder(parent.toAbsolutePath().resolve("canopy-" + family + "-" + own));
    try {
      Files.createDirectories(folder.answers());
      Files.createDirectories(folder.workers());
    } catch (IOException e) {
      throw new BadInput(
          parent.toString(), 0, "cannot make a folder for the workers here: " + BadInput.reason(e));
    }
    return folder;
  }

  public String name() {
    return String.valueOf(root.getFileName());
  }

  /** What earlier runs with the same output have left, since they were killed. */
  public List<RunFolder> predecessors() throws IOException {
    String family = name().substring(0, name().lastIndexOf('-') + 1);
    return names(root.resolve("..")).stream()
        .filter(
            name ->
                name.startsWith(family) && name.length() == name().length() && !name.equals(name()))
        .map(name -> new RunFolder(root.resolveSibling(name)))
        .toList();
  }

  /** The driver's pulse, which carries the {@link Briefing}. */
  Path pulse() {
    return root.resolve("pulse");
  }

  Path answers() {
    return root.resolve("answers");
  }

  Path answer(long number) {
    return answers().resolve(String.valueOf(number));
  }

  Path workers() {
    return root.resolve("workers");
  }

  Path desk(String worker) {
    return workers().resolve(worker);
  }

  /** A worker's pulse, which carries the numbers of the jobs that it is at. */
  Path pulse(String worker) {
    return desk(worker).resolve("pulse");
  }

  Path job(String worker, long number) {
    return desk(worker).resolve(String.valueOf(number));
  }

  static List<String> names(Path folder) throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files.map(file -> String.valueOf(file.getFileName())).toList();
    } catch (UncheckedIOException e) {
      throw new IOException(e);
    }
  }

  /** The jobs or answers in a folder, lowest first. */
  static List<Long> numbers(Path folder) throws IOException {
    return names(folder).stream()
        .filter(name -> name.length() < 19 && name.chars().allMatch(c -> c >= '0' && c <= '9'))
        .map(Long::valueOf)
        .sorted()
        .toList();
  }

  /** Returns whether the file is gone. */
  static boolean remove(Path file) {
    try {
      Files.deleteIfExists(file);
      return true;
    } catch (IOException e) {
      return false;
    }
  }

  /** Workers that are still ending may write into it meanwhile. Returns whether it is gone. */
  public boolean delete() {
    for (int tries = 0; tries < DELETIONS && Files.exists(root); tries++) {
      LockSupport.parkNanos(tries * 20_000_000L);
      try (Stream<Path> files = Files.walk(root)) {
        files.sorted(Comparator.reverseOrder()).forEach(RunFolder::remove);
      } catch (IOException | UncheckedIOException e) {
        // A file went away during the walk, which the next one will not meet.
      }
    }
    return !Files.exists(root);
  }
}
