package dev.canopy.internal.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.AigBuilder;
import dev.canopy.internal.netlist.Circuits;
import dev.canopy.internal.netlist.Environment;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.Xaigers;
import dev.canopy.internal.netlist.format.xaiger.BoxFile;
import dev.canopy.internal.netlist.format.xaiger.BoxNetlist;
import dev.canopy.internal.netlist.format.xaiger.BoxedLogic;
import dev.canopy.internal.netlist.format.xaiger.LutCones;
import dev.canopy.internal.netlist.format.xaiger.Symbols;
import dev.canopy.internal.netlist.io.Text;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Jobs of {@code abc9} that are made by hand, so that their right answers are known. */
class Abc9IT {
  private static final int WIDE = 16;

  @TempDir Path folder;

  private Path output() {
    return folder.resolve("out put.aig");
  }

  private Run answer(byte[] question, String flags) throws IOException {
    return answer(
        question, flags, "# sizes\n1 1 100\n2 1 100 110\n3 1 100 110 120\n4 1 100 110 120 130\n");
  }

  private Run answer(byte[] question, String flags, String library) throws IOException {
    Path luts = Files.writeString(folder.resolve("input.lut"), library);
    Path boxes = Files.writeString(folder.resolve("input.box"), Xaigers.BOXES);
    Path input = Files.write(folder.resolve("input.xaig"), question);
    return Run.canopy(
        "abc",
        "-s",
        "-f",
        Files.writeString(
            folder.resolve("abc.script"),
            "echo + &read nothing;\nread_lut \""
                + luts
                + "\";\nread_box \""
                + boxes
                + "\";\n&read "
                + input
                + ";\n&if "
                + flags
                + " -v;\n&write -n "
                + output()
                + ";\ntime\n"));
  }

  /**
   * The LUTs of the answer, after a check of their function and width, and of the count in the log.
   */
  private LutNetwork checked(Aig aig, Run run) throws IOException {
    LutNetwork luts = LutCones.read("answer", Files.readAllBytes(output()));
    Circuits.assertEquivalent(aig, luts);
    assertTrue(luts.widest() <= 4);
    assertTrue(
        run.expect(0).out().startsWith("canopy: " + luts.luts() + " LUTs, depth " + luts.depth()),
        run.out());
    assertTrue(run.out().contains("; before the search "), run.out());
    return luts;
  }

  /** A chain of ANDs that starts with the last input. */
  private static int chain(AigBuilder builder, int inputs) {
    return IntStream.iterate(inputs, input -> input > 0, input -> input - 1)
        .map(Lit::of)
        .reduce(Lit.TRUE, builder::and);
  }

  private static void assertOnFastestPinOfLastLut(LutNetwork luts, int output, int input) {
    assertEquals(input, luts.fanins(Lit.node(luts.output(output)))[0]);
  }

  @Test
  void aLateInputPassesOneLut() throws IOException {
    AigBuilder builder = new AigBuilder(WIDE, WIDE);
    Aig aig = builder.build(new int[] {chain(builder, WIDE)});
    Run run = answer(Xaigers.of(aig, List.of(), Map.of(WIDE - 1, 4000f)), "-W 300");
    assertOnFastestPinOfLastLut(checked(aig, run), 0, WIDE);
    assertTrue(run.out().contains("delay 4400 after"), run.out());
  }

  @Test
  void theLutsOfEcp5GetTheirRoutedDelays() throws IOException {
    AigBuilder builder = new AigBuilder(WIDE, WIDE);
    Aig aig = builder.build(new int[] {chain(builder, WIDE)});
    Run run =
        answer(
            Xaigers.of(aig, List.of(), Map.of()),
            "-W 300",
            "1 1 141\n2 1 141 275\n3 1 141 275 379\n4 1 141 275 379 379\n");
    assertEquals(2, checked(aig, run).depth());
    // A wire, what three readers add to it, and a LUT.
    assertTrue(run.out().contains("delay " + 2 * (720 + 110 + 236) + " after"), run.out());
  }

  @Test
  void pathsRunThroughBoxesAndEndInSetupTimes() throws IOException {
    // The inputs end with the outputs of SLOW and of a setup time.
    AigBuilder builder = new AigBuilder(WIDE + 1, WIDE);
    Aig aig =
        builder.build(
            new int[] {
              builder.and(Lit.of(1), Lit.of(2)), Lit.of(3), chain(builder, WIDE), Lit.of(WIDE + 1)
            });
    Run run = answer(Xaigers.of(aig, List.of(1, 2), Map.of()), "-W 300");
    assertOnFastestPinOfLastLut(checked(aig, run), 2, WIDE);
    assertTrue(run.out().contains("delay " + (410 + 5000 + 400 + 3000) + " after"), run.out());
  }

