package dev.canopy.internal.cli;

import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.netlist.Environment;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ResultCacheIT {
  private static final Path RECORDER = Environment.root().resolve("examples/ice40/recorder.v");
  @TempDir Path folder;

  private long luts(Toolchain tools, String design, int rollouts, String cache) throws Exception {
    Files.writeString(folder.resolve("top.v"), design.replace("module recorder", "module top"));
    Files.writeString(
        folder.resolve("counted.yaml"),
        "threads: 1\nobjective: area\noutput.verify: true\nstop.rollouts: " + rollouts);
    String said =
        tools
            .run(
                folder,
                "CANOPY_CONFIG=" + folder.resolve("counted.yaml"),
                "CANOPY_CACHE=" + cache,
                "yosys",
                "-p",
                "scratchpad -set abc9.exe canopy-abc; read_verilog top.v; synth_ice40 -top top -json top.json")
            .expect(0)
            .out();
    assertTrue(said.contains("canopy: equivalent"), said);
    return new JsonCircuit(folder.resolve("top.json")).luts();
  }

  @ParameterizedTest
  @EnumSource(names = {"CURRENT", "NEWEST"})
  void aBuildAfterAnEditStartsFromTheLastOne(Toolchain tools) throws Exception {
    String design = Files.readString(RECORDER);
    String edited =
        design
            .replaceFirst("input +reset,", "$0 input a, b, output both,")
            .replaceFirst("endmodule", "assign both = a & b; $0");
    String cache = folder.resolve("cache").toString();
    long earlier = luts(tools, design, 150_000, cache);
    assertTrue(luts(tools, edited, 10, "") > earlier + 3);
    assertTrue(luts(tools, edited, 10, cache) <= earlier + 3);
  }
}
