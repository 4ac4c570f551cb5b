package dev.canopy.internal.nextpnr;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.canopy.internal.netlist.Environment;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class NextpnrCommandTest {
  private static NextpnrCommand parse(String line) {
    return NextpnrCommand.parse(List.of(line.split(" ")));
  }

  @ParameterizedTest
  @ValueSource(strings = {"-q --log a.log", "-ql a.log", "-qla.log", "--log=a.log -q"})
  void anOptionIsFoundInEachOfItsForms(String words) {
    NextpnrCommand command = parse("nextpnr-ice40 --json top.json --cstrweight 3 " + words);
    assertEquals(Map.of("log", Path.of("a.log")), command.outputs());
    assertEquals(
        "nextpnr-ice40 --json top.json --cstrweight 3 -q --log b",
        command.with("log", "b").shellText());
  }

  @ParameterizedTest
  @CsvSource({
    "nextpnr-ice40,hx1k",
    "/a/yowasp-nextpnr-ice40 --up5k,up5k",
    "nextpnr-ecp5.exe --speed 8 --25k,25k-8",
    "nextpnr-ecp5 --um5g-85k --speed=8,um5g-85k"
  })
  void theDeviceIsNextpnrs(String line, String device) {
    assertEquals(device, parse(line).device());
  }

  @ParameterizedTest
  @CsvSource({
    "--json a,true",
    "--json a --no-route,false",
    "-V,false",
    "--json a --asc,false",
    "--json a --json b,false",
    "--json --asc a,false"
  })
  void onlyAWholeRunIsSearched(String words, boolean routes) {
    assertEquals(routes, parse("nextpnr-ice40 " + words).routes());
  }

  @Test
  void aShellReadsItsWordsAsTheyWere() throws Exception {
    Environment.requireTools("sh");
    NextpnrCommand command =
        NextpnrCommand.parse(List.of("nextpnr-ice40", "--json", "it's $(a) `b` *\n.json", ""));
    Process shell = new ProcessBuilder("sh", "-c", "printf '%s|' " + command.shellText()).start();
    assertEquals(
        String.join("|", command.words()) + "|",
        new String(shell.getInputStream().readAllBytes(), UTF_8));
  }

  @Property(seed = "1", tries = 300)
  void aConstraintComesBackAsTheSamePeriod(
      @ForAll @IntRange(min = 1000, max = 200_000) int picoseconds) {
    double reported = 1000f / (picoseconds * 0.001f);
    double written =
        Double.parseDouble(Dialect.ICE40.clocks(Map.of("clk", reported)).strip().split(" ", -1)[2]);
    assertEquals(picoseconds, (int) (1000f / (float) written * 1000));
  }
}
