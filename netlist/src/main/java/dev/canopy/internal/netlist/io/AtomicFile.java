package dev.canopy.internal.netlist.io;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;

/** Replaces a file in one step, so that a crash or a full disk leaves the old content whole. */
public final class AtomicFile {
  private static final String SUFFIX = ".canopy-tmp";

  /** Writes a file's content. */
  @FunctionalInterface
  public interface Content {
    void writeTo(OutputStream out) throws IOException;
  }

  private AtomicFile() {}

  public static void write(Path path, String text) throws IOException {
    write(path, out -> out.write(text.getBytes(UTF_8)));
  }

  public static void write(Path path, Content content) throws IOException {
    writeAll(Map.of(path, content));
  }

  /** Replaces none of some files until all are written. */
  public static void writeAll(Map<Path, Content> files) throws IOException {
    Map<Path, Path> temporaries = new LinkedHashMap<>();
    try {
      for (Map.Entry<Path, Content> file : files.entrySet()) {
        if (isStream(file.getKey())) {
          try (OutputStream out =
              new BufferedOutputStream(
                  Files.newOutputStream(file.getKey(), StandardOpenOption.APPEND))) {
            file.getValue().writeTo(out);
          }
        } else {
          Path target = resolve(file.getKey());
          stage(
              temporaries.computeIfAbsent(target, AtomicFile::temporaryFor),
              target,
              file.getValue());
        }
      }
      for (Map.Entry<Path, Path> file : temporaries.entrySet()) {
        Files.move(file.getValue(), file.getKey(), StandardCopyOption.ATOMIC_MOVE);
      }
    } finally {
      for (Path temporary : temporaries.values()) {
        Files.deleteIfExists(temporary);
      }
    }
  }

  private static void stage(Path temporary, Path target, Content content) throws IOException {
    try (FileChannel channel =
        FileChannel.open(temporary, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE)) {
      OutputStream out = new BufferedOutputStream(Channels.newOutputStream(channel), 1 << 16);
      content.writeTo(out);
      out.flush();
      // Without this a power cut could keep the rename and lose the data.
      channel.force(false);
    }
    if (Files.exists(target)
        && target.getFileSystem().supportedFileAttributeViews().contains("posix")) {
      Files.setPosixFilePermissions(temporary, Files.getPosixFilePermissions(target));
    }
  }

  /** Whether the path is a device or pipe, which can be written only once and never replaced. */
  public static boolean isStream(Path path) {
    return path.startsWith("/dev/stdout")
        || path.startsWith("/dev/stderr")
        || path.startsWith("/dev/fd")
        || (Files.exists(path) && !Files.isRegularFile(path) && !Files.isDirectory(path));
  }

  /** Fails now if a later {@link #write} to this path could not work. */
  public static void checkWritable(Path path) {
    if (Files.isDirectory(path)) {
      throw new BadInput(path.toString(), 0, "cannot write it: this is a folder");
    }
    if (isStream(path)) {
      return;
    }
    try {
      Path target = resolve(path);
      if (Files.exists(target) && !Files.isWritable(target)) {
        throw new AccessDeniedException(path.toString());
      }
      Files.delete(Files.createFile(temporaryFor(target)));
    } catch (IOException e) {
      throw new BadInput(path.toString(), 0, "cannot write it: " + BadInput.reason(e));
    }
  }

  /** Fails now if a target cannot be written, or is one of the inputs or another target. */
  public static void checkTargets(List<String> inputs, List<Path> targets) {
    Map<Path, String> taken = new HashMap<>();
    inputs.stream()
        .map(Path::of)
        .filter(Files::isRegularFile)
        .forEach(input -> taken.putIfAbsent(identity(input), "the input " + input));
    for (Path target : targets) {
      checkWritable(target);
      String other =
          isStream(target) ? null : taken.put(identity(target), "another file of this run");
      if (other != null) {
        throw new BadInput(target.toString(), 0, "writing it would overwrite " + other);
      }
    }
  }

  private static Path identity(Path path) {
    try {
      Path whole = path.toAbsolutePath();
      return Files.exists(path)
          ? path.toRealPath()
          : whole.resolveSibling("").toRealPath().resolve(whole.getFileName());
    } catch (IOException e) {
      return path.toAbsolutePath().normalize();
    }
  }

  /** Follows a symbolic link, so that the link survives and its target is replaced. */
  public static Path resolve(Path path) throws IOException {
    return Files.exists(path) ? path.toRealPath() : path.toAbsolutePath();
  }

  private static Path temporaryFor(Path target) {
    return target.resolveSibling("." + Long.toHexString(new Random().nextLong()) + SUFFIX);
  }
}
