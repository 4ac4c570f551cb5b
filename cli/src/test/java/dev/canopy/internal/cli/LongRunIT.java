package dev.canopy.internal.cli;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.netlist.Environment;
import dev.canopy.internal.netlist.document.Document;
import dev.canopy.internal.save.CheckpointFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What batch schedulers and tired laptops do to a run, done to the real launcher. */
@Tag("alone")
class LongRunIT {
  private static final List<Object> MAP =
      List.of(
          Run.LAUNCHER,
          "map",
          Run.MULTIPLIER,
          "-o",
          "out.blif",
          "--checkpoint",
          "run.checkpoint",
          "--resume");

  @TempDir Path folder;

  private int writtenLuts() {
    return Run.checked(Run.MULTIPLIER, folder.resolve("out.blif"), 6).luts();
  }

  @Test
  void thirtyKillsLoseNothing() throws Exception {
    Random random = new Random(1);
    Path checkpoint = folder.resolve("run.checkpoint");
    int resumes = 0;
    for (int kill = 0; kill < 30; kill++) {
      if (kill % 5 == 0) {
        Files.deleteIfExists(checkpoint);
        Files.deleteIfExists(folder.resolve("out.blif"));
      }
      Run.Started run =
          Run.start(
              folder,
              MAP,
              "--time",
              "none",
              "--objective",
              "area",
              "--threads",
              1 + kill % 3,
              "--set",
              "output.interval=10ms");
      if (kill % 5 == 4) {
        run.awaitThat(() -> Files.exists(checkpoint));
      }
      Thread.sleep(100 + random.nextInt(1200));
      run.signal("KILL").expect(137);
      assertTrue(!Files.exists(folder.resolve("out.blif")) || writtenLuts() > 0);
      if (Files.exists(checkpoint)) {
        int saved = CheckpointFile.read(checkpoint).best().luts();
        Run.process(folder, MAP, "--rollouts", 100, "--objective", "area").expect(0);
        assertTrue(writtenLuts() <= saved);
        resumes++;
      }
    }
    assertTrue(resumes >= 6);
  }

  @ParameterizedTest
  @CsvSource({"INT,130", "TERM,143"})
  void aSignalWritesResultReportAndCheckpoint(String signal, int code) throws Exception {
    Run.Started run =
        Run.start(
            folder,
            MAP,
            "--time",
            "none",
            "--report",
            "report.json",
            "--set",
            "output.interval=1h");
    run.awaitThat(() -> Files.readString(run.err()).lines().count() >= 2);
    assertFalse(run.signal(signal).expect(code).err().contains("\033"));
    Path report = folder.resolve("report.json");
    assertEquals("cancelled", Document.readJson(report).get("stopReason").text());
    assertEquals(writtenLuts(), Run.field(report, "luts"));
    assertEquals(
        writtenLuts(), CheckpointFile.read(folder.resolve("run.checkpoint")).best().luts());
  }

  /**
   * A limit on file size makes writes fail part-way, as a full disk does, and needs no privileges.
   */
  @Test
  void aFullDiskWarnsAndKeepsTheEarlierFiles() throws Exception {
    Run.process(folder, MAP, "--rollouts", 0).expect(0);
    String before = Files.readString(folder.resolve("out.blif"));
    Run run =
        Run.process(folder, "sh", "-c", "ulimit -f 8; exec \"$@\"", "sh", MAP, "--rollouts", 50_000)
            .expect(1);
    assertTrue(
        run.err().contains("warning: out.blif: cannot write it") && !run.err().contains("\tat "),
        run.err());
    assertEquals(before, Files.readString(folder.resolve("out.blif")));
    assertEquals(
        writtenLuts(), CheckpointFile.read(folder.resolve("run.checkpoint")).best().luts());
    try (Stream<Path> files = Files.list(folder)) {
      assertTrue(files.noneMatch(file -> file.toString().endsWith("-tmp")));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"truncated", "checksum"})
  void aDamagedCheckpointIsRefusedAndLeftAlone(String cause) throws Exception {
    Run.process(folder, MAP, "--rollouts", 0).expect(0);
    Path file = folder.resolve("run.checkpoint");
    byte[] bytes = Files.readAllBytes(file);
    bytes[bytes.length / 2] ^= 1;
    byte[] damaged = cause.equals("truncated") ? Arrays.copyOf(bytes, bytes.length / 2) : bytes;
    Files.write(file, damaged);
    assertTrue(Run.process(folder, MAP).expect(2).err().contains(cause));
    assertArrayEquals(damaged, Files.readAllBytes(file));
    assertTrue(writtenLuts() > 0);
  }

