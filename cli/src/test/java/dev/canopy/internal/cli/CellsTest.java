package dev.canopy.internal.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.netlist.Environment;
import dev.canopy.internal.netlist.document.Document;
import dev.canopy.internal.netlist.format.blif.WrittenLuts;
import dev.canopy.internal.netlist.io.Text;
import dev.canopy.internal.targets.LibraryFile;
import dev.canopy.internal.targets.LibrarySpec;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Designs with cells and pads, and times under a library. */
class CellsTest {
  private static final Path FLOWS = Environment.root().resolve("cli/src/test/resources/flows");
  private static final Path CARRY = FLOWS.resolve("loop_through_carry.blif");

  /** Equal to that design as logic: s takes p from y xor c. */
  private static final String LOOPED =
      ".model t~.inputs a b d g h~.outputs y~.names a b d c y~1110 1~0--1 1~-0-1 1~--01 1~.names y c g h s~1011 1~0111 1~"
          + ".subckt SB_CARRY I0=s I1=g CI=h CO=c~.end~";

  @TempDir Path folder;

  private Path file(String name, String text) throws IOException {
    return Files.writeString(folder.resolve(name), text.replace('~', '\n'));
  }

  private String map(Path input, String out, Object... flags) throws IOException {
    Run run =
        Run.canopy(
            "map",
            input,
            "-o",
            folder.resolve(out),
            "--rollouts",
            2000,
            "--verify",
            "-q",
            List.of(flags));
    assertEquals("equivalent\n", run.expect(0).out());
    return Files.readString(folder.resolve(out));
  }

  @Test
  void aLutNeverReadsTheCarryThatItFeeds() throws IOException {
    String mapped = map(CARRY, "out.blif", "-k", 4);
    assertEquals(3, Run.checked(CARRY, folder.resolve("out.blif"), 4).luts());
    assertFalse(Pattern.compile("(?m)^\\.names.* [cy] .*s$").matcher(mapped).find(), mapped);
    map(CARRY, "out.blif", "-k", 4, "--registered-cells", "OTHER,SB_*");
    assertEquals(2, Run.checked(CARRY, folder.resolve("out.blif"), 4).luts());
  }

  @Test
  void verifyNamesANewLoopAndAllowsAnOldOne() throws IOException {
    Path looped = file("looped.blif", LOOPED);
    assertEquals(
        "different: the second design has a new loop through the nets 'c', 's'\n",
        Run.canopy("verify", CARRY, looped).expect(1).out());
    Run.canopy("verify", CARRY, looped, "--registered-cells", "SB_CARRY").expect(0);
    Run.canopy("verify", looped, CARRY).expect(0);
    map(looped, "out.blif", "-k", 4);
  }

  @ParameterizedTest
  @CsvSource({
    "SB_DFFESR,0",
    "$_SDFFE_PP0P_,0",
    "FDRE,0",
    "SB_RAM40_4K,0",
    "MYSTERY,1",
    "RAM64X1D,0"
  })
  void flipFlopsAndMemoriesHaveNoPath(String model, int loops) throws IOException {
    Run run =
        Run.canopy(
            "verify",
            file("a.blif", Files.readString(CARRY).replace("SB_CARRY", model)),
            file("b.blif", LOOPED.replace("SB_CARRY", model)));
    // A flip-flop has no such pins, so their role is unknown and they may not gain the input.
    assertTrue(
        run.out()
            .matches(
                loops == 1
                    ? "different: .* new loop .*\n"
                    : "(equivalent|different in hardware: .* has come to read 'c')\n"),
        run.out());
  }

  @Test
  void aPathOutsideTheFileCountsOnlyWhenAskedFor() throws IOException {
    UnaryOperator<String> opened =
        blif ->
            blif.replaceFirst("\\.subckt[^~\n]*", "")
                .replace(".inputs", ".inputs c")
                .replace(".outputs", ".outputs s");
    Path a = file("a.blif", opened.apply(Files.readString(CARRY)));
    Path b = file("b.blif", opened.apply(LOOPED));
    Run.canopy("verify", a, b).expect(0);
    Run.canopy("verify", a, b, "--outside-paths").expect(1);
    map(a, "out.blif", "-k", 4, "--outside-paths");
    assertEquals(3, Run.checked(a, folder.resolve("out.blif"), 4).luts());
  }

  @Test
  void aCheckpointWithALoopGoesOnFromItsCover() throws IOException {
    Path checkpoint = folder.resolve("run.checkpoint");
    map(CARRY, "out.blif", "-k", 4, "--registered-cells", "SB_CARRY", "--checkpoint", checkpoint);
    Run run =
        Run.canopy(
            "map",
            CARRY,
            "-o",
            folder.resolve("out.blif"),
            "-k",
            4,
            "--rollouts",
            0,
            "--checkpoint",
            checkpoint,
            "--resume",
            "--verify");
    assertTrue(run.expect(0).err().contains("the checkpoint's netlist there is a loop"), run.err());
    assertEquals(3, Run.checked(CARRY, folder.resolve("out.blif"), 4).luts());
  }

