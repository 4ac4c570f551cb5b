package dev.canopy.internal.cli;

import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.netlist.MappedDesign;
import dev.canopy.internal.netlist.format.OutputFormat;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.netlist.io.Digest;
import dev.canopy.internal.netlist.io.Text;
import dev.canopy.internal.run.Plans;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * The last result for one module of a Yosys build, in a folder of the user's.
 *
 * <p>Yosys does not name the module. The file is named after the two of its wires with the least
 * digests, which an edit seldom adds or removes, and after its number of gates, which tells apart
 * the modules that differ only in parameters. The file of the nearest size is read.
 */
record ResultCache(Optional<Path> earlier, Path file) {
  /** An edit is taken to change a module's gates by at most this part. */
  private static final int SIZE_DIVISOR = 4;

  private static final String SUFFIX = ".blif.gz";
  private static final int NAMING_WIRES = 2;

  /**
   * Results for other LUTs, for another objective, or of a module of another size get files of
   * their own.
   */
  static ResultCache of(Path folder, Set<String> wires, int gates, Text luts, Settings settings) {
    if (Files.exists(folder) && !Files.isDirectory(folder)) {
      throw new BadInput(folder.toString(), 0, "CANOPY_CACHE must name a folder");
    }
    Digest name =
        new Digest().add(luts.content()).add(Plans.objective(settings.resolved()).toString());
    wires.stream()
        .map(wire -> new Digest().add(wire).hex())
        .sorted()
        .limit(NAMING_WIRES)
        .forEach(name::add);
    String module = name.hex() + "-";
    return new ResultCache(
        IntStream.rangeClosed(0, gates / SIZE_DIVISOR)
            .flatMap(apart -> IntStream.of(gates - apart, gates + apart))
            .mapToObj(size -> folder.resolve(module + size + SUFFIX))
            .filter(Files::exists)
            .findFirst(),
        folder.resolve(module + gates + SUFFIX));
  }

  Settings applyTo(Settings settings) {
    return earlier
        .filter(any -> settings.resolved().flag(Keys.RESTRUCTURE))
        .map(own -> settings.with(Keys.FROM, own))
        .orElse(settings);
  }

  /** A failure costs only the next build's time. */
  void keep(MappedDesign result, Consumer<String> warnings) {
    try {
      Files.createDirectories(file.resolveSibling(""));
      OutputFormat.write(result, file);
    } catch (IOException e) {
      warnings.accept(file + ": cannot keep the result for the next build: " + BadInput.reason(e));
    }
  }
}