  @Test
  void aLoosePeriodIsSpentOnArea() throws IOException {
    // Every prefix of a chain. With one LUT for each, no netlist has fewer than five levels.
    AigBuilder builder = new AigBuilder(WIDE, WIDE);
    int[] prefixes = IntStream.rangeClosed(1, WIDE).map(Lit::of).toArray();
    for (int i = 1; i < WIDE; i++) {
      prefixes[i] = builder.and(prefixes[i - 1], prefixes[i]);
    }
    Aig aig = builder.build(prefixes);
    byte[] question = Xaigers.of(aig, List.of(), Map.of());
    Run tight = answer(question, "-W 300 -D 10");
    LutNetwork fast = checked(aig, tight);
    assertTrue(tight.err().contains("the period 10 was not met"), tight.err());
    Run loose = answer(question, "-W 300 -D 100000");
    LutNetwork small = checked(aig, loose);
    assertFalse(loose.err().contains("not met"), loose.err());
    assertTrue(
        small.luts() < fast.luts() && small.depth() > fast.depth(), tight.out() + loose.out());
  }

  @Test
  void thePeriodThatQuickLogicsScriptMakesUpIsNoRequest() throws IOException {
    AigBuilder builder = new AigBuilder(WIDE, WIDE);
    int[] prefixes = IntStream.rangeClosed(1, WIDE).map(Lit::of).toArray();
    Arrays.parallelPrefix(prefixes, builder::and);
    Aig aig = builder.build(prefixes);
    byte[] question = Xaigers.of(aig, List.of(), Map.of());
    assertTrue(
        checked(aig, answer(question, "-W 300 -D 41667")).depth()
            < checked(aig, answer(question, "-W 300 -D 41666")).depth());
  }

  @ParameterizedTest
  @ValueSource(strings = {"ice40", "ecp5"})
  void aJobOfTheNewestYosysIsAnswered(String family) throws IOException {
    Path job =
        Environment.root()
            .resolve("cli/src/test/resources/abc9-newest/" + family + "/_tmp_yosys-abc-000000");
    String script =
        Files.readString(job.resolve("abc.script"))
            .replaceAll("(\\./)?_tmp_yosys-abc-000000/output.aig", output().toString())
            .replaceAll("(\\./)?_tmp_yosys-abc-000000", job.toString());
    Run run =
        Run.canopy("abc", "-s", "-f", Files.writeString(folder.resolve("abc.script"), script))
            .expect(0);
    LutNetwork luts = LutCones.read("answer", Files.readAllBytes(output()));
    assertTrue(
        run.out().startsWith("canopy: " + luts.luts() + " LUTs")
            && luts.widest() <= (family.equals("ice40") ? 4 : 7),
        run.out());

    BoxedLogic logic =
        new BoxedLogic(
            BoxNetlist.read(
                "job",
                Files.readAllBytes(job.resolve("input.xaig")),
                BoxFile.read(Text.read(job.resolve("input.box")))),
            new Symbols(Text.read(job.resolve("input.sym"))));
    // The design has 24 bits of inputs, and on iCE40 its memory is 64 of 72 flip-flops.
    assertEquals(
        family.equals("ice40") ? 72 : 0,
        logic.arrivals(540, 2146).intStream().skip(24).filter(time -> time == 540).count());
  }

  @Test
  void constantsWiresAndBothPolaritiesReturn() throws IOException {
    AigBuilder builder = new AigBuilder(3, 4);
    int both = builder.or(Lit.of(1), Lit.of(2));
    Aig aig =
        builder.build(
            new int[] {Lit.FALSE, Lit.TRUE, Lit.of(3), Lit.of(3, true), both, Lit.not(both), both});
    assertEquals(3, checked(aig, answer(Xaigers.of(aig, List.of(), Map.of()), "")).luts());
  }

  @Test
  void aRefusalLeavesNoFileForYosysToTake() throws IOException {
    byte[] question = Xaigers.of(Circuits.multiplier(2), List.of(), Map.of());
    Files.writeString(output(), "an answer to another question");
    Run run = answer(Arrays.copyOf(question, question.length - 20), "").expect(2);
    assertTrue(run.err().contains("input.xaig: section 'i' is longer than the file"), run.err());
    assertFalse(Files.exists(output()));
    assertTrue(
        answer(question, "-W fast").expect(2).err().contains("the -W of &if must be a time"));
  }
}