  @Test
  void logicBehindASlowCellIsKeptShallow() throws IOException {
    // Six inputs need two LUTs, and the late one should pass through only one of them.
    Path input =
        file(
            "in.blif",
            ".model t~.inputs a b d e f g~.outputs y~.subckt SLOW I=a O=c~.names c b p~11 1~.names p d q~00 0~.names q e r~11 1~.names r f s~00 0~.names s g y~11 1~.end~");
    Path report = folder.resolve("r.json");
    map(
        input,
        "out.blif",
        "--lut-library",
        file("l.yaml", "luts: [{inputs: 4}]~cells: {SLOW: 5}"),
        "--set",
        "logic.levelPrice=1000",
        "--report",
        report);
    assertEquals(6, Document.readJson(report).get("delay").real(0, 99));
    assertTrue(Run.checked(input, folder.resolve("out.blif"), 4).luts() <= 3);
  }

  @Test
  void initialValuesOfGatesAreKeptAndCompared() throws IOException {
    Path input = FLOWS.resolve("gateinit.blif");
    String mapped = map(input, "out.blif");
    assertTrue(mapped.contains("Q=q\n.gateinit q=1\n"), mapped);
    assertTrue(map(input, "out.v").contains("(* init = 1'b1 *) output q"));
    Run.canopy("verify", input, file("other.blif", mapped.replace("q=1", "q=0"))).expect(1);
    assertTrue(
        Run.canopy("stats", file("bad.blif", mapped.replace("q=1", "q")))
            .expect(2)
            .err()
            .contains("bad.blif:5: .gateinit takes"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        ".names a b p~11 1",
        ".subckt PAD P=p I=a",
        ".subckt PAD P=p I=a~.end~.model PAD~.inputs P I~.outputs P~.blackbox",
        ".subckt BUF Y=p A=a~.subckt BUF Y=p A=b~.end~.model BUF~.inputs A~.outputs Y~.blackbox",
        ".names $undef~.latch a p re b 0",
        ".names $undef"
      })
  void aPadStaysOneInoutPort(String driver) throws IOException {
    Path input =
        file(
            "in.blif",
            ".model top~.inputs p a b~.outputs p y~.names p a y~10 1~" + driver + "~.end~");
    assertTrue(map(input, "out.blif").contains(".inputs p a b\n.outputs p y\n"));
    String verilog = map(folder.resolve("out.blif"), "out.v");
    assertTrue(verilog.contains("inout p,") && !verilog.contains("p_out"), verilog);
  }

  @Test
  void anUnusedBlackBoxIsNotWritten() throws IOException {
    String box = ".model BOX~.inputs A~.outputs Y~.blackbox~.end~";
    String mapped =
        map(
            file(
                "in.blif",
                ".model top~.inputs a~.outputs y~.subckt BOX A=a Y=y~.end~"
                    + box
                    + box.replace("BOX", "SPARE")),
            "out.blif");
    assertTrue(mapped.contains(".model BOX") && !mapped.contains("SPARE"));
  }

  @ParameterizedTest
  @CsvSource({
    "required_time.yaml,--objective,area",
    "required_time.yaml,--objective,depth",
    "fractional_depth.lut,--depth,1.4"
  })
  void aFractionalTimeIsMet(String library, String flag, String value) throws IOException {
    Path circuit = Environment.circuits("mcnc/C880.blif");
    Path report = folder.resolve("r.json");
    map(
        circuit,
        "out.blif",
        "--lut-library",
        FLOWS.resolve(library),
        flag,
        value,
        "--report",
        report);
    WrittenLuts written = Run.checked(circuit, folder.resolve("out.blif"), 5);
    LibrarySpec spec = LibraryFile.read(Text.read(FLOWS.resolve(library)));
    double delay =
        spec.time(written.latest(net -> 0, times -> spec.library().arrival(times, times.length)));
    assertTrue(delay <= 1.4 && delay == Document.readJson(report).get("delay").real(0, 9));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "luts: [{inputs: 4, delay: 0.0001}]~arrival: {op0: 1000000}||could overflow",
        "luts: [{inputs: 2, area: 0.0001}, {inputs: 4, area: 1000}]||too wide a range",
        "luts: [{inputs: 2, delay: 1}, {inputs: 4, delay: 999999}]||could overflow",
        "luts: [{inputs: 2}, {inputs: 4}]~mostLarge: 4294967297||cannot be '4294967297'",
        "luts: [{inputs: 4}]|--depth 4294967297|cannot be '4294967297'",
        "luts: [{inputs: 4}]|--threads 4294967297|cannot be '4294967297'",
        "luts: [{inputs: 4}]|--rollouts 18446744073709551617|cannot be '18446744073709551617'",
        "luts: [{inputs: 4}]|--time 99999999999999999999s|cannot be '99999999999999999999s'",
        "luts: [{inputs: 4}]|--lut-library none --depth 9.5|needs a LUT library"
      })
  void aNumberOutOfRangeIsRefused(String library, String flags, String cause) throws IOException {
    Path out = folder.resolve("out.blif");
    Run run =
        Run.canopy(
                "map",
                Run.ACCUMULATOR,
                "-o",
                out,
                "--lut-library",
                file("l.yaml", library),
                Text.words(flags == null ? "" : flags))
            .expect(2);
    assertTrue(
        run.err().contains(cause) && run.err().lines().count() == 1 && !Files.exists(out),
        run.err());
  }
}
