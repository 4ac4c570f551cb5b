package dev.canopy.internal.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.netlist.Environment;
import dev.canopy.internal.netlist.document.Document;
import dev.canopy.internal.netlist.io.InputBytes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class OptimizeCommandIT {
  private static final Path SAMPLES = Environment.root().resolve("optimize/src/test/resources");
  private static final Path ICE40 = SAMPLES.resolve("datapath.ice40.json.gz");

  @TempDir Path folder;

  private Path out() {
    return folder.resolve("out.json");
  }

  private Run optimize(Object input, Object... more) {
    return Run.canopy(
        List.of("optimize", input, "-o", out(), "--report", folder.resolve("report.json")),
        List.of(more));
  }

  private Document report() {
    return Document.readJson(folder.resolve("report.json"));
  }

  private double rate(String field) {
    return report().get(field).items().get(0).get("estimatedMhz").real(0, 1e4);
  }

  private int cells() {
    return report().get("cells").integer(0, 10_000);
  }

  @ParameterizedTest
  @ValueSource(strings = {"ice40", "ecp5"})
  void anEffortRepeatsOnAnyThreadsAndKeepsTheUsersNames(String family) throws IOException {
    Path input = SAMPLES.resolve("datapath." + family + ".json.gz");
    optimize(input, "--effort", 0.8, "--threads", 1).expect(0);
    String first = Files.readString(out());
    assertTrue(
        optimize(input, "--effort", 0.8, "--threads", 3)
            .expect(0)
            .out()
            .contains("Critical path of clk after"));
    assertEquals(first, Files.readString(out()));
    assertTrue(rate("clocks") > rate("startClocks"));
    assertEquals("equivalent\n", Run.canopy("verify", input, out()).expect(0).out());
    Map<String, Document> wires =
        Document.readJson(out()).get("modules").get("top").get("netnames").fields();
    for (String name : List.of("a", "sum", "held", "crossing")) {
      assertTrue(
          wires.get(name).get("attributes").get("src").text().startsWith("datapath.v:"), name);
    }
  }

  @Test
  void aConstraintThatIsMetLeavesTheRestToArea() throws IOException {
    Path pins = Files.writeString(folder.resolve("pins.pcf"), "set_frequency clk 20\n");
    assertEquals(
        "",
        optimize(ICE40, "--effort", 1, "--constraints", pins, "-q", "--verify").expect(0).err());
    int relaxed = cells();
    assertTrue(rate("clocks") > 20 && relaxed < report().get("startCells").integer(0, 10_000));
    assertTrue(
        optimize(ICE40, "--effort", 1, "--freq", 900, "-q", "--verify")
            .expect(0)
            .err()
            .contains("and 900.0 are wanted"));
    assertTrue(cells() > relaxed && rate("clocks") > 1.1 * rate("startClocks"));
  }

  @Test
  void timingShowsThePathByNamesAndLines() throws IOException {
    Path page = folder.resolve("timing.html");
    String said =
        Run.canopy(
                "timing",
                ICE40,
                "--freq",
                100,
                "--report",
                page,
                "--report",
                folder.resolve("report.json"))
            .expect(0)
            .out();
    assertTrue(
        said.matches(
            "(?s)Critical path of clk:\n +0.54 ns +flip-flop +\\w+\\[\\d+] +datapath.v:\\d+.*\nclk +100.0 .*"),
        said);
    assertTrue(Files.readString(page).contains("Slacks of clk"));
    double usual = rate("clocks");
    assertEquals(
        10 - 1000 / usual,
        report().get("clocks").items().get(0).get("slackNs").real(-100, 100),
        0.01);
    Run.canopy("timing", ICE40, "--device", "up5k", "--report", folder.resolve("report.json"))
        .expect(0);
    assertTrue(rate("clocks") < usual / 2);
  }

  @Test
  void badInputTouchesNothing() throws IOException {
    Files.writeString(out(), "earlier");
    Path pins = Files.writeString(folder.resolve("pins.pcf"), "\nset_frequency clk fast\n");
    assertTrue(optimize(ICE40, "--constraints", pins).expect(2).err().contains("pins.pcf:2: "));
    assertTrue(
        optimize(ICE40, "--device", "25k").expect(2).err().contains("the design is for ice40"));
    optimize(Run.MULTIPLIER).expect(2);
    assertEquals("earlier", Files.readString(out()));
  }

  /** The checkpoint holds a retimed netlist, and so the record of its flip-flops too. */
  @Test
  void theStoredFormatsStillOpen() throws IOException {
    Path checkpoint =
        Files.write(
            folder.resolve("own"),
            InputBytes.read(SAMPLES.resolve("format-1/optimize.checkpoint.gz")));
    List<Object> resuming =
        List.of("--effort", 0, "--retime", "--checkpoint", checkpoint, "--resume");
    optimize(ICE40, resuming, "--verify").expect(0);
    assertTrue(rate("clocks") > 1.1 * rate("startClocks"));
    assertNotEquals(report().get("startFlipFlops").text(), report().get("flipFlops").text());
    assertTrue(
        optimize(SAMPLES.resolve("datapath.ecp5.json.gz"), resuming)
            .expect(2)
            .err()
            .contains("belongs to another netlist"));
  }
}
