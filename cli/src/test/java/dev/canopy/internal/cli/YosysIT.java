package dev.canopy.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.netlist.Environment;
import dev.canopy.internal.netlist.format.blif.WrittenLuts;
import dev.canopy.internal.netlist.io.Text;
import java.io.BufferedReader;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Canopy in the place of ABC, and on the BLIF files that Yosys writes. */
class YosysIT {
  private static final Path FLOWS = Environment.root().resolve("cli/src/test/resources/flows");
  private static final Path STAND_IN = Run.LAUNCHER.resolveSibling("canopy-abc");
  private static final String USE_CANOPY = "scratchpad -set abc.exe " + STAND_IN + "; ";
  static final String PROVE =
      "; design -stash made; design -copy-from source -as source top; design -copy-from made -as made top; "
          + "miter -equiv -flatten -make_assert source made miter; hierarchy -top miter; sat -verify -prove-asserts miter";

  @TempDir Path folder;

  private String yosys(String source, String script) throws Exception {
    Environment.requireTools("yosys");
    return Run.process(
            folder,
            "env",
            "CANOPY_EFFORT=1",
            "yosys",
            "-p",
            "read_verilog \"" + FLOWS.resolve(source) + "\"; " + script)
        .expect(0)
        .out();
  }

  @Test
  void aCarryChainGetsNoLoopAndRoutes() throws Exception {
    Environment.requireTools("nextpnr-ice40");
    Files.writeString(
        folder.resolve("cells.v"),
        """
        module SB_LUT4 #(parameter [15:0] LUT_INIT = 0) (output O, input I0, I1, I2, I3);
          assign O = LUT_INIT >> {I3, I2, I1, I0};
        endmodule
        module SB_CARRY (output CO, input I0, I1, CI);
          assign CO = I0 & I1 | CI & (I0 | I1);
        endmodule
        """);
    yosys(
        "loop_ice40.v",
        "proc; design -save source; "
            + USE_CANOPY
            + "synth_ice40 -top top -json top.json; "
            + "techmap -map cells.v; check -assert"
            + PROVE);
    Run.process(folder, "nextpnr-ice40", "--hx8k", "--package", "ct256", "--json", "top.json")
        .expect(0);
  }

  @Test
  void anUndrivenWireIsTiedWithAWarning() throws Exception {
    String log =
        yosys(
            "undriven_wire.v",
            "proc; opt; techmap; opt; "
                + USE_CANOPY
                + "abc -lut 4; sat -verify -set a 1 -set b 1 -prove y 1; sat -verify -set a 0 -prove y 0");
    assertTrue(log.contains("1 undriven net(s) tied to 0"), log);
  }

  @ParameterizedTest
  @ValueSource(strings = {"-lut 4:6", "-luts 1,1,1,1,2,4"})
  void lutCostsAreHonoured(String costs) throws Exception {
    yosys(
        "lut_costs.v",
        "synth -noabc; design -save source; "
            + USE_CANOPY
            + "abc "
            + costs
            + "; opt_clean -purge; write_blif out.blif"
            + PROVE);
    int cost =
        WrittenLuts.count(Text.read(folder.resolve("out.blif")))
            .sizes()
            .map(size -> 1 << Math.max(0, size - 4))
            .sum();
    assertTrue(cost <= 22, "cost " + cost);
  }

  @ParameterizedTest
  @CsvSource({
    "inout_sb_io.v,-blackbox,inout \\pad ",
    "inout_sb_io.v,-cname,inout \\pad ",
    "inout_constant.v,-cname,assign p = 1'b1"
  })
  void padsSurviveTheBlifRoute(String source, String flag, String expected) throws Exception {
    yosys(
        source,
        "synth_ice40 -top top -run :map_luts; simplemap; opt_clean -purge; write_blif -param "
            + flag
            + " in.blif");
    Run.process(
            folder,
            Run.LAUNCHER,
            "map",
            "in.blif",
            "-o",
            "out.v",
            "-k",
            4,
            "--rollouts",
            500,
            "--verify")
        .expect(0);
    assertTrue(Files.readString(folder.resolve("out.v")).contains(expected.strip()));
    Run.process(
            folder,
            "yosys",
            "-q",
            "-p",
            "synth_ice40 -top top; select -assert-count 1 i:* o:* %i",
            "out.v")
        .expect(0);
  }

  /** As Yosys 0.58 to 0.61 do on Linux: one process, fed one module after the other. */
  @Test
  @Timeout(120)
  void scriptsMayComeOnStdin() throws Exception {
    Path input = Environment.root().resolve("cli/src/test/resources/accept/hierarchy.blif");
    Files.writeString(folder.resolve("lutdefs.txt"), "1 1.00 1.00\n2 1.00 1.00\n");
    Path link = Files.createSymbolicLink(folder.resolve("abc"), STAND_IN);
    ProcessBuilder builder = new ProcessBuilder(link.toString(), "-s").directory(folder.toFile());
    builder.environment().put("CANOPY_TIME", "500ms");
    Process process = builder.start();
    BufferedReader answers = process.inputReader(UTF_8);
    try (Writer commands = process.outputWriter(UTF_8)) {
      for (String module : List.of("first", "second")) {
        Files.writeString(
            folder.resolve(module + " script"),
            "read_blif \""
                + input
                + "\";\nread_lut lutdefs.txt;\nif;\nwrite_blif "
                + module
                + ".blif;\necho \"YOSYS_ABC_DONE\"\n");
        commands.append("empty\nsource " + module + " script\n").flush();
        assertTrue(answers.lines().anyMatch("YOSYS_ABC_DONE"::equals));
        assertEquals(2, Run.checked(input, folder.resolve(module + ".blif"), 2).luts());
      }
    }
    assertEquals(0, process.waitFor());
  }
}
