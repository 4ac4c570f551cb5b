package dev.canopy.internal.netlist.format.verilog;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.canopy.internal.netlist.Annotation;
import dev.canopy.internal.netlist.Cell;
import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.Isop;
import dev.canopy.internal.netlist.Latch;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.MappedDesign;
import dev.canopy.internal.netlist.Packing;
import dev.canopy.internal.netlist.Shell;
import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Writes structural Verilog-2001: one assignment for each LUT, in topological order. */
public final class VerilogWriter {
  private static final Pattern BUS_BIT = Pattern.compile("(.+)\\[(\\d{1,5})]");

  private final MappedDesign design;
  private final Shell shell;
  private final Writer out;
  private final Identifiers ids = new Identifiers();
  private final Map<String, Integer> blocks = new HashMap<>();

  private VerilogWriter(MappedDesign design, Writer out) {
    this.design = design;
    this.shell = design.shell();
    this.out = out;
    IntStream.range(0, design.logic().size())
        .forEach(
            node -> design.blockOf(node).ifPresent(block -> blocks.put(design.name(node), block)));
  }

  public static void write(MappedDesign design, Writer out) throws IOException {
    new VerilogWriter(design, out).module();
  }

  private void module() throws IOException {
    LutNetwork logic = design.logic();
    Set<String> nets = new LinkedHashSet<>(shell.inputs());
    IntStream.range(1, logic.size()).forEach(node -> nets.add(design.name(node)));
    nets.addAll(shell.sinks());
    nets.forEach(ids::reserve);
    String clock =
        shell.latches().stream().anyMatch(latch -> latch.clock().isEmpty())
            ? ids.fresh("clock")
            : "";
    declarations(nets, clock);
    for (int node = logic.firstGate(); node < logic.size(); node++) {
      assign(ids.of(design.name(node)), sumOfProducts(logic.fanins(node), logic.table(node)));
    }
    for (Design.Net wire : design.wires()) {
      int driver = Lit.node(wire.literal());
      assign(
          ids.of(wire.name()), driver == 0 ? "1'b" + wire.literal() : ids.of(design.name(driver)));
    }
    for (Latch latch : shell.latches()) {
      latch(latch, clock);
    }
    for (Cell cell : shell.writtenCells()) {
      cell(cell, nets.contains(Cell.UNCONNECTED));
    }
    out.write("endmodule\n");
  }

  private void declarations(Set<String> nets, String clock) throws IOException {
    Set<String> inputs = new HashSet<>(shell.inputs());
    Set<String> outputs = new LinkedHashSet<>(shell.outputs());
    List<String> ports = new ArrayList<>();
    for (String input : shell.inputs()) {
      ports.add(
          attributes(input)
              + (shell.inouts().contains(input) ? "inout " : "input ")
              + ids.of(input));
    }
    outputs.removeAll(shell.inouts());
    if (!clock.isEmpty()) {
      ports.add("input " + clock);
    }
    // A Verilog port has one direction, so an output that is also an input gets a new name.
    Map<String, String> passedThrough = new LinkedHashMap<>();
    for (String output : outputs) {
      String port = inputs.contains(output) ? ids.fresh(output + "_out") : ids.of(output);
      if (inputs.contains(output)) {
        passedThrough.put(port, ids.of(output));
      }
      ports.add(attributes(output) + "output " + port);
    }
    out.write(
        "module "
            + Identifiers.escape(shell.name())
            + " (\n  "
            + String.join(",\n  ", ports)
            + "\n);\n");
    for (String net : nets) {
      if (!inputs.contains(net) && !outputs.contains(net)) {
        out.write("  " + attributes(net) + "wire " + ids.of(net) + ";\n");
      }
    }
    for (Map.Entry<String, String> port : passedThrough.entrySet()) {
      assign(port.getKey(), port.getValue());
    }
  }

  /**
   * The block of the LUT that drives a net; or the initial value of its cell, as Yosys knows it.
   */
  private String attributes(String net) {
    if (blocks.containsKey(net)) {
      return "(* " + Packing.ATTRIBUTE + " = " + blocks.get(net) + " *) ";
    }
    String value = shell.initialValues().getOrDefault(net, "");
    return value.equals("0") || value.equals("1") ? "(* init = 1'b" + value + " *) " : "";
  }

  private void assign(String net, String value) throws IOException {
    out.write("  assign " + net + " = " + value + ";\n");
  }

