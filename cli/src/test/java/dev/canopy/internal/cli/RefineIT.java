package dev.canopy.internal.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.netlist.Environment;
import dev.canopy.internal.netlist.document.Document;
import dev.canopy.internal.netlist.format.json.RawModule;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** A small design with carry chains and a memory, through Yosys, nextpnr, refine and nextpnr. */
@ParameterizedClass
@EnumSource(names = {"INSTALLED", "CURRENT"})
class RefineIT {
  @Parameter Toolchain tools = Toolchain.INSTALLED;

  @TempDir static Path folder;

  private static String said = "";

  @BeforeParameterizedClassInvocation
  static void runTheExample(Toolchain tools) throws Exception {
    said =
        tools
            .run(
                folder,
                "CANOPY_TIME=8s",
                Environment.root().resolve("examples/ice40/refine.sh"),
                ".")
            .expect(0)
            .out();
  }

  private static RawModule read(String name) throws IOException {
    return RawModule.read(name, Files.readAllBytes(folder.resolve(name)));
  }

  private static Run refine(String netlist, String placed, Object... more) {
    return Run.canopy(
        List.of(
            "refine",
            folder.resolve(netlist),
            "--placed",
            folder.resolve(placed),
            "--device",
            "hx8k"),
        List.of(
            "-o",
            folder.resolve("out.json"),
            "--script",
            folder.resolve("out.py"),
            "--report",
            folder.resolve("out.report.json")),
        List.of("--threads", 1, "--rollouts", 40_000),
        List.of(more));
  }

  private Run nextpnr(String netlist, String placed, Object... more) throws Exception {
    return tools.run(
        folder,
        "nextpnr-ice40",
        "--hx8k",
        "--package",
        "ct256",
        "--no-route",
        "--json",
        netlist,
        "--write",
        placed,
        List.of(more));
  }

  private RawModule place(String netlist, String placed, Object... more) throws Exception {
    nextpnr(netlist, placed, more).expect(0);
    return read(placed);
  }

  private static String bel(RawModule.RawCell cell) {
    return cell.attributes().get("NEXTPNR_BEL");
  }

  /**
   * Refines, and checks the function, that the script binds every cell, what stays, and the count.
   */
  private RawModule checked(String netlist, String placed, Object... more) throws Exception {
    refine(netlist, placed, more).expect(0);
    Run.canopy("verify", folder.resolve(netlist), folder.resolve("out.json")).expect(0);
    RawModule first = place("out.json", "again.json", "--pre-place", "out.py");
    RawModule second = place("out.json", "other.json", "--pre-place", "out.py", "--seed", 7);
    first
        .cells()
        .values()
        .forEach(
            cell -> assertEquals(bel(cell), bel(second.cells().get(cell.name())), cell.name()));
    Function<RawModule, Set<String>> fixed =
        module ->
            module.cells().values().stream()
                .filter(cell -> !cell.type().startsWith("ICESTORM_"))
                .map(cell -> cell.name() + " " + bel(cell))
                .collect(Collectors.toSet());
    assertEquals(fixed.apply(read(placed)), fixed.apply(first));
    Path report = folder.resolve("out.report.json");
    assertEquals(
        first.cells().values().stream().filter(cell -> cell.type().equals("ICESTORM_LC")).count(),
        Run.field(report, "logicCells"));
    assertTrue(Run.field(report, "logicCells") <= 1.02 * Run.field(report, "startLogicCells"));
    return first;
  }

  @Test
  void theExampleRoutesBothAndKeepsTheFaster() throws Exception {
    Matcher rates = Pattern.compile("stock: (\\S+) MHz; refined: (\\S+) MHz").matcher(said);
    assertTrue(rates.find() && said.contains("\nequivalent\n"), said);
    String best =
        Double.parseDouble(rates.group(2)) > Double.parseDouble(rates.group(1))
            ? "refined.asc"
            : "stock.asc";
    assertEquals(-1, Files.mismatch(folder.resolve(best), folder.resolve("best.asc")));
    Set<String> types =
        read("refined.json").cells().values().stream()
            .map(RawModule.RawCell::type)
            .collect(Collectors.toSet());
    assertTrue(types.containsAll(List.of("SB_CARRY", "SB_RAM40_4K")));
    assertEquals(
        2, Files.readString(folder.resolve("refined.html")).split("<polyline", -1).length - 1);
  }

