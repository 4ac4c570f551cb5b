package dev.canopy.internal.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.netlist.Environment;
import dev.canopy.internal.netlist.io.Text;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * One design through the script of each family, with Canopy in the place of ABC under {@code abc9}.
 */
class FamiliesIT {
  private static final Path FLOWS = Environment.root().resolve("cli/src/test/resources/flows");

  @TempDir Path folder;

  /** The step between the halves of Gowin's script lets Yosys 0.23 reach {@code abc9} at all. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      synth_ice40 -abc9|SB_CARRY SB_RAM40_4K SB_LUT4|ice40/cells_sim.v
      synth_ecp5 -abc9 -nobram -nodsp|CCU2C TRELLIS_DPR16X4 LUT4|ecp5/cells_sim.v
      synth_xilinx -abc9 -flatten -nobram -nodsp|CARRY4 RAM32M LUT6|xilinx/cells_sim.v
      synth_xilinx -abc9 -dff -flatten -nobram -nodsp|CARRY4 RAM32M LUT6|xilinx/cells_sim.v
      synth_gowin -nobram -top top -run :map_luts; setattr -mod -unset abc9_box =DFF*; synth_gowin -abc9 -run map_luts:|ALU RAM16SDP4 LUT4|gowin/cells_sim.v
      synth_intel_alm -nobram -nodsp|MISTRAL_ALUT_ARITH MISTRAL_MLAB MISTRAL_ALUT6|intel_alm/common/alm_sim.v intel_alm/common/dff_sim.v intel_alm/common/mem_sim.v intel_alm/common/misc_sim.v
      """)
  void theNetlistSimulatesAsItsSource(String synth, String cells, String models) throws Exception {
    simulateBesideTheSource(Toolchain.INSTALLED, synth, cells, models);
  }

  /** With Gowin's carries, Yosys 0.67 differs from the source under ABC too. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      synth_ice40|SB_CARRY SB_RAM40_4K SB_LUT4|ice40/cells_sim.v
      synth_ecp5 -nobram -nodsp|CCU2C TRELLIS_DPR16X4 LUT4|ecp5/cells_sim.v ecp5/common_sim.vh ecp5/ccu2c_sim.vh
      synth_xilinx -abc9 -dff -flatten -nobram -nodsp|CARRY4 RAM32M LUT6|xilinx/cells_sim.v
      synth_gowin -nobram -nodsp -noalu|RAM16SDP4 LUT4|gowin/cells_sim.v
      synth_intel_alm -nobram -nodsp|MISTRAL_ALUT_ARITH MISTRAL_MLAB MISTRAL_ALUT6|intel_alm/common/alm_sim.v intel_alm/common/dff_sim.v intel_alm/common/mem_sim.v intel_alm/common/misc_sim.v
      """)
  void soItDoesWithANewerYosys(String synth, String cells, String models) throws Exception {
    simulateBesideTheSource(Toolchain.CURRENT, synth, cells, models);
  }

  /** It writes its jobs in another form, without arrival times. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      synth_ice40 -dff|SB_CARRY SB_RAM40_4K SB_LUT4|ice40/cells_sim.v
      synth_ecp5 -nobram -nodsp|CCU2C TRELLIS_DPR16X4 LUT4|ecp5/cells_sim.v ecp5/common_sim.vh ecp5/ccu2c_sim.vh
      synth_xilinx -flatten -nobram -nodsp|CARRY4 RAM32M LUT6|xilinx/cells_sim.v
      """)
  void andWithTheNewest(String synth, String cells, String models) throws Exception {
    simulateBesideTheSource(Toolchain.NEWEST, synth, cells, models);
  }

  @Test
  void aChainKeepsTheCellThatStartsItEvenWithAConstant() throws Exception {
    Files.writeString(
        folder.resolve("sum.v"),
        "module top(input [7:0] a, b, output [7:0] y); assign y = a + b; endmodule\n");
    Toolchain.CURRENT.yosysWithCanopy(
        folder,
        "read_verilog sum.v; synth_analogdevices -top top; select -assert-count 1 t:CRY4INIT");
  }

  private void simulateBesideTheSource(Toolchain tools, String synth, String cells, String models)
      throws Exception {
    Files.copy(FLOWS.resolve("mixer.v"), folder.resolve("source.v"));
    StringBuilder script =
        new StringBuilder(
            "read_verilog source.v; "
                + synth
                + " -top top; check -assert; write_verilog -noattr mapped.v");
    List<String> sources = new ArrayList<>(List.of("mapped.v"));
    for (String model : Text.words(models)) {
      String name = model.substring(model.lastIndexOf('/') + 1);
      script.append("; write_file ").append(name).append(" +/").append(model);
      if (name.endsWith(".v")) {
        sources.add(name);
      }
    }
    tools.yosysWithCanopy(folder, script.toString());
    Path shared = folder.resolve("common_sim.vh");
    if (Files.exists(shared)) {
      // Icarus 11 cannot parse $error outside a process.
      Files.writeString(
          shared,
          Files.readString(shared).replace("$error(\"unsupported", "initial $error(\"unsupported"));
    }
    String netlist = Files.readString(folder.resolve("mapped.v"));
    Text.words(cells).forEach(cell -> assertTrue(netlist.contains(" " + cell + " "), cell));
    Path bench = FLOWS.resolve("mixer_test.v");
    String expected = Run.simulate(folder, "bench", bench, "source.v");
    assertTrue(expected.lines().distinct().count() > 1000 && !expected.contains("x"));
    assertEquals(expected, Run.simulate(folder, "bench", bench, sources));
  }

  @Test
  void theModulesOfADesignShareTheTime() throws Exception {
    StringBuilder source = new StringBuilder();
    StringBuilder top = new StringBuilder("module top(input [7:0] a, output [47:0] y);\n");
    for (int i = 0; i < 6; i++) {
      source.append(
          "module m"
              + i
              + "(input [7:0] a, output [7:0] y); assign y = a * (a ^ 8'd"
              + (37 * i + 5)
              + "); endmodule\n");
      top.append("m" + i + " u" + i + "(a, y[" + 8 * i + " +: 8]);\n");
    }
    Files.writeString(folder.resolve("many.v"), source.append(top).append("endmodule\n"));
    List<Double> limits =
        Pattern.compile("canopy: this module has ([\\d.]+)s of")
            .matcher(
                Toolchain.INSTALLED.yosysWithCanopy(
                    folder,
                    "read_verilog many.v; synth_ice40 -abc9 -noflatten -top top",
                    "CANOPY_EFFORT=",
                    "CANOPY_TIME=8s"))
            .results()
            .map(found -> Double.parseDouble(found.group(1)))
            .toList();
    assertTrue(limits.size() >= 6, limits.toString());
    assertTrue(
        limits.stream().mapToDouble(Double::doubleValue).sum() < 6 * 8 / 2.0, limits.toString());
  }
}
