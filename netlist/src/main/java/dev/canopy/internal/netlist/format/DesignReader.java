package dev.canopy.internal.netlist.format;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.format.aiger.AigerReader;
import dev.canopy.internal.netlist.format.bench.BenchReader;
import dev.canopy.internal.netlist.format.blif.BlifReader;
import dev.canopy.internal.netlist.format.json.JsonReader;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.netlist.io.InputBytes;
import dev.canopy.internal.netlist.io.Text;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.regex.Pattern;

/** Reads a design in any supported format, which it tells by content and never by name. */
public final class DesignReader {
  private static final Pattern AIGER = Pattern.compile("a[ai]g\\s+\\d.*", Pattern.DOTALL);
  private static final Pattern BENCH =
      Pattern.compile("(?i)(input|output)\\h*\\([^;]*|[^.=\\s][^=\\s]*\\h*=[^;]*");
  private static final Pattern VERILOG = Pattern.compile("(module\\b|//|/\\*|\\(\\*|`).*");
  private static final Pattern EDIF = Pattern.compile("(?i)\\(\\s*edif\\b.*");
  private static final Pattern VHDL = Pattern.compile("(?i)(library\\s|entity\\s|--).*");

  private DesignReader() {}

  public static Design read(Path path, ReadOptions options) {
    return read(path.toString(), InputBytes.read(path), options);
  }

  /** {@code file} is for messages, and names a design that has no name of its own. */
  public static Design read(String file, byte[] bytes, ReadOptions options) {
    if (bytes.length > 4 && new String(bytes, 0, 4, ISO_8859_1).equals("aig ")) {
      return AigerReader.readBinary(file, bytes, stem(file));
    }
    if (JsonReader.fits(bytes)) {
      return JsonReader.read(file, bytes, stem(file), options);
    }
    Text text = Text.decode(file, bytes);
    Iterator<String> lines = text.content().lines().iterator();
    for (int number = 1; lines.hasNext(); number++) {
      String line = lines.next();
      int comment = line.indexOf('#');
      line = String.join(" ", Text.words(comment < 0 ? line : line.substring(0, comment)));
      if (!line.isEmpty()) {
        return read(text, line, number, options);
      }
    }
    throw text.fault(1, "the file is empty");
  }

  private static Design read(Text text, String first, int line, ReadOptions options) {
    String name = stem(text.file());
    if (AIGER.matcher(first).matches()) {
      return AigerReader.readAscii(text, name);
    }
    if (first.startsWith("{")) {
      return JsonReader.read(text.file(), text.content().getBytes(UTF_8), name, options);
    }
    if (VERILOG.matcher(first).matches()) {
      throw text.fault(
          line,
          "this is Verilog, not a netlist format that Canopy reads; convert it with: yosys -p 'hierarchy -auto-top; proc; tribuf; synth -flatten -noabc; write_json design.json' "
              + text.file());
    }
    if (EDIF.matcher(first).matches()) {
      throw text.fault(
          line,
          "this is EDIF, which Canopy does not read; convert it with a Yosys that has Verific: yosys -p 'read -edif "
              + text.file()
              + "; hierarchy -auto-top; proc; tribuf; synth -flatten -noabc; write_json design.json', or run 'hierarchy -auto-top; proc; tribuf; synth -flatten -noabc; write_json' on the design's source");
    }
    if (VHDL.matcher(first).matches()) {
      throw text.fault(
          line,
          "this is VHDL, which Canopy does not read; convert it with: yosys -m ghdl -p 'ghdl "
              + text.file()
              + " -e; hierarchy -auto-top; proc; tribuf; synth -flatten -noabc; write_json design.json'");
    }
    if (first.startsWith("PK ") || first.startsWith("BZh") || first.contains("7zXZ")) {
      throw text.fault(
          0, "this is a zip, bzip2 or xz archive; unpack it first (only gzip is read directly)");
    }
    if (BENCH.matcher(first).matches()) {
      return BenchReader.read(text, name, options);
    }
    if (first.startsWith(".") || BlifReader.isKeyword("." + Text.words(first).get(0))) {
      return BlifReader.read(text, name, options);
    }
    throw text.fault(
        line,
        "this is not AIGER, BLIF, BENCH or Yosys JSON: it starts with " + BadInput.quote(first));
  }

  /** A file's name without its folders and extensions. */
  public static String stem(String file) {
    String name = file.substring(Math.max(file.lastIndexOf('/'), file.lastIndexOf('\\')) + 1);
    name = name.replaceFirst("(?i)\\.gz$", "").replaceFirst("\\.[^.]*$", "");
    return name.isEmpty() || name.startsWith("<") ? "top" : name;
  }
}
