package dev.canopy.internal.netlist.format.blif;

import dev.canopy.internal.netlist.Annotation;
import dev.canopy.internal.netlist.Cell;
import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.Isop;
import dev.canopy.internal.netlist.Latch;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.MappedDesign;
import dev.canopy.internal.netlist.Shell;
import dev.canopy.internal.netlist.TableKey;
import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Writes the flat BLIF that ABC, Yosys and VPR all read: on-set rows only, no cover with inputs but
 * no rows, no annotations on covers, and {@code .end} after every model.
 */
public final class BlifWriter {
  private static final int LINE_WIDTH = 100;

  private BlifWriter() {}

  public static void write(MappedDesign design, Writer out) throws IOException {
    Shell shell = design.shell();
    ports(out, shell.name(), shell.inputs(), shell.outputs());
    for (Latch latch : shell.latches()) {
      List<String> words = new ArrayList<>(List.of(latch.input(), latch.output()));
      if (latch.trigger() != null) {
        words.addAll(List.of(latch.trigger().type(), latch.trigger().clock()));
      }
      words.add(String.valueOf(latch.initial()));
      line(out, ".latch", words, Integer.MAX_VALUE);
      annotations(out, latch.annotations());
    }
    Map<String, String> initialValues = new LinkedHashMap<>(shell.initialValues());
    for (Cell cell : shell.cells()) {
      List<String> words = new ArrayList<>(List.of(cell.model()));
      cell.pins().forEach(pin -> words.add(pin.port() + "=" + pin.net()));
      line(out, cell.keyword(), words, Integer.MAX_VALUE);
      annotations(out, cell.annotations());
      for (Cell.Pin pin : cell.pins()) {
        if (pin.direction() != Cell.Direction.IN && initialValues.containsKey(pin.net())) {
          initialValue(out, pin.net(), initialValues.remove(pin.net()));
        }
      }
    }
    for (Map.Entry<String, String> rest : initialValues.entrySet()) {
      initialValue(out, rest.getKey(), rest.getValue());
    }
    if (!shell.inouts().isEmpty()
        && !shell.sinks().contains("$undef")
        && !shell.sources().contains("$undef")) {
      // The mark by which a reader knows that a port on both sides is a pad.
      out.write(".names $undef\n");
    }
    luts(design, out);
    for (Design.Net wire : design.wires()) {
      int driver = Lit.node(wire.literal());
      line(
          out,
          ".names",
          driver == 0 ? List.of(wire.name()) : List.of(design.name(driver), wire.name()),
          Integer.MAX_VALUE);
      out.write(driver != 0 ? "1 1\n" : wire.literal() == Lit.TRUE ? "1\n" : "");
    }
    out.write(".end\n");
    for (Cell.BlackBox box : shell.blackBoxes()) {
      out.write('\n');
      ports(out, box.name(), box.inputs(), box.outputs());
      out.write(".blackbox\n.end\n");
    }
  }

  private static void initialValue(Writer out, String net, String value) throws IOException {
    line(out, ".gateinit", List.of(net + "=" + value), Integer.MAX_VALUE);
  }

  private static void ports(Writer out, String model, List<String> inputs, List<String> outputs)
      throws IOException {
    line(out, ".model", List.of(model), Integer.MAX_VALUE);
    line(out, ".inputs", inputs, LINE_WIDTH);
    line(out, ".outputs", outputs, LINE_WIDTH);
  }

  private static void luts(MappedDesign design, Writer out) throws IOException {
    LutNetwork logic = design.logic();
    Map<TableKey, String> rowsByTable = new HashMap<>();
    List<String> words = new ArrayList<>();
    for (int node = logic.firstGate(); node < logic.size(); node++) {
      words.clear();
      for (int fanin : logic.fanins(node)) {
        words.add(design.name(fanin));
      }
      words.add(design.name(node));
      line(out, ".names", words, Integer.MAX_VALUE);
      long[] table = logic.table(node);
      int width = logic.width(node);
      out.write(
          rowsByTable.computeIfAbsent(
              new TableKey(table, new int[] {width}), key -> rows(table, width)));
    }
  }

  private static String rows(long[] table, int width) {
    StringBuilder rows = new StringBuilder();
    for (int cube : Isop.cubes(table, width)) {
      for (int i = 0; i < width; i++) {
        rows.append("-10".charAt((cube >>> (2 * i)) & 3));
      }
      rows.append(" 1\n");
    }
    return rows.toString();
  }

  private static void annotations(Writer out, List<Annotation> annotations) throws IOException {
    for (Annotation note : annotations) {
      line(
          out,
          note.keyword(),
          note.value().isEmpty() ? List.of(note.name()) : List.of(note.name(), note.value()),
          Integer.MAX_VALUE);
    }
  }

  private static void line(Writer out, String keyword, List<String> words, int width)
      throws IOException {
    StringBuilder line = new StringBuilder(keyword);
    int start = 0;
    for (String word : words) {
      if (line.length() - start > width - word.length()) {
        start = line.append(" \\\n").length();
      }
      line.append(' ').append(word);
    }
    // A name that ends in a backslash would swallow the next line, so give it an empty one.
    out.append(line.append(line.charAt(line.length() - 1) == '\\' ? " \\\n\n" : "\n"));
  }
}
