package dev.canopy.internal.netlist.format;

import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetworkBuilder;
import dev.canopy.internal.netlist.MappedDesign;
import dev.canopy.internal.netlist.io.BadInput;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.function.Supplier;

/** Jazzer's target: any input is read or refused, and what is read can be simulated. */
public final class ParserFuzzer {
  private ParserFuzzer() {}

  public static void fuzzerTestOneInput(byte[] input) {
    check(() -> DesignReader.read("fuzz", input, ReadOptions.STRICT));
  }

  static void check(Supplier<Design> reader) {
    Design design;
    try {
      design = reader.get();
    } catch (BadInput e) {
      if (!e.getMessage().startsWith("fuzz:") || e.getMessage().contains("\n")) {
        throw new AssertionError("a message must be one line that names the file", e);
      }
      return;
    }
    design.logic().simulate(new long[design.logic().size()]);
    if (design.shell().sinks().size() != design.logic().outputCount()
        || design.shell().sources().size() != design.logic().inputs()) {
      throw new AssertionError("the shell does not fit the logic");
    }
    if (design.shell().template().isPresent()) {
      writeBack(design);
    }
  }

  /** With each sink a constant or a wire, the file must still be one that can be read. */
  private static void writeBack(Design design) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    int[] outputs =
        Arrays.stream(design.logic().outputs())
            .map(literal -> design.logic().isGate(Lit.node(literal)) ? Lit.TRUE : literal)
            .toArray();
    try {
      OutputFormat.JSON.write(
          MappedDesign.of(
              design, new LutNetworkBuilder(design.logic().inputs()).build(outputs), literal -> -1),
          out);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    DesignReader.read("written", out.toByteArray(), ReadOptions.STRICT);
  }
}