  @Test
  void aSmallHeapGetsAdviceAndStillRefusesHugeDesigns() throws Exception {
    List<Object> small =
        List.of(
            "env", "CANOPY_JAVA_OPTS=-Xmx24m", Run.LAUNCHER, "map", "in.blif", "-o", "out.blif");
    for (int levels : new int[] {20, 40}) {
      String models =
          IntStream.range(0, levels)
              .mapToObj(
                  i ->
                      ".model m"
                          + i
                          + "\n.inputs a\n.outputs y\n.subckt m"
                          + (i + 1)
                          + " a=a y=t\n.subckt m"
                          + (i + 1)
                          + " a=t y=y\n")
              .collect(Collectors.joining());
      Files.writeString(
          folder.resolve("in.blif"),
          models + ".model m" + levels + "\n.inputs a\n.outputs y\n.names a y\n0 1\n");
      Run run = Run.process(folder, small).expect(levels == 20 ? 1 : 2);
      assertTrue(
          run.err().contains(levels == 20 ? "CANOPY_JAVA_OPTS=-Xmx" : "the limit of")
              && run.err().lines().count() == 1,
          run.err());
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "1"})
  void aTerminalGetsALiveLineThatRespectsNoColor(String noColour) throws Exception {
    Environment.requireTools("script");
    String command = "\"$CANOPY\" map \"$CIRCUIT\" -o out.blif --time 3s --no-restructure";
    String screen =
        Run.process(
                folder,
                "env",
                "TERM=xterm",
                "NO_COLOR=" + noColour,
                "CANOPY=" + Run.LAUNCHER,
                "CIRCUIT=" + Run.MULTIPLIER,
                "script",
                "-qec",
                command,
                "/dev/null")
            .expect(0)
            .out();
    assertTrue(
        Stream.of(
                "\r\033[K",
                "search",
                " left",
                " LUTs",
                "depth ",
                "gain ",
                "gap ",
                "rollouts/s",
                writtenLuts() + " LUTs")
            .allMatch(screen::contains),
        screen);
    assertEquals(noColour.isEmpty(), screen.contains("\033[1;32m"));
  }

  @Test
  void aSecondRunOnOneCheckpointIsRefusedUntilTheFirstHasEnded() throws Exception {
    Path checkpoint = folder.resolve("run.checkpoint");
    Run.Started first =
        Run.start(
            folder,
            Run.LAUNCHER,
            "map",
            Run.MULTIPLIER,
            "-o",
            "first.blif",
            "--time",
            "none",
            "--threads",
            1,
            "--checkpoint",
            checkpoint);
    first.awaitThat(() -> Files.exists(checkpoint));
    Path link = Files.createSymbolicLink(folder.resolve("link"), checkpoint);
    List<Object> second =
        List.of(
            "map",
            Run.MULTIPLIER,
            "-o",
            folder.resolve("second.blif"),
            "--rollouts",
            10,
            "--checkpoint",
            link,
            "--resume");
    String said = Run.canopy(second).expect(2).err();
    assertTrue(
        said.contains("another run is using this checkpoint")
            && !Files.exists(folder.resolve("second.blif")),
        said);
    first.signal("KILL");
    Run.canopy(second).expect(0);
    assertFalse(Files.exists(folder.resolve(".run.checkpoint.lock")));
  }
}
