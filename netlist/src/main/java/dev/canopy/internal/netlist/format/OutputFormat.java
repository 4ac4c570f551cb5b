package dev.canopy.internal.netlist.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.canopy.internal.netlist.MappedDesign;
import dev.canopy.internal.netlist.Shell;
import dev.canopy.internal.netlist.format.blif.BlifWriter;
import dev.canopy.internal.netlist.format.dot.DotWriter;
import dev.canopy.internal.netlist.format.json.JsonWriter;
import dev.canopy.internal.netlist.format.verilog.VerilogWriter;
import dev.canopy.internal.netlist.io.AtomicFile;
import dev.canopy.internal.netlist.io.BadInput;
import java.io.BufferedOutputStream;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.file.Path;
import java.util.Locale;
import java.util.zip.GZIPOutputStream;

/** The formats in which a mapped design can be written. */
public enum OutputFormat {
  BLIF,
  JSON,
  VERILOG,
  DOT;

  /** The format that a file's extension asks for; BLIF unless it names another. */
  public static OutputFormat of(Path path) {
    String name = path.toString().toLowerCase(Locale.ROOT).replaceFirst("\\.gz$", "");
    if (name.matches(".*\\.(aig|aag|bench|edif|edf|vhdl?)")) {
      throw new BadInput(
          path.toString(), 0, "Canopy does not write this format; use .blif, .json, .v or .dot");
    }
    if (name.endsWith(".json")) {
      return JSON;
    }
    if (name.endsWith(".v") || name.endsWith(".sv")) {
      return VERILOG;
    }
    return name.endsWith(".dot") || name.endsWith(".gv") ? DOT : BLIF;
  }

  public boolean isReadable() {
    return this == BLIF || this == JSON;
  }

  /** Replaces the file atomically, with gzip if its name ends in {@code .gz}. */
  public static void write(MappedDesign design, Path path) throws IOException {
    OutputFormat format = of(path);
    write(path, out -> format.write(design, out));
  }

  /** The same for any content. */
  public static void write(Path path, AtomicFile.Content content) throws IOException {
    AtomicFile.write(
        path,
        out -> {
          if (path.toString().toLowerCase(Locale.ROOT).endsWith(".gz")) {
            GZIPOutputStream packed = new GZIPOutputStream(out);
            content.writeTo(packed);
            packed.finish();
          } else {
            content.writeTo(out);
          }
        });
  }

  /** Fails if a result of this shape could not be written in this format. */
  public void check(Shell shell, int luts) {
    if (this == DOT && luts > DotWriter.MOST_LUTS) {
      throw new BadInput(
          "the result has "
              + luts
              + " LUTs, and a DOT drawing takes at most "
              + DotWriter.MOST_LUTS
              + "; write .blif or .v");
    }
    if (this != JSON && !shell.isFlat()) {
      throw new BadInput(
          "the design has several modules, which only JSON can hold; write .json, or flatten it in Yosys");
    }
    if ((this == VERILOG || this == JSON)
        && shell.latches().stream()
            .anyMatch(l -> l.trigger() != null && l.trigger().type().equals("as"))) {
      throw new BadInput(
          "a latch of the asynchronous type 'as' has no form in "
              + (this == JSON ? "JSON" : "Verilog")
              + "; write .blif");
    }
  }

  /** Fails unless the design's LUTs can be put into blocks. */
  public static void checkPackable(Shell shell) {
    if (!shell.isFlat()) {
      throw new BadInput(
          "the design has several modules, and a block cannot span them; flatten it in Yosys");
    }
  }

  public void write(MappedDesign design, OutputStream stream) throws IOException {
    check(design.shell(), design.logic().luts());
    if (this == JSON && design.shell().template().isPresent()) {
      OutputStream buffered = new BufferedOutputStream(stream, 1 << 16);
      design.shell().template().get().write(design, buffered);
      buffered.flush();
      return;
    }
    Writer out =
        new BufferedWriter(
            new OutputStreamWriter(stream, this == BLIF ? design.shell().charset() : UTF_8),
            1 << 16);
    switch (this) {
      case BLIF -> BlifWriter.write(design, out);
      case JSON -> JsonWriter.write(design, out);
      case VERILOG -> VerilogWriter.write(design, out);
      case DOT -> DotWriter.write(design, out);
    }
    out.flush();
  }
}
