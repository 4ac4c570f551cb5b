package dev.canopy.internal.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.logic.proof.StandIn;
import dev.canopy.internal.logic.retime.MoveRecord;
import dev.canopy.internal.netlist.Environment;
import dev.canopy.internal.netlist.format.DesignReader;
import dev.canopy.internal.netlist.format.ReadOptions;
import dev.canopy.internal.netlist.format.RecordText;
import dev.canopy.internal.netlist.format.blif.WrittenLuts;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Sums and products as Yosys draws them, their records, and their proofs. */
class ArithmeticIT {
  private static final String MULTIPLY_ADD =
      "module top(input [9:0] a, b, input [15:0] c, output [20:0] y); assign y = a * b + c; endmodule";

  @TempDir Path folder;

  private Path drawn(String verilog) throws Exception {
    return drawn(verilog, "");
  }

  private Path drawn(String verilog, String options) throws Exception {
    Files.writeString(folder.resolve("top.v"), verilog);
    Toolchain.CURRENT.yosys(
        folder, "read_verilog top.v; synth -top top " + options + "; write_blif top.blif");
    return folder.resolve("top.blif");
  }

  private Path map(Path design, String name, Object... flags) {
    Path mapped = folder.resolve(name);
    Run.canopy(
            "map",
            design,
            "-o",
            mapped,
            List.of(flags).contains("--effort") ? List.of() : List.of("--effort", 1.5),
            List.of(flags))
        .expect(0);
    return mapped;
  }

