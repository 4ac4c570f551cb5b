package dev.canopy.internal.memories;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.logic.mapped.GivenLuts;
import dev.canopy.internal.netlist.CellPaths;
import dev.canopy.internal.netlist.Circuits;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.MappedDesign;
import dev.canopy.internal.netlist.format.blif.BlifWriter;
import dev.canopy.internal.netlist.rules.HardwareRules;
import dev.canopy.internal.targets.Memory;
import java.io.IOException;
import java.io.StringWriter;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EmbeddingTest {
  private static Embedding embedded(MappedDesign given, int count, boolean keepDepth)
      throws IOException {
    StringWriter text = new StringWriter();
    BlifWriter.write(given, text);
    GivenLuts read = GivenLuts.read("given", text.toString().getBytes(UTF_8), false, 4);
    Embedding embedding =
        Embedding.of(
            read.mapped(),
            new Embedding.Request(Memory.read("flex10k"), count, keepDepth, false, false),
            HardwareRules.of(read.design()),
            CellPaths.of(given.shell(), CellPaths.Assumptions.NONE),
            steps -> steps / 2000.0,
            1);
    LutNetwork logic = embedding.written().logic();
    Circuits.assertEquivalent(given.logic(), logic);
    int[] luts =
        IntStream.range(logic.firstGate(), logic.size())
            .filter(node -> embedding.written().blockOf(node).isEmpty())
            .toArray();
    assertEquals(luts.length, embedding.luts());
    assertTrue(Arrays.stream(luts).allMatch(lut -> logic.width(lut) <= 4));
    assertTrue(embedding.arrays().size() <= count);
    for (Embedding.Array array : embedding.arrays()) {
      assertTrue(
          array.words() * array.width() <= 2048
              && 1 << array.inputs().size() <= array.words()
              && array.outputs().size() <= array.width());
    }
    return embedding;
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4})
  void moreArraysLeaveFewerLuts(int seed) throws IOException {
    MappedDesign given = Circuits.randomLuts(seed, 120);
    int withOne = embedded(given, 1, false).luts();
    assertTrue(withOne < embedded(given, 0, false).luts());
    assertTrue(embedded(given, 6, false).luts() <= withOne);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4})
  void theDepthIsKeptOnRequest(int seed) throws IOException {
    MappedDesign given = Circuits.randomLuts(seed, 14);
    assertTrue(embedded(given, 2, true).depth() <= given.logic().depth());
  }
}