  @Test
  void theEstimateRisesAndASeedGivesTheSameFiles() throws Exception {
    checked("stock.json", "placed.json");
    Document report = Document.readJson(folder.resolve("out.report.json"));
    // The netlist of Yosys 0.67 gains less at this short budget.
    double gain = tools == Toolchain.INSTALLED ? 1.03 : 1.01;
    assertTrue(
        report.get("estimatedMhz").real(0, 1e4) > gain * report.get("startMhz").real(0, 1e4));
    String files =
        Files.readString(folder.resolve("out.json")) + Files.readString(folder.resolve("out.py"));
    refine("stock.json", "placed.json").expect(0);
    assertEquals(
        files,
        Files.readString(folder.resolve("out.json")) + Files.readString(folder.resolve("out.py")));
  }

  @Test
  void namesStayTextAndTheUsersCellsStayWhereTheyAre() throws Exception {
    String text = Files.readString(folder.resolve("stock.json"));
    text =
        text.replaceAll(
            "(?m)^( {8}\"[^\"]*_SB_(DFF\\w*_Q|LUT4_O)[\\w]*)(\": \\{\\n.*\\n *\"type)",
            "$1')%s\\\\\\\\é#$3");
    Matcher flipFlop =
        Pattern.compile("(?s)\"type\": \"SB_DFF\\w*\".*?\"attributes\": \\{").matcher(text);
    assertTrue(flipFlop.find() && text.contains("é#"));
    Files.writeString(
        folder.resolve("odd.json"),
        text.substring(0, flipFlop.end())
            + "\"BEL\": \"X30/Y30/lc3\","
            + text.substring(flipFlop.end()));
    place("odd.json", "odd.placed.json");
    RawModule result = checked("odd.json", "odd.placed.json", "--no-restructure");
    assertTrue(
        result.cells().values().stream()
            .anyMatch(cell -> bel(cell).equals("X30/Y30/lc3") && cell.isSet("DFF_ENABLE")));
  }

  @Test
  void chainsKeepTheirPlacesWhicheverCarryGetsALutThatFitsTwo() throws Exception {
    Path design = Environment.root().resolve("cli/src/test/resources/flows/twin_carries.v");
    tools.run(folder, "yosys", "-q", "-p", "synth_ice40", "-o", "twins.json", design).expect(0);
    place("twins.json", "twins.placed.json");
    RawModule before = checked("twins.json", "twins.placed.json");
    // nextpnr meets the carries in the order of their names.
    Files.writeString(
        folder.resolve("swapped.json"),
        Files.readString(folder.resolve("out.json")).replace("\"twin_a\"", "\"twin_c\""));
    RawModule after = place("swapped.json", "swapped.placed.json", "--pre-place", "out.py");
    for (String name : List.of("a1$CARRY", "b1$CARRY", "b2$CARRY")) {
      assertEquals(bel(before.cells().get(name)), bel(after.cells().get(name)));
    }
    Function<RawModule, List<String>> heads =
        module ->
            module.cells().values().stream()
                .filter(cell -> cell.isSet("CIN_CONST"))
                .sorted(Comparator.comparing(cell -> !cell.name().equals("both_LC")))
                .map(RefineIT::bel)
                .toList();
    assertEquals(
        List.of(heads.apply(before).get(1), heads.apply(before).get(0)), heads.apply(after));
    assertTrue(
        nextpnr("stock.json", "wrong.json", "--pre-place", "out.py")
            .err()
            .contains("belongs to another netlist"));
  }

