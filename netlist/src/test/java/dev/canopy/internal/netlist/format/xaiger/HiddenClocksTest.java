package dev.canopy.internal.netlist.format.xaiger;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.format.DesignReader;
import dev.canopy.internal.netlist.format.ReadOptions;
import dev.canopy.internal.netlist.io.Text;
import dev.canopy.internal.netlist.rules.HardwareRules;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HiddenClocksTest {
  private static final int BITS = 40;

  /**
   * y is the parity of a word and the input c, joined by a gate; z is the parity alone, or with c.
   */
  @ParameterizedTest
  @CsvSource({
    "a, y, 11 1, false, true",
    "a, y, 00 0, false, true",
    "cpu.a, y, 11 1, false, false",
    "a, y, 11 1, true, false",
    "cpu.clk, y, 11 1, true, true",
    "cpu.a, gclk, 11 1, true, true"
  })
  void largeLogicIsProtectedIfAClockGatesIt(
      String input, String output, String gate, boolean feedsData, boolean sensitive) {
    StringBuilder blif = new StringBuilder(".model m\n.inputs c");
    IntStream.range(0, BITS).forEach(bit -> blif.append(" w" + bit));
    blif.append("\n.outputs y z\n# c \\" + input + "\n# y \\" + output + "\n.names p0\n");
    for (int bit = 0; bit < BITS; bit++) {
      blif.append(".names p%d w%d p%d\n01 1\n10 1\n".formatted(bit, bit, bit + 1));
    }
    blif.append(".names c p" + BITS + " y\n" + gate + "\n");
    blif.append(".names " + (feedsData ? "c" : "w0") + " p" + BITS + " z\n01 1\n.end\n");
    byte[] bytes = blif.toString().getBytes(UTF_8);
    Design design =
        HiddenClocks.addedTo(
            DesignReader.read("m.blif", bytes, ReadOptions.STRICT), Text.decode("m.blif", bytes));
    assertEquals(sensitive ? "{0}" : "{}", HardwareRules.of(design).sensitiveSinks().toString());
  }
}