  private Run check(Object... files) throws Exception {
    Environment.requireTools("python3", "berkeley-abc");
    return Run.process(folder, "python3", "proof/check.py", List.of(files));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "input signed [15:0] a, b, output signed [31:0] y); assign y = a * b; | 6 | area | 260 | 99",
        "input [15:0] a, b, output [31:0] y); assign y = a * b; | 4 | area | 450 | 99",
        "input [15:0] a, b, input [31:0] c, output [31:0] y); assign y = a * b + c; | 6 | depth | 500 | 9",
        "input [63:0] a, output reg [6:0] y); integer i; always @* begin y = 0; for (i = 0; i < 64; i = i + 1) y = y + a[i]; end | 6 | area | 63 | 99"
      })
  void aSumIsRebuiltAndVerifyFollowsItsRecord(
      String body, int k, String objective, int luts, int depth) throws Exception {
    Path design = drawn("module top(" + body + " endmodule");
    Path mapped =
        map(design, "out.blif", "-k", k, "--objective", objective, "--effort", 3, "--verify");
    WrittenLuts cost = Run.checked(design, mapped, k);
    assertTrue(
        cost.luts() <= luts && cost.depth() <= depth,
        cost.luts() + " LUTs at depth " + cost.depth());
    Run.canopy("verify", mapped, design).expect(0);
  }

  @Test
  void aSignedProductIsFoundInAWiderSum() throws Exception {
    Path design =
        drawn(
            "module top(input signed [15:0] a, b, input signed [39:0] c, output signed [39:0] y); assign y = a * b + c; endmodule",
            "-noabc");
    int luts =
        Run.checked(design, map(design, "out.blif", "--objective", "area", "--verify"), 6).luts();
    assertTrue(luts <= 330, luts + " LUTs");
  }

  @Test
  void theOutsideCheckerProvesTheResultAndCatchesAFaultOnOnePattern() throws Exception {
    Path design = drawn(MULTIPLY_ADD);
    Run.checked(
        design,
        map(design, "out.blif", "--objective", "area", "--proof", folder.resolve("proof")),
        6);
    assertTrue(check("top.blif", "out.blif").expect(0).out().endsWith("by cec\nproved\n"));

    Path certificate = folder.resolve("proof/002.certificate");
    String bit = Files.readAllLines(certificate).get(1).split(" !?", -1)[1];
    StringBuilder fault = new StringBuilder(".names all0\n1\n");
    StringBuilder steps = new StringBuilder("rewrite right\n");
    for (int input = 1; input <= 36; input++) {
      fault.append(".names all" + (input - 1) + " n" + input + " all" + input + "\n11 1\n");
      steps.insert(0, "rewrite all" + input + "\n");
    }
    fault.append(".names right all36 " + bit + "\n10 1\n01 1\n.end\n");
    for (String name : List.of("proof/002.blif", "proof/003.blif")) {
      Files.writeString(
          folder.resolve(name),
          Files.readString(folder.resolve(name))
              .replace(" " + bit + "\n", " right\n")
              .replace(".end\n", fault));
    }
    Files.writeString(
        certificate,
        Files.readString(certificate)
            .replace("rewrite " + bit + "\n", "rewrite " + bit + "\n" + steps + "rewrite all0\n"));
    assertTrue(check().expect(1).err().contains("two words of 002.blif are not proved equal"));

    map(
        design,
        "out.blif",
        "--objective",
        "area",
        "--proof",
        folder.resolve("proof"),
        "--set",
        "logic.plainCec=true",
        "--effort",
        0.3);
    assertFalse(
        Files.exists(certificate)
            || Files.readString(folder.resolve("out.blif")).contains("canopy-moves"));
    assertTrue(
        Run.canopy("map", design, "-o", folder.resolve("out.blif"), "--proof", folder)
            .expect(2)
            .err()
            .contains("a folder to itself"));
  }

  @Test
  void aDividerAmidOtherLogicKeepsItsProvedRowsAndTheOutsideCheckerCatchesAFaultInThem()
      throws Exception {
    Path design =
        drawn(
            "module top(input [16:0] a, b, c, input s, output [16:0] y); assign y = s ? a / b : a + c; endmodule");
    Path mapped =
        map(
            design,
            "out.blif",
            "--objective",
            "area",
            "--verify",
            "--proof",
            folder.resolve("proof"));
    int luts = Run.checked(design, mapped, 6).luts();
    assertTrue(luts <= 17 * 18 / 2 + 5 * 17, luts + " LUTs");
    assertTrue(
        check("top.blif", "out.blif").expect(0).out().endsWith("by structure and cec\nproved\n"));

    Files.writeString(
        mapped, Files.readString(mapped).replaceFirst("(?m)^([01-]+ 1\\n[01-]+) 1$", "$1 0"));
    assertTrue(check("top.blif", "out.blif").expect(1).err().contains("out.blif has a bad row"));

    Path certificate = folder.resolve("proof/002.certificate");
    Files.writeString(
        certificate, Files.readString(certificate).replaceFirst("(?m)^assume$", "assume n1"));
    assertTrue(check().expect(1).err().contains("assumes what is not proved"));
    Files.writeString(
        certificate,
        Files.readString(certificate)
            .replace("assume n1\n", "assume\n")
            .replaceFirst("(?m)^made !?n\\d+", "made n1"));
    assertTrue(check().expect(1).err().contains("a lemma of 002.blif fails"));
  }

  @Test
  void aDividerMeetsALimitThatOnlyStagesReach() throws Exception {
    Path design =
        drawn(
            "module top(input [17:0] a, b, output [17:0] y); assign y = a % b; endmodule",
            "-noabc");
    assertTrue(
        Run.checked(design, map(design, "out.blif", "--depth", 40, "--effort", 4, "--verify"), 6)
                .depth()
            <= 40);
  }

  @Test
  void theRecordOutlastsACheckpointAndComesBeforeARetiming() throws Exception {
    Path design =
        drawn(
            "module top(input clock, input [15:0] a, b, output reg [31:0] y = 0); reg [15:0] p = 0, q = 0; reg [31:0] r = 0; always @(posedge clock) begin p <= a; q <= b; r <= p * q; y <= r; end endmodule");
    for (List<String> flags :
        List.of(List.of("--objective", "area"), List.of("--retime", "--synchronous-ports"))) {
      List<Object> saved = List.of(flags, "--checkpoint", folder.resolve(flags.get(0)), "--resume");
      map(design, "first.blif", saved, "--effort", 3);
      Path resumed = map(design, "second.blif", saved, "--effort", 0.2);
      MoveRecord moves =
          MoveRecord.parse(RecordText.find(Files.readAllBytes(resumed)).orElseThrow());
      assertTrue(moves.rebuilding().isPresent());
      assertEquals(flags.contains("--retime"), !moves.steps().isEmpty());
      Run.canopy("verify", design, resumed).expect(0);
    }
  }

  @Test
  void atAHighPriceFewInputsBecomeATableThatTheOutsideCheckerCompares() throws Exception {
    Path design =
        drawn(
            "module top(input [9:0] a, input [7:0] b, output [9:0] q, output [7:0] r); assign q = a / b, r = a % b; endmodule");
    Path mapped =
        map(
            design,
            "out.blif",
            "--set",
            "logic.levelPrice=1000",
            "--effort",
            0.6,
            "--verify",
            "--proof",
            folder.resolve("proof"));
    assertEquals(7, Run.checked(design, mapped, 6).depth());
    assertTrue(check("top.blif", "out.blif").expect(0).out().endsWith("by truth tables\nproved\n"));
    Files.writeString(mapped, Files.readString(mapped).replaceFirst("(?m)^[01]{6} [01]\n", ""));
    assertTrue(check("top.blif", "out.blif").expect(1).err().contains("out.blif differ"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"rebuilt", "rebuilt/rows"})
  void aStoredRecordStillLeadsToItsResult(String sample) throws Exception {
    Path stored = Environment.root().resolve("cli/src/test/resources").resolve(sample);
    MoveRecord moves =
        MoveRecord.parse(
            RecordText.find(Files.readAllBytes(stored.resolve("mapped.blif"))).orElseThrow());
    assertTrue(
        StandIn.of(
                DesignReader.read(stored.resolve("design.blif"), ReadOptions.STRICT),
                moves.rebuilding().orElseThrow(),
                () -> false)
            .isPresent());
    Run.canopy("verify", stored.resolve("design.blif"), stored.resolve("mapped.blif")).expect(0);
  }
}
