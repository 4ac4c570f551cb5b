package dev.canopy.internal.cli;

import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.netlist.Environment;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** The releases of Yosys and nextpnr that the flows are tested with. */
enum Toolchain {
  /** Those on the PATH, which on Debian 12 are Yosys 0.23 and nextpnr 0.4. */
  INSTALLED,
  /** Yosys 0.67 and nextpnr 0.7. */
  CURRENT,
  /** The newest Yosys, which reads only files of its folder, and nextpnr 0.7. */
  NEWEST;

  /** Runs a command with these tools and Canopy first on the PATH. It may start with variables. */
  Run run(Path folder, Object... command) throws IOException, InterruptedException {
    return start(folder, command).finish();
  }

  Run.Started start(Path folder, Object... command) throws IOException {
    List<Object> path = new ArrayList<>(List.of(Run.LAUNCHER.getParent()));
    switch (this) {
      case INSTALLED -> Environment.requireTools("yosys", "nextpnr-ice40");
      case CURRENT -> path.add(Environment.newerTools("current"));
      case NEWEST ->
          path.addAll(List.of(Environment.newerTools("newest"), Environment.newerTools("current")));
    }
    path.add(System.getenv("PATH"));
    return Run.start(
        folder,
        "env",
        "PATH=" + path.stream().map(String::valueOf).collect(Collectors.joining(":")),
        List.of(command));
  }

  Run yosys(Path folder, String script) throws IOException, InterruptedException {
    return run(folder, "yosys", "-q", "-p", script).expect(0);
  }

  /** The same with Canopy as the mapper of {@code abc9}, which must be seen to have run. */
  String yosysWithCanopy(Path folder, String script, String... variables)
      throws IOException, InterruptedException {
    String log =
        run(
                folder,
                "CANOPY_EFFORT=1",
                List.of(variables),
                "yosys",
                "-p",
                "scratchpad -set abc9.exe canopy-abc; " + script)
            .expect(0)
            .out();
    assertTrue(log.contains("; before the search "), log);
    return log;
  }
}
