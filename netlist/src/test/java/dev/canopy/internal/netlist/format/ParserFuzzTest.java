package dev.canopy.internal.netlist.format;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.netlist.Circuits;
import dev.canopy.internal.netlist.Xaigers;
import dev.canopy.internal.netlist.format.xaiger.BoxFile;
import dev.canopy.internal.netlist.format.xaiger.BoxNetlist;
import dev.canopy.internal.netlist.format.xaiger.BoxedLogic;
import dev.canopy.internal.netlist.format.xaiger.Symbols;
import dev.canopy.internal.netlist.io.Text;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A short, seeded Jazzer run for each parser; {@code -Dcanopy.fuzzRuns=N} makes it longer. */
@Tag("long")
class ParserFuzzTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        ".model t\n.inputs a \\\n b\n.outputs y\n.clock c\n.subckt s x=a z=t\n.subckt v p=t q=u\n.attr k \"v # w\"\n.latch u q re c 1\n.conn q w\n.names w b y\n1- 1\n.exdc\n.end\n.model s\n.inputs x\n.outputs z\n.names x z\n0 1\n.model v\n.inputs p\n.outputs q\n.blackbox\n",
        "INPUT(a)\nINPUT(b)\nOUTPUT(y)\nq = DFF(y)\nt = LUT 0x96 (a, b,\nq)\nk = vdd\nm = MUX(a, k, gnd)\ny = NAND(t, m)\n",
        "aag 4 1 1 1 2 1 1 1 1\n2\n4 8 4\n6\n7\n3\n1\n9\n5\n6 2 4\n8 7 3\ni0 a\nl0 q\no0 y\nc\nx\n",
        "aig 4 1 1 1 2\n8 1\n6\n\002\002\001\004i0 a\no0 y\nc\n"
      })
  void onlyOurOwnErrorEscapes(String sample, @TempDir Path folder) throws Exception {
    Circuits.parse(sample);
    fuzz(ParserFuzzer.class, sample.getBytes(UTF_8), folder);
  }

  @Test
  void soForYosysJson(@TempDir Path folder) throws Exception {
    onlyOurOwnErrorEscapes(
        """
        {"modules":{"s":{"ports":{"i":{"direction":"input","bits":[2]},"o":{"direction":"output","bits":[3]}},
        "cells":{"n":{"type":"$_NOT_","connections":{"A":[2],"Y":[3]}}}},
        "t":{"ports":{"a":{"direction":"inout","bits":[2,3],"upto":1},"y":{"direction":"output","bits":[4,"x"]}},
        "cells":{"l":{"type":"$lut","parameters":{"LUT":"0110","WIDTH":2},"connections":{"A":[2,6],"Y":[5]}},
        "f":{"type":"$_DFF_P_","connections":{"C":[3],"D":[5],"Q":[6]}},
        "u":{"type":"s","port_directions":{"i":"input"},"connections":{"i":[5],"o":[4]}}},
        "netnames":{"q":{"bits":[6,5],"attributes":{"init":"x1","keep":1}}}}}}""",
        folder);
  }

  @Test
  void soForTheFilesOfAbc9(@TempDir Path folder) throws Exception {
    byte[] logic = Xaigers.of(Circuits.multiplier(3), List.of(1, 2), Map.of(0, 5f));
    assertEquals(
        2,
        new BoxedLogic(
                BoxNetlist.read(
                    "sample", logic, BoxFile.read(new Text("sample", Xaigers.BOXES, UTF_8))),
                Symbols.NONE)
            .design()
            .shell()
            .writtenCells()
            .size());
    fuzz(
        BoxedFuzzer.class,
        (Xaigers.BOXES + "\0" + new String(logic, ISO_8859_1)).getBytes(ISO_8859_1),
        folder);
  }

  private static void fuzz(Class<?> target, byte[] sample, Path folder) throws Exception {
    Files.write(Files.createDirectory(folder.resolve("corpus")).resolve("sample"), sample);
    Path log = folder.resolve("log");
    Process jazzer =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx256m",
                "-cp",
                System.getProperty("java.class.path"),
                "com.code_intelligence.jazzer.Jazzer",
                "--target_class=" + target.getName(),
                "--instrumentation_includes=dev.canopy.**",
                "-seed=1",
                "-timeout=20",
                "-runs=" + Integer.getInteger("canopy.fuzzRuns", 10_000),
                "corpus")
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    int code = jazzer.waitFor();
    String said = Files.readString(log, ISO_8859_1);
    assertTrue(
        code == 0 && said.contains("Done "), said.substring(Math.max(0, said.length() - 4000)));
  }
}
