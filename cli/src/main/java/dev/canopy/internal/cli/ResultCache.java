package dev.canopy.internal.cli;

import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.netlist.MappedDesign;
import dev.canopy.internal.netlist.format.OutputFormat;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.netlist.io.Digest;
import dev.canopy.internal.netlist.io.Text;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import java.util.function.Consumer;

/**
 * The last result for one module of a Yosys build, in a folder of the user's.
 *
 * <p>Yosys does not name the module. The file is named after the two of its wires with the least
 * digests, which an edit seldom adds or removes.
 */
record ResultCache(Path file) {
  private static final int NAMING_WIRES = 2;

  /** Results for other LUTs get files of their own. */
  static ResultCache of(Path folder, Set<String> wires, Text luts) {
    Digest name = new Digest().add(luts.content());
    wires.stream()
        .map(wire -> new Digest().add(wire).hex())
        .sorted()
        .limit(NAMING_WIRES)
        .forEach(name::add);
    return new ResultCache(folder.resolve(name.hex() + ".blif.gz"));
  }

  Settings applyTo(Settings settings) {
    return Files.exists(file) && settings.resolved().flag(Keys.RESTRUCTURE)
        ? settings.with(Keys.FROM, file)
        : settings;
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
