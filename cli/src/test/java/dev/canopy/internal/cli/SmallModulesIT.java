package dev.canopy.internal.cli;

import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Modules of a few LUTs, on which the first cover is far from what ABC gives. */
class SmallModulesIT {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        // The fastest cover has twice the area.
        "ecp5 | input [2:0] s, input [7:0] d, output y | assign y = s[2] ? (s[1] ? (s[0] ? d[7] : d[6]) : (s[0] ? d[5] : d[4])) : d[s[1:0]]; | LUT4 | 6",
        // The lowest bits of the sum and the difference are equal.
        "ice40 | input [3:0] a, b, output [3:0] x, y | assign x = a + b, y = a - b; | SB_LUT4 | 10",
        // It may choose among clocks, and three multiplexers do that safely.
        "ice40 | input [1:0] s, input a, b, c, d, output reg y | always @* case (s) 0: y = a; 1: y = b; 2: y = c; 3: y = d; endcase | SB_LUT4 | 3",
        // Two LUTs that read each signal once cannot glitch.
        "ice40 -latches warn | input d, en, clr, pre, output reg q | always @* if (clr) q = 0; else if (pre) q = 1; else if (en) q = d; | SB_LUT4 | 2"
      })
  void theyAreNoLargerThanAbcs(String family, String ports, String body, String lut, int most)
      throws Exception {
    Files.writeString(folder.resolve("top.v"), "module top(" + ports + "); " + body + " endmodule");
    Files.writeString(
        folder.resolve("counted.yaml"), "threads: 1\nstop.rollouts: 200000\noutput.verify: true\n");
    String script =
        "scratchpad -set abc9.exe canopy-abc; synth_"
            + family
            + " -top top; select -assert-min 1 t:"
            + lut
            + "; select -assert-max "
            + most
            + " t:"
            + lut;
    assertTrue(
        Toolchain.CURRENT
            .run(
                folder,
                "CANOPY_CONFIG=" + folder.resolve("counted.yaml"),
                "yosys",
                "-p",
                script,
                "top.v")
            .expect(0)
            .out()
            .contains("canopy: equivalent"));
  }
}
