package dev.canopy.internal.netlist.format;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.canopy.internal.netlist.format.xaiger.BoxFile;
import dev.canopy.internal.netlist.format.xaiger.BoxNetlist;
import dev.canopy.internal.netlist.format.xaiger.BoxedLogic;
import dev.canopy.internal.netlist.format.xaiger.Symbols;
import dev.canopy.internal.netlist.io.Text;
import java.util.Arrays;

/** Jazzer's target for {@code abc9}: a box library, a zero byte, and the logic. */
public final class BoxedFuzzer {
  private BoxedFuzzer() {}

  public static void fuzzerTestOneInput(byte[] input) {
    int end = new String(input, ISO_8859_1).indexOf(0);
    ParserFuzzer.check(
        () ->
            new BoxedLogic(
                    BoxNetlist.read(
                        "fuzz",
                        Arrays.copyOfRange(input, end + 1, input.length),
                        BoxFile.read(Text.decode("fuzz", Arrays.copyOf(input, Math.max(0, end))))),
                    Symbols.NONE)
                .design());
  }
}
