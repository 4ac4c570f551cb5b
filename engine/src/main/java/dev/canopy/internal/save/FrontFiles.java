package dev.canopy.internal.save;

import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.format.OutputFormat;
import dev.canopy.internal.netlist.io.AtomicFile;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.netlist.work.Work;
import dev.canopy.internal.run.Front;
import dev.canopy.internal.run.Outcome;
import dev.canopy.internal.run.RunState;
import dev.canopy.internal.run.Solution;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Keeps a folder in step with a {@link Front}: one netlist for each point, named by its delay. */
public final class FrontFiles {
  private final Path folder;
  private final Front front;
  private final RunState run;
  private final Saver saver;
  private final Map<Path, Solution> written = new HashMap<>();

  public FrontFiles(Path folder, Front front, RunState run, Saver saver) {
    this.folder = folder;
    this.front = front;
    this.run = run;
    this.saver = saver;
  }

  /**
   * Makes the folder. Beaten points are deleted, so it may hold nothing of such a name, and none of
   * the run's {@code others} may get one.
   */
  public static void prepare(Path folder, List<Path> others) {
    try (Stream<Path> files = Files.list(Files.createDirectories(folder))) {
      Path home = folder.toAbsolutePath().normalize();
      Stream.concat(files, others.stream())
          .filter(file -> home.equals(file.toAbsolutePath().normalize().getParent()))
          .filter(file -> String.valueOf(file.getFileName()).matches("(?s)(depth|delay)-\\d.*"))
          .findFirst()
          .ifPresent(
              file -> {
                throw new BadInput(
                    file.toString(), 0, "the front could overwrite it; name another folder");
              });
    } catch (IOException e) {
      throw new BadInput(folder.toString(), 0, "cannot make this folder: " + BadInput.reason(e));
    }
    AtomicFile.checkWritable(folder.resolve("probe"));
  }

  public Front front() {
    return front;
  }

  private Path file(Solution point) {
    Path output = run.hooks().output();
    String extension =
        switch (output == null ? OutputFormat.BLIF : OutputFormat.of(output)) {
          case JSON -> ".json";
          case VERILOG -> ".v";
          case BLIF, DOT -> ".blif";
        };
    String measure = run.target().spec().isPresent() ? "delay-" : "depth-";
    return folder.resolve(
        measure + run.target().readout().inUsersTime(point.price().delay()) + extension);
  }

  /** A write that fails is tried again at the next save. */
  public void saveOrWarn() {
    try {
      Work.uncounted(this::save);
    } catch (UncheckedIOException e) {
      run.hooks().listener().warning(e.getMessage() + "; the write will be tried again");
    }
  }

  /** Returns the points as they now stand in the folder. */
  public List<Outcome.FrontPoint> save() {
    List<Solution> points = front.points();
    try {
      for (Solution point : points) {
        if (!point.equals(written.get(file(point)))) {
          run.budget().absorbInterrupt();
          OutputFormat.write(saver.checked(point, front.target()), file(point));
          written.put(file(point), point);
        }
      }
      for (Map.Entry<Path, Solution> old : Map.copyOf(written).entrySet()) {
        if (!points.contains(old.getValue())) {
          Files.deleteIfExists(old.getKey());
          written.remove(old.getKey());
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(folder + ": cannot write the front: " + BadInput.reason(e), e);
    }
    return points.stream().map(this::described).toList();
  }

  private Outcome.FrontPoint described(Solution point) {
    LutNetwork network = point.network();
    return new Outcome.FrontPoint(
        file(point),
        point.luts(),
        network.depth(),
        run.withFlipFlops(point, point.target(front.target()).readout().figures(network)));
  }
}
