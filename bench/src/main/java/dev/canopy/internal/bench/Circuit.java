package dev.canopy.internal.bench;

import dev.canopy.internal.netlist.Names;
import dev.canopy.internal.netlist.document.Document;
import dev.canopy.internal.netlist.format.DesignReader;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.netlist.io.Digest;
import dev.canopy.internal.netlist.io.InputBytes;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileSystems;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.PathMatcher;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A circuit file of a suite, under a name that is unique there. */
public record Circuit(String name, Path path, String digest) {
  private static final Pattern WILDCARD = Pattern.compile("[*?\\[{]");
  private static final Pattern NETLIST =
      Pattern.compile("(?is).*\\.(aig|aag|e?blif|bench)(\\.gz)?");

  /** The files that the globs match, relative to a folder. Each glob must match something. */
  public static List<Circuit> matching(Document globs, Path folder) {
    Set<Path> files = new LinkedHashSet<>();
    for (Document glob : globs.items()) {
      List<Path> found = find(glob, folder);
      if (found.isEmpty()) {
        throw glob.fault(
            "no file in "
                + folder
                + " matches "
                + BadInput.quote(glob.text())
                + "; --circuits DIR names another folder");
      }
      files.addAll(found);
    }
    if (files.isEmpty()) {
      throw globs.fault("no circuits are named");
    }
    return named(List.copyOf(files));
  }

  /** The netlists directly in a folder. */
  public static List<Circuit> in(Path folder) {
    try (Stream<Path> files = Files.list(folder)) {
      List<Path> found =
          files
              .filter(
                  file -> NETLIST.matcher(file.toString()).matches() && Files.isRegularFile(file))
              .map(Path::toAbsolutePath)
              .sorted()
              .toList();
      if (found.isEmpty()) {
        throw new BadInput(
            folder.toString(), 0, "this folder has no .aig, .aag, .blif or .bench file");
      }
      return named(found);
    } catch (IOException e) {
      throw new BadInput(folder.toString(), 0, "cannot list it: " + BadInput.reason(e));
    }
  }

  private static List<Path> find(Document glob, Path folder) {
    String text = glob.text();
    Matcher wildcard = WILDCARD.matcher(text);
    if (!wildcard.find() || Files.isRegularFile(folder.resolve(text))) {
      return Stream.of(folder.resolve(text).toAbsolutePath().normalize())
          .filter(Files::isRegularFile)
          .toList();
    }
    // Only the part from the first wildcard on is a pattern, so the folder's own name stays text.
    int split = text.lastIndexOf('/', wildcard.start()) + 1;
    Path base = folder.resolve(text.substring(0, split)).toAbsolutePath().normalize();
    String pattern = text.substring(split);
    int depth =
        pattern.contains("**")
            ? Integer.MAX_VALUE
            : 1 + (int) pattern.chars().filter(c -> c == '/').count();
    try (Stream<Path> files = Files.walk(base, depth, FileVisitOption.FOLLOW_LINKS)) {
      PathMatcher matcher = FileSystems.getDefault().getPathMatcher("glob:" + pattern);
      return files
          .filter(file -> Files.isRegularFile(file) && matcher.matches(base.relativize(file)))
          .sorted()
          .toList();
    } catch (IllegalArgumentException e) {
      throw glob.fault(BadInput.quote(text) + " is not a valid glob");
    } catch (IOException | UncheckedIOException e) {
      throw glob.fault("cannot list " + base + "; --circuits DIR names another folder");
    }
  }

  private static List<Circuit> named(List<Path> files) {
    Names names = new Names();
    return files.stream()
        .map(
            file ->
                new Circuit(
                    names.fresh(DesignReader.stem(file.toString())),
                    file,
                    new Digest().add(InputBytes.read(file)).hex()))
        .toList();
  }
}
