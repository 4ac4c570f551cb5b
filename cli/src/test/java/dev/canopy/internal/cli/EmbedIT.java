package dev.canopy.internal.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.netlist.io.Text;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EmbedIT {
  @TempDir Path folder;

  private Path out() {
    return folder.resolve("out.blif");
  }

  private int field(String name) {
    return Run.field(folder.resolve("report.json"), name);
  }

  private Run embed(Path design, Object memory, int count, Object... more) {
    return Run.canopy(
        List.of("embed", design, "-o", out(), "--memory", memory, "--count", count),
        List.of("--report", folder.resolve("report.json"), "--rollouts", 1500),
        List.of(more));
  }

  /** Embeds, and checks the function, each array's shape and the reported figures. */
  private void checked(Path design, Object memory, int bits, int count, Object... more)
      throws IOException {
    embed(design, memory, count, more).expect(0);
    Run.canopy("verify", design, out()).expect(0);
    List<BlockText.Instance> arrays = BlockText.read(out(), true).instances();
    assertTrue(arrays.size() <= count);
    for (BlockText.Instance array : arrays) {
      int width = Integer.highestOneBit(2 * array.outputs().size() - 1);
      assertTrue(width <= 8 && width << array.inputs().size() <= bits, array.toString());
    }
    assertEquals(arrays.size(), field("arrays"));
    Map<String, List<String>> reads = new HashMap<>();
    Map<String, Integer> delays = new HashMap<>();
    String top = Files.readString(out()).split("\\.end", 2)[0];
    Matcher lut = Pattern.compile("(?m)^\\.names (.+) (\\S+)\n(?!1 1\n)").matcher(top);
    while (lut.find()) {
      reads.put(lut.group(2), Text.words(lut.group(1)));
      delays.put(lut.group(2), 1);
    }
    assertEquals(reads.size(), field("luts"));
    for (BlockText.Instance array : arrays) {
      for (String net : array.nets(array.outputs())) {
        reads.put(net, List.copyOf(array.nets(array.inputs())));
        delays.put(net, 3);
      }
    }
    Map<String, Integer> levels = new HashMap<>();
    for (int pass = 0; pass <= reads.size(); pass++) {
      reads.forEach(
          (net, own) ->
              levels.put(
                  net,
                  delays.get(net)
                      + own.stream()
                          .mapToInt(read -> levels.getOrDefault(read, 0))
                          .max()
                          .orElse(0)));
    }
    assertEquals(Collections.max(levels.values()), field("depth"));
  }

  private Path memory(String text) throws IOException {
    return Files.writeString(folder.resolve("my.yaml"), text);
  }

  @Test
  void everyArrayKeepsItsShapeAndAnyDepth() throws IOException {
    Path small = memory("bits: 128\nwidths: [1, 2, 4]\ndelay: 3\n");
    for (int seed = 0; seed < 8; seed++) {
      Path design = Sequentials.write(folder, seed, 150);
      checked(design, "flex10k", 2048, 1 + seed, "--synchronous-ports");
      assertTrue(field("removedLuts") > 5 * field("arrays") && field("arrays") > 0);
      checked(design, small, 128, 1 + seed, "--keep-depth");
      assertTrue(field("depth") <= field("startDepth"));
    }
  }

  @Test
  void arraysTogetherHoldWhatNoneCanAlone() throws IOException {
    // Sixteen outputs on eight inputs, whose shared LUTs only go with the last of them.
    Path gates = folder.resolve("gates.blif");
    StringBuilder text = new StringBuilder(".model top\n.inputs x0 x1 x2 x3 x4 x5 x6 x7\n");
    for (int i = 0; i < 40; i++) {
      int own = i;
      List<String> reads =
          IntStream.of(8, 3, 1)
              .mapToObj(back -> own < back ? "x" + (own + 8 - back) : "n" + (own - back))
              .toList();
      text.append(".names ")
          .append(String.join(" ", reads))
          .append(" n")
          .append(i)
          .append("\n011 1\n10- 1\n1-0 1\n");
      text.append(i >= 24 ? ".outputs n" + i + "\n" : "");
    }
    Files.writeString(gates, text + ".end\n");
    checked(gates, "flex10k", 2048, 5);
    assertEquals(List.of(0, 2), List.of(field("luts"), field("arrays")));
  }

  @Test
  void noArrayClosesALoopThroughACell() throws IOException {
    String xor = "\n10 1\n01 1\n";
    Path design =
        Files.writeString(
            folder.resolve("carry.blif"),
            ".model top\n.inputs a b c\n.outputs y\n.subckt SB_CARRY I0=u I1=a CI=b CO=k\n"
                + String.join(
                    xor, ".names a b t", ".names t c u", ".names k a v", ".names v b y", ".end\n"));
    checked(design, "flex10k", 2048, 1);
    assertEquals(2, field("removedLuts"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "bits: 2048;widths: [];delay: 3|my.yaml:2: an array has at least one width",
        "bits: 8;widths: [1, 4];delay: 3|my.yaml:2: at this width",
        "bits: 2048;widths: [1];delay: -1|my.yaml:3: ",
        "bits: 2048;width: 1|my.yaml:2: unknown key 'width'",
        "cell: RAMB18E1;bits: 2048|my.yaml:1: the only cell",
        "cell: SB_RAM40_4K;bits: 4096;widths: [1];delay: 2|my.yaml:3: the words of",
        "cell: SB_RAM40_4K;bits: 4096;widths: [2];delay: 2|needs Yosys's JSON"
      })
  void badInputGetsOneMessageAndLosesNothing(String lines, String message) throws IOException {
    Files.writeString(out(), "earlier");
    String said =
        embed(Sequentials.write(folder, 1, 30), memory(lines.replace(';', '\n')), 1)
            .expect(2)
            .err();
    assertTrue(said.contains(message) && said.lines().count() == 1, said);
    assertEquals("earlier", Files.readString(out()));
  }

  @Test
  void aSeedAndStepsGiveTheSameFileAndNamesStayText() throws IOException {
    Path design = Sequentials.write(folder, 3, 100);
    Files.writeString(design, Files.readString(design).replaceAll("\\b([xnq]\\d+)", "<b>$1"));
    Path page = folder.resolve("report.html");
    checked(design, "flex10k", 2048, 2, "--report", page);
    String first = Files.readString(out());
    checked(design, "flex10k", 2048, 2);
    assertEquals(first, Files.readString(out()));
    assertTrue(
        Files.readString(page).contains("&lt;b&gt;") && !Files.readString(page).contains("<b>"));
    checked(design, "flex10k", 2048, 0);
    assertEquals(0, field("removedLuts"));
  }
}
