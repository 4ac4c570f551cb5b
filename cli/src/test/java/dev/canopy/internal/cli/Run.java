package dev.canopy.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.netlist.Circuits;
import dev.canopy.internal.netlist.Environment;
import dev.canopy.internal.netlist.document.Document;
import dev.canopy.internal.netlist.format.DesignReader;
import dev.canopy.internal.netlist.format.ReadOptions;
import dev.canopy.internal.netlist.format.blif.WrittenLuts;
import dev.canopy.internal.netlist.io.Text;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A finished command: Canopy inside this JVM, or any program as a process. */
record Run(int code, String out, String err) {
  static final Path LAUNCHER = Environment.root().resolve("bin/canopy");
  static final Path MULTIPLIER = Environment.root().resolve("examples/multiplier.aag");
  static final Path ACCUMULATOR = Environment.root().resolve("examples/accumulator.bench");

  static Run canopy(Object... arguments) {
    return piped(new byte[0], arguments);
  }

  static Run piped(byte[] input, Object... arguments) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    Session session =
        new Session(
            new ByteArrayInputStream(input),
            new PrintStream(out, true, UTF_8),
            new PrintStream(err, true, UTF_8),
            System.nanoTime());
    int code = Main.run(session, words(arguments));
    return new Run(code, out.toString(UTF_8), err.toString(UTF_8));
  }

  static List<String> flat(List<?> arguments) {
    return List.of(words(arguments));
  }

  private static String[] words(Object... arguments) {
    return Arrays.stream(arguments)
        .flatMap(
            word ->
                word instanceof List<?> list ? Stream.of(words(list.toArray())) : Stream.of(word))
        .map(String::valueOf)
        .toArray(String[]::new);
  }

  /** A running process whose output goes to files in its folder. */
  record Started(Process process, Path out, Path err) {
    Run finish() throws IOException, InterruptedException {
      if (!process.waitFor(5, TimeUnit.MINUTES)) {
        process.destroyForcibly();
        throw new AssertionError("the process hangs: " + Files.readString(err));
      }
      return new Run(process.exitValue(), Files.readString(out), Files.readString(err));
    }

    Run signal(String name) throws IOException, InterruptedException {
      assertEquals(
          0,
          new ProcessBuilder("sh", "-c", "kill -" + name + " " + process.pid()).start().waitFor());
      return finish();
    }

    void awaitThat(Callable<Boolean> condition) throws Exception {
      for (int i = 0; !condition.call(); i++) {
        assertTrue(process.isAlive() && i < 6000, Files.readString(err));
        Thread.sleep(20);
      }
    }
  }

  static Started start(Path folder, Object... command) throws IOException {
    Path out = Files.createTempFile(folder, "stdout", ".txt");
    Path err = Files.createTempFile(folder, "stderr", ".txt");
    Process process =
        new ProcessBuilder(words(command))
            .directory(folder.toFile())
            .redirectOutput(out.toFile())
            .redirectError(err.toFile())
            .start();
    process.getOutputStream().close();
    return new Started(process, out, err);
  }

  static Run process(Path folder, Object... command) throws IOException, InterruptedException {
    return start(folder, command).finish();
  }

  /** What Icarus Verilog prints for a test bench. */
  static String simulate(Path folder, String top, Object... sources)
      throws IOException, InterruptedException {
    Environment.requireTools("iverilog");
    process(
            folder,
            "iverilog",
            "-g2012",
            "-DNO_ICE40_DEFAULT_ASSIGNMENTS",
            "-DNO_INCLUDES",
            "-s",
            top,
            "-o",
            "simulation",
            List.of(words(sources)))
        .expect(0);
    return process(folder, "vvp", "-n", "simulation")
        .expect(0)
        .out()
        .lines()
        .filter(line -> !line.contains("$finish"))
        .collect(Collectors.joining("\n"));
  }

  Run expect(int wanted) {
    assertEquals(wanted, code, out + err);
    return this;
  }

  /** Checks a mapped file's function and width; returns its recomputed cost. */
  static WrittenLuts checked(Path original, Path mapped, int k) {
    Circuits.assertEquivalent(
        DesignReader.read(original, ReadOptions.STRICT).logic(),
        DesignReader.read(mapped, ReadOptions.STRICT).logic());
    WrittenLuts cost = WrittenLuts.count(Text.read(mapped));
    assertTrue(cost.widest() <= k);
    return cost;
  }

  static int field(Path report, String name) {
    return Document.readJson(report).get(name).integer(0, Integer.MAX_VALUE);
  }
}
