package dev.canopy.internal.close;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.canopy.internal.netlist.document.Json;
import dev.canopy.internal.netlist.format.json.ModuleFile;
import dev.canopy.internal.netlist.io.AtomicFile;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.netlist.io.Digest;
import dev.canopy.internal.netlist.io.InputBytes;
import dev.canopy.internal.nextpnr.Dialect;
import dev.canopy.internal.nextpnr.NextpnrCommand;
import dev.canopy.internal.run.Hooks;
import dev.canopy.internal.save.BuildCheckpoint;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.Stream;

/**
 * Writes the files that the user's command names, the folder that rebuilds them, and the
 * checkpoint. For one thread.
 */
final class BuildFiles {
  static final String REBUILD = "rebuild.sh";
  private static final String REBUILD_HEAD =
      "#!/bin/sh\n# Gives the kept result again. Run it in the folder where canopy close ran.\n";

  private final NextpnrCommand command;
  private final Path kept;
  private final Hooks hooks;
  private final String design;
  private final String problem;
  private final Optional<StoredBuild> resumed;
  private Optional<ModuleFile> optimized = Optional.empty();
  private boolean hasKept;
  private Optional<Build> published = Optional.empty();

  BuildFiles(NextpnrCommand command, byte[] netlist, Path kept, Hooks hooks) {
    this.command = command;
    this.kept = kept;
    this.hooks = hooks;
    checkFolder();
    design = new Digest().add(netlist).hex();
    Digest all = new Digest().add(design);
    command
        .without(NextpnrCommand.OUTPUTS)
        .without(List.of("json", "quiet", "verbose"))
        .words()
        .stream()
        .skip(1)
        .forEach(all::add);
    command.inputs().stream()
        .map(Path::of)
        .filter(Files::isRegularFile)
        .map(InputBytes::read)
        .forEach(all::add);
    problem = all.hex();
    String place = String.valueOf(hooks.checkpoint());
    resumed =
        BuildCheckpoint.read(hooks)
            .map(
                own ->
                    StoredBuild.read(
                        place,
                        command.dialect,
                        name -> own.files().getOrDefault(name, new byte[0])));
    if (resumed.filter(own -> !own.design().equals(design)).isPresent()) {
      throw new BadInput(place, 0, "this checkpoint belongs to another netlist");
    }
    optimized = resumed.flatMap(StoredBuild::optimized);
  }

  /** Only what an earlier build has put into the folder may be replaced. */
  private void checkFolder() {
    String index =
        text(REBUILD).startsWith(REBUILD_HEAD)
            ? text(StoredBuild.INDEX) + " \"" + StoredBuild.INDEX + "\" \"" + REBUILD + "\""
            : "";
    for (String name : names(command.dialect)) {
      if (Files.exists(kept.resolve(name)) && !index.contains("\"" + name + "\"")) {
        throw new BadInput(
            kept.resolve(name).toString(),
            0,
            "this is no file of an earlier build, and would be lost; move it, or name another folder with --keep");
      }
    }
  }

  private String text(String name) {
    return Files.isRegularFile(kept.resolve(name))
        ? new String(InputBytes.read(kept.resolve(name)), UTF_8)
        : "";
  }

  /**
   * Whether the folder has the result of a search, and perhaps whether that was for this design.
   */
  boolean holdsSearch(boolean ofDesign) {
    return Files.exists(kept.resolve(Recipe.NETLIST))
        && (!ofDesign || text(StoredBuild.INDEX).contains(design));
  }

  Optional<StoredBuild> resumed() {
    return resumed;
  }

  long earlierTries() {
    return resumed.map(StoredBuild::tries).orElse(0L);
  }

  boolean isOfDesign(StoredBuild stored) {
    return stored.design().equals(design);
  }

  boolean isOfProblem(StoredBuild stored) {
    return stored.problem().equals(problem);
  }

  /** The folder that rebuilds the result, if there is one. */
  Optional<Path> kept() {
    return Optional.of(kept).filter(any -> hasKept);
  }

  /** The command that gives a build's files from the kept folder. */
  NextpnrCommand rebuild(Build build) {
    return build.recipe().command(command, kept);
  }