  @Test
  void aPairThatDoesNotBelongTogetherIsRefusedAtItsFirstDifference() throws Exception {
    String netlist = Files.readString(folder.resolve("stock.json"));
    String lut = "(?s)(\"type\": \"SB_LUT4\".*?";
    Map<String, String> faults =
        Map.of(
            netlist.replaceFirst(lut + "\"LUT_INIT\": \")[01]+", "$10110100110010111"),
                "has another function",
            netlist.replaceFirst(lut + "\"I3\": \\[ )\\d+", "$13"), "another net on a pin",
            netlist.replaceFirst("_SB_LUT4_O\": \\{", "_other\": {"), "_other' is not there",
            netlist.replaceFirst("\"type\": \"SB_DFF", "$0N"), "is another kind of flip-flop");
    Files.writeString(folder.resolve("out.json"), "earlier");
    for (Map.Entry<String, String> fault : faults.entrySet()) {
      Files.writeString(folder.resolve("changed.json"), fault.getKey());
      String message = refine("changed.json", "placed.json").expect(2).err();
      assertTrue(
          message.matches("canopy: \\S+changed.json:\\d+: .*\\n")
              && message.contains(fault.getValue()),
          message);
    }
    assertTrue(refine("stock.json", "stock.json").expect(2).err().contains("this is no placement"));
    assertTrue(
        refine("stock.json", "placed.json", "--device", "hx1k")
            .expect(2)
            .err()
            .contains("for the device 'hx8k'"));
    Path device =
        Files.writeString(
            folder.resolve("my.yaml"),
            Files.readString(Environment.root().resolve("configs/devices/hx8k.yaml"))
                .replace("rows: 32", "rows: none"));
    assertTrue(
        refine("stock.json", "placed.json", "--device", device)
            .expect(2)
            .err()
            .contains("my.yaml:6: "));
    assertEquals("earlier", Files.readString(folder.resolve("out.json")));
  }

  @Test
  void anEffortRepeatsOnAnyThreadsAndACheckpointKeepsItsResult() throws Exception {
    Path checkpoint = folder.resolve(tools + ".checkpoint");
    List<Object> effort = List.of("--rollouts", "none", "--effort", 0.6);
    refine("stock.json", "placed.json", effort, "--checkpoint", checkpoint).expect(0);
    String files = written();
    refine("stock.json", "placed.json", effort, "--threads", 3).expect(0);
    assertEquals(files, written());
    refine("stock.json", "placed.json", "--rollouts", 0).expect(0);
    assertNotEquals(files, written());
    List<Object> resuming = List.of("--rollouts", 0, "--checkpoint", checkpoint, "--resume");
    refine("stock.json", "placed.json", resuming).expect(0);
    assertEquals(files, written());
    assertTrue(
        refine("stock.json", "placed.json", "--checkpoint", checkpoint)
            .expect(2)
            .err()
            .contains("pass --resume"));
    place("stock.json", "seeded.json", "--seed", 5);
    assertTrue(
        refine("stock.json", "seeded.json", resuming)
            .expect(2)
            .err()
            .contains("belongs to another"));
  }

  private static String written() throws IOException {
    return Files.readString(folder.resolve("out.json"))
        + Files.readString(folder.resolve("out.py"));
  }

  @Test
  void aSignalEndsTheRunWithAResultThatNextpnrTakes() throws Exception {
    Files.deleteIfExists(folder.resolve("cut.py"));
    Run.Started run =
        Run.start(
            folder,
            Run.LAUNCHER,
            "refine",
            "stock.json",
            "--placed",
            "placed.json",
            "-o",
            "cut.json",
            "--script",
            "cut.py",
            "--device",
            "hx8k",
            "--time",
            "none");
    run.awaitThat(() -> Files.exists(folder.resolve("cut.py")));
    assertTrue(run.signal("INT").expect(130).out().contains("cancelled"));
    Run.canopy("verify", folder.resolve("stock.json"), folder.resolve("cut.json")).expect(0);
    assertFalse(place("cut.json", "cut.placed.json", "--pre-place", "cut.py").cells().isEmpty());
  }
}
