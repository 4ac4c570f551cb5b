package dev.canopy.internal.netlist.io;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Keeps a second run away from something until it is closed, by the system's lock on a file. That
 * ends with its process, however this ends.
 */
public final class Lease implements AutoCloseable {
  /** Closing any handle of a file would end this process's lock on it, so none is opened twice. */
  private static final Set<Path> HELD = ConcurrentHashMap.newKeySet();

  private final Path file;

  /** Unlike a channel, it works on an interrupted thread. */
  private final RandomAccessFile handle;

  private Lease(Path file, RandomAccessFile handle) {
    this.file = file;
    this.handle = handle;
  }

  /** Nothing if another run has it. The file is made, and goes with the lease. */
  public static Optional<Lease> take(Path lock) throws IOException {
    Path file = lock.toAbsolutePath().resolveSibling("").toRealPath().resolve(lock.getFileName());
    if (!HELD.add(file)) {
      return Optional.empty();
    }
    Optional<Lease> lease = Optional.empty();
    try {
      lease = locked(file).map(handle -> new Lease(file, handle));
      return lease;
    } finally {
      if (lease.isEmpty()) {
        HELD.remove(file);
      }
    }
  }

  private static Optional<RandomAccessFile> locked(Path file) throws IOException {
    while (true) {
      RandomAccessFile handle = new RandomAccessFile(file.toFile(), "rw");
      if (!tryLock(handle.getChannel())) {
        handle.close();
        return Optional.empty();
      }
      // The last holder may have deleted the file since it was opened, and marks that by a byte.
      if (handle.length() == 0 || file.toFile().length() > 0) {
        return Optional.of(handle);
      }
      handle.close();
    }
  }

  private static boolean tryLock(FileChannel channel) {
    try {
      return channel.tryLock() != null;
    } catch (IOException e) {
      // Some cluster file systems have no locks; running without one beats not running.
      return true;
    }
  }

  @Override
  public void close() throws IOException {
    try (handle) {
      Files.deleteIfExists(file);
      handle.write(0);
    } finally {
      HELD.remove(file);
    }
  }
}
