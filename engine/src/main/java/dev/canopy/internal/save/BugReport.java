package dev.canopy.internal.save;

import dev.canopy.internal.config.Settings;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.MappedDesign;
import dev.canopy.internal.netlist.Shell;
import dev.canopy.internal.netlist.format.OutputFormat;
import dev.canopy.internal.netlist.io.AtomicFile;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.report.Build;
import dev.canopy.internal.restructure.tools.Disproof;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Keeps a disproved change as files that {@code canopy verify} can compare. */
public final class BugReport {
  private static final String PREFIX = "canopy-bug-";

  private BugReport() {}

  /**
   * Writes a new folder beside the output, or among the temporary files; returns what to tell the
   * user.
   */
  public static String keep(Disproof disproof, Settings settings, @Nullable Path output) {
    String message =
        "internal error: " + disproof.getMessage() + ". The result is the last proved netlist. ";
    try {
      Path folder =
          output == null || AtomicFile.isStream(output)
              ? Files.createTempDirectory(PREFIX)
              : Files.createTempDirectory(
                  output.toAbsolutePath().resolveSibling("").normalize(), PREFIX);
      write(disproof.before(), folder.resolve("before.blif"));
      write(disproof.after(), folder.resolve("after.blif"));
      AtomicFile.write(
          folder.resolve("settings.yaml"),
          "# Canopy "
              + Build.version()
              + ", build "
              + Build.id()
              + ": "
              + disproof.getMessage()
              + "\n"
              + settings.yaml(key -> true));
      return message + "Please report it with the files in " + folder;
    } catch (IOException e) {
      return message + "The part could not be kept: " + BadInput.reason(e);
    }
  }

  private static void write(LutNetwork part, Path file) throws IOException {
    Shell ports = Shell.ofPorts("part", names("i", part.inputs()), names("o", part.outputCount()));
    OutputFormat.write(MappedDesign.of(ports, List.of(), part, literal -> -1), file);
  }

  private static List<String> names(String prefix, int count) {
    return IntStream.range(0, count).mapToObj(i -> prefix + i).toList();
  }
}
