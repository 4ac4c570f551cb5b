package dev.canopy.internal.netlist;

import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Assumptions;

/** What lies outside the project. Without it a test is skipped visibly, or fails if CI is set. */
public final class Environment {
  private Environment() {}

  public static Path root() {
    return Path.of(System.getProperty("canopy.root", "..")).toAbsolutePath().normalize();
  }

  /** A path in the folder of public benchmarks, which CANOPY_CIRCUITS may name. */
  public static Path circuits(String name) {
    Path path =
        root()
            .resolve(System.getenv().getOrDefault("CANOPY_CIRCUITS", "../shared/circuits"))
            .resolve(name)
            .normalize();
    require(Files.exists(path), path + " is missing");
    return path;
  }

  /**
   * A path under the prefix that CANOPY_NEWER_TOOLS names, which holds newer tools than Debian's.
   */
  public static Path newerTools(String name) {
    String prefix = System.getenv("CANOPY_NEWER_TOOLS");
    require(prefix != null, "CANOPY_NEWER_TOOLS is not set");
    Path path = Path.of(prefix, name);
    require(Files.exists(path), path + " is missing");
    return path;
  }

  public static void requireTools(String... tools) {
    for (String tool : tools) {
      boolean found =
          Pattern.compile(File.pathSeparator)
              .splitAsStream(System.getenv("PATH"))
              .anyMatch(folder -> Files.isExecutable(Path.of(folder, tool)));
      require(found, tool + " is not installed");
    }
  }

  public static void require(boolean present, String otherwise) {
    if (System.getenv("CI") != null) {
      assertTrue(present, otherwise);
    }
    Assumptions.assumeTrue(present, otherwise);
  }
}
