package dev.canopy.internal.netlist.format.dot;

import static java.util.Objects.requireNonNull;

import dev.canopy.internal.netlist.Cell;
import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.Latch;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.MappedDesign;
import dev.canopy.internal.netlist.Shell;
import java.io.IOException;
import java.io.Writer;
import java.util.HashMap;
import java.util.Map;

/** Draws a small mapped design as a Graphviz graph, with inputs on the left. */
public final class DotWriter {
  /** Graphviz takes minutes on more, and nobody can read the picture. */
  public static final int MOST_LUTS = 2_000;

  private final StringBuilder text = new StringBuilder();
  private final Map<String, String> drivers = new HashMap<>();
  private int vertices;

  private DotWriter() {}

  public static void write(MappedDesign design, Writer out) throws IOException {
    out.write("digraph " + quote(design.shell().name()) + " {\n  rankdir=LR;\n");
    out.append(new DotWriter().draw(design)).append("}\n");
  }

  private StringBuilder draw(MappedDesign design) {
    Shell shell = design.shell();
    LutNetwork logic = design.logic();
    shell.inputs().forEach(input -> drivers.put(input, vertex(input, "plaintext")));
    shell.latches().forEach(latch -> drivers.put(latch.output(), vertex(latch.output(), "box3d")));
    // A source that no port or latch drives comes from a cell; which one is not always known.
    shell
        .sources()
        .forEach(source -> drivers.computeIfAbsent(source, net -> vertex(net, "ellipse")));
    for (int node = logic.firstGate(); node < logic.size(); node++) {
      String lut = vertex(design.name(node), "box");
      drivers.put(design.name(node), lut);
      for (int fanin : logic.fanins(node)) {
        edge(design.name(fanin), lut, "");
      }
    }
    for (Design.Net wire : design.wires()) {
      int driver = Lit.node(wire.literal());
      drivers.put(
          wire.name(),
          driver == 0
              ? vertex(String.valueOf(wire.literal()), "circle")
              : requireNonNull(drivers.get(design.name(driver))));
    }
    shell.outputs().forEach(output -> edge(output, vertex(output, "plaintext"), ""));
    for (Latch latch : shell.latches()) {
      String vertex = requireNonNull(drivers.get(latch.output()));
      edge(latch.input(), vertex, " [constraint=false]");
      latch.clock().ifPresent(clock -> edge(clock, vertex, " [style=dotted]"));
    }
    for (Cell cell : shell.writtenCells()) {
      String vertex = vertex(cell.model(), "component");
      cell.pins()
          .forEach(
              pin -> edge(pin.net(), vertex, " [dir=none, headlabel=" + quote(pin.port()) + "]"));
    }
    return text;
  }

  private String vertex(String label, String shape) {
    String id = "v" + vertices++;
    text.append("  " + id + " [shape=" + shape + ", label=" + quote(label) + "];\n");
    return id;
  }

  private void edge(String net, String to, String style) {
    if (drivers.containsKey(net)) {
      text.append("  " + drivers.get(net) + " -> " + to + style + ";\n");
    }
  }

  private static String quote(String label) {
    return '"' + label.replace("\\", "\\\\").replace("\"", "\\\"").replace("&", "&amp;") + '"';
  }
}