  /**
   * Before the {@code last} time, a failure only gets a warning, and streams wait.
   *
   * @param keeps whether to write the kept folder too
   */
  void publish(Build build, boolean keeps, boolean last, int tries) {
    Map<Path, AtomicFile.Content> files = outputs(build.folder(), last);
    // After Ctrl-C, make removes a target, and it must not come back.
    files
        .keySet()
        .removeIf(file -> published.equals(Optional.of(build)) && !AtomicFile.isStream(file));
    Map<String, byte[]> own =
        new StoredBuild(
                design,
                problem,
                earlierTries() + tries,
                Optional.of(build.recipe()),
                build.base().map(Base::netlist).or(() -> optimized))
            .files();
    byte[] script = (REBUILD_HEAD + rebuild(build).shellText() + "\n").getBytes(UTF_8);
    own.put(REBUILD, script);
    attempt(
        last,
        () -> {
          if (keeps) {
            Files.createDirectories(kept);
            own.forEach((name, bytes) -> files.put(kept.resolve(name), out -> out.write(bytes)));
          }
          if (!keeps && last && holdsSearch(false)) {
            files.put(kept.resolve(REBUILD), out -> out.write(script));
          }
          AtomicFile.writeAll(files);
          published = Optional.of(build);
          if (keeps && !kept.resolve(REBUILD).toFile().setExecutable(true)) {
            hooks
                .listener()
                .warning(kept.resolve(REBUILD) + ": cannot make it executable; run it with sh");
          }
          for (String name : keeps ? names(command.dialect) : List.<String>of()) {
            if (!own.containsKey(name)) {
              Files.deleteIfExists(kept.resolve(name));
            }
          }
          hasKept |= keeps;
        });
    if (keeps) {
      saveCheckpoint(Optional.of(build), Optional.empty(), tries);
    }
  }

  /** Those of the kept folder. */
  static List<String> names(Dialect dialect) {
    return Stream.concat(
            Recipe.names(dialect).stream(),
            Stream.of(StoredBuild.INDEX, StoredBuild.OPTIMIZED, REBUILD))
        .toList();
  }

  /** What a run that has failed wrote, as nextpnr would have left it. */
  void publishFailure(Router.Ended plain) {
    Map<Path, AtomicFile.Content> files = outputs(plain.folder(), true);
    files
        .keySet()
        .removeIf(
            file ->
                !plain.code().equals(OptionalInt.of(0))
                    && !file.equals(command.outputs().get("log")));
    attempt(true, () -> AtomicFile.writeAll(files));
  }

  private Map<Path, AtomicFile.Content> outputs(Path folder, boolean last) {
    Map<Path, AtomicFile.Content> files = new LinkedHashMap<>();
    command
        .outputs()
        .forEach(
            (option, target) -> {
              Path made = Router.file(folder, option);
              if (Files.exists(made) && (last || !AtomicFile.isStream(target))) {
                files.put(
                    target,
                    option.equals("write")
                        ? out -> out.write(withKeptNames(made, folder))
                        : out -> Files.copy(made, out));
              }
            });
    return files;
  }

  /** nextpnr notes the files that it has read, and the folder of a run has a random name. */
  private byte[] withKeptNames(Path design, Path folder) {
    return new String(InputBytes.read(design), UTF_8)
        .replace(inJson(folder), inJson(kept))
        .getBytes(UTF_8);
  }

  private static String inJson(Path path) {
    return Json.write(path.toString()).strip().replaceAll("^\"|\"$", "");
  }

  void saveCheckpoint(Optional<Build> best, Optional<Base> latest, int tries) {
    optimized = latest.map(Base::netlist).or(() -> optimized);
    Path file = hooks.checkpoint();
    if (file != null) {
      Optional<Recipe> recipe =
          best.map(Build::recipe)
              .filter(own -> !own.equals(Recipe.PLAIN))
              .or(() -> resumed.filter(this::isOfProblem).flatMap(StoredBuild::recipe));
      attempt(
          false,
          () ->
              new BuildCheckpoint(
                      new StoredBuild(design, problem, earlierTries() + tries, recipe, optimized)
                          .files())
                  .write(file));
    }
  }

  private interface Write {
    void run() throws IOException;
  }

  private void attempt(boolean last, Write write) {
    try {
      write.run();
    } catch (IOException e) {
      String message =
          "cannot write the result: " + BadInput.reason(e) + "; any earlier files are kept";
      if (last) {
        throw new UncheckedIOException(message, e);
      }
      hooks.listener().warning(message);
    }
  }
}