  private String sumOfProducts(int[] fanins, long[] table) {
    int[] variables = Arrays.stream(fanins).map(Lit::of).toArray();
    StringJoiner sum = new StringJoiner(" | ");
    for (int cube : Isop.cubes(table, fanins.length)) {
      StringJoiner product = new StringJoiner(" & ", "(", ")");
      for (int literal : Isop.literals(cube, variables)) {
        product.add(
            (Lit.isComplemented(literal) ? "~" : "") + ids.of(design.name(Lit.node(literal))));
      }
      sum.add(product.toString());
    }
    return sum.toString();
  }

  private void latch(Latch latch, String defaultClock) throws IOException {
    String state = ids.fresh(latch.output() + "_reg");
    String clock = latch.clock().map(ids::of).orElse(defaultClock);
    String event =
        switch (latch.trigger() == null ? "re" : latch.trigger().type()) {
          case "fe" -> "@(negedge " + clock + ")";
          case "ah" -> "@* if (" + clock + ")";
          case "al" -> "@* if (!" + clock + ")";
          default -> "@(posedge " + clock + ")";
        };
    out.write("  reg " + state + (latch.initial() <= 1 ? " = 1'b" + latch.initial() : "") + ";\n");
    out.write("  always " + event + " " + state + " <= " + ids.of(latch.input()) + ";\n");
    assign(ids.of(latch.output()), state);
  }

  private void cell(Cell cell, boolean unconnectedIsANet) throws IOException {
    StringJoiner attributes = new StringJoiner(", ", "(* ", " *) ").setEmptyValue("");
    StringJoiner parameters = new StringJoiner(", ", " #(", ")").setEmptyValue("");
    String instance = "cell";
    for (Annotation note : cell.annotations()) {
      switch (note.keyword()) {
        case ".cname" -> instance = note.name();
        case ".attr" ->
            attributes.add(Identifiers.escape(note.name()) + " = " + constant(note.value()));
        default ->
            parameters.add(
                "." + Identifiers.escape(note.name()) + "(" + constant(note.value()) + ")");
      }
    }
    // BLIF connects a bus bit by bit, and Verilog as one concatenation.
    Map<String, TreeMap<Integer, String>> buses = new LinkedHashMap<>();
    for (Cell.Pin pin : cell.pins()) {
      Matcher bit = BUS_BIT.matcher(pin.port());
      boolean isBit = bit.matches();
      TreeMap<Integer, String> bits =
          buses.computeIfAbsent(isBit ? bit.group(1) : pin.port(), port -> new TreeMap<>());
      if (unconnectedIsANet || !pin.net().equals(Cell.UNCONNECTED)) {
        bits.put(isBit ? Integer.parseInt(bit.group(2)) : 0, ids.of(pin.net()));
      }
    }
    StringJoiner pins = new StringJoiner(", ");
    for (Map.Entry<String, TreeMap<Integer, String>> bus : buses.entrySet()) {
      pins.add("." + Identifiers.escape(bus.getKey()) + "(" + concatenation(bus.getValue()) + ")");
    }
    out.write(
        "  "
            + attributes
            + Identifiers.escape(cell.model())
            + parameters
            + " "
            + ids.fresh(instance)
            + " ("
            + pins
            + ");\n");
  }

  /** Declares a floating wire for each gap, which suits an input bus and an output bus alike. */
  private String concatenation(NavigableMap<Integer, String> bits) throws IOException {
    List<String> parts = new ArrayList<>();
    for (int i = bits.isEmpty() ? -1 : bits.lastKey(); i >= 0; i--) {
      String net = bits.get(i);
      if (net == null) {
        net = ids.fresh("floating");
        out.write("  wire " + net + ";\n");
      }
      parts.add(net);
    }
    return parts.size() > 1 ? "{" + String.join(", ", parts) + "}" : String.join("", parts);
  }

  /** Extended BLIF has bit strings, real numbers and quoted text; anything else becomes text. */
  private static String constant(String value) {
    if (value.matches("[01xz]+")) {
      return value.length() + "'b" + value;
    }
    if (value.matches("-?\\d+(\\.\\d+)?")) {
      return value;
    }
    boolean quoted = value.length() >= 2 && value.startsWith("\"") && value.endsWith("\"");
    String text =
        quoted ? value.substring(1, value.length() - 1).replaceAll("\\\\([\"\\\\])", "$1") : value;
    StringBuilder literal = new StringBuilder("\"");
    for (byte b : text.getBytes(UTF_8)) {
      boolean plain = b >= ' ' && b < 127 && b != '"' && b != '\\' && b != '`';
      literal.append(
          plain ? Character.toString(b) : String.format(Locale.ROOT, "\\%03o", b & 0xff));
    }
    return literal.append('"').toString();
  }
}
