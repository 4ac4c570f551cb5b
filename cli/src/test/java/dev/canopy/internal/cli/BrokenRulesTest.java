package dev.canopy.internal.cli;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What {@code verify} says of netlists that compute the same, and are other hardware. */
class BrokenRulesTest {
  private static final String XOR = "\n10 1\n01 1\n";
  private static final String MULTIPLEXER = ".names s a b g\n01- 1\n1-1 1\n";
  private static final String SPLIT =
      ".names s a t\n01 1\n.names s b u\n11 1\n.names t u g\n00 0\n";

  @TempDir Path folder;

  private Path design(String name, String body) throws IOException {
    return Files.writeString(
        folder.resolve(name), ".model top\n.inputs s a b d\n.outputs y\n" + body + "\n.end\n");
  }

  private String verify(String first, String second, String readers) throws IOException {
    return Run.canopy(
            "verify", design("a.blif", first + readers), design("b.blif", second + readers))
        .out()
        .strip();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        ".latch d y re g 0",
        ".latch d y ah g 0",
        ".subckt $_DFF_PP0_ C=s R=g D=d Q=y",
        ".subckt $_TBUF_ A=d E=g Y=y",
        ".subckt BUFG I=g O=k\n.latch d y re k 0",
        ".subckt SB_CARRY I0=g I1=d CI=d CO=k\n.latch d y re k 0",
        ".subckt TRELLIS_FF CLK=s LSR=g DI=d Q=y\n.param SRMODE \"ASYNC\"",
        ".subckt mystery P=g Q=y"
      })
  void aSplitMultiplexerIsAHazardOnEachSensitivePin(String readers) throws IOException {
    assertEquals(
        "different in hardware: the net 'g' must not glitch, and has a new hazard on a change of 's'",
        verify(MULTIPLEXER, SPLIT, readers));
    assertEquals("equivalent", verify(SPLIT, MULTIPLEXER, readers));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        ".latch g y re d 0",
        ".subckt $_SDFF_PP0_ C=d R=g D=s Q=y",
        ".subckt $_TBUF_ A=g E=d Y=y",
        ".subckt TRELLIS_FF CLK=d LSR=g DI=s Q=y"
      })
  void andNoneOnAPinThatIsSampled(String readers) throws IOException {
    assertEquals("equivalent", verify(MULTIPLEXER, SPLIT, readers));
  }

  @Test
  void anotherStructureIsAllowedIfItIsProvedSteady() throws IOException {
    String bridged =
        SPLIT.replace(".names t u g\n00 0\n", ".names a b v\n11 1\n.names t u v g\n000 0\n");
    assertEquals("equivalent", verify(MULTIPLEXER, bridged, ".latch d y re g 0"));
  }

  @Test
  void soIsASecondEdgeOnOneChange() throws IOException {
    String thrice = ".names a s t" + XOR + ".names t a u" + XOR + ".names u a g" + XOR;
    assertTrue(
        verify(".names a s g" + XOR, thrice, ".latch d y re g 0")
            .endsWith("has a new hazard on a change of 'a'"));
  }

  @Test
  void anInputThatCancelsIsStillRead() throws IOException {
    String state = ".latch d q re b 0\n.latch d p re s 0\n";
    String cancelling = ".names p q t" + XOR + ".names a q u" + XOR + ".names t u g" + XOR;
    assertEquals(
        "different in hardware: the net 'g' must not glitch, and has come to read 'q'",
        verify(".names p a g" + XOR, cancelling, state + ".latch d y re g 0"));
    assertEquals(
        "different in hardware: the net 'g' has come to read signals of the clock 'b', which is a new crossing",
        verify(".names p a g" + XOR, cancelling, state + ".latch g y re s 0"));
    assertEquals(
        "equivalent",
        verify(".names p a g" + XOR, cancelling, ".latch d q 0\n.latch d p 0\n.latch g y 0"));
  }

  @Test
  void aMovedFlipFlopThatIsMarkedIsReportedAndItsCheckpointSetAside() throws IOException {
    String rest = ".latch b q re s 0\n.names p q y\n11 1";
    Path plain = design("plain.blif", ".latch a p re s 0\n" + rest);
    Path marked = design("marked.blif", ".latch a p re s 0\n.attr ASYNC_REG \"TRUE\"\n" + rest);
    Path out = folder.resolve("out.blif");
    List<Object> flags =
        List.of(
            "-o",
            out,
            "--retime",
            "--objective",
            "area",
            "--rollouts",
            100,
            "--checkpoint",
            folder.resolve("run"),
            "--resume");
    Run.canopy("map", plain, flags, "--synchronous-ports").expect(0);
    Run.canopy("verify", plain, out).expect(0);
    assertEquals(
        "different in hardware: the flip-flop 'p' has moved, although it is marked to stay",
        Run.canopy("verify", marked, out).expect(1).out().strip());

    byte[] saved = Files.readAllBytes(folder.resolve("run"));
    String said = Run.canopy("map", plain, flags, "--quiet").expect(0).err();
    assertTrue(
        said.contains("--synchronous-ports") && !Files.readString(out).contains("canopy-moves"),
        said);
    assertArrayEquals(
        saved, Files.readAllBytes(Path.of(said.replaceFirst("(?s).* is now ", "").strip())));
  }
}
