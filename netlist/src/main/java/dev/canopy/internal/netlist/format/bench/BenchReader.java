package dev.canopy.internal.netlist.format.bench;

import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.GateGraph;
import dev.canopy.internal.netlist.Latch;
import dev.canopy.internal.netlist.Limits;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.Names;
import dev.canopy.internal.netlist.Truth;
import dev.canopy.internal.netlist.format.NetBuilder;
import dev.canopy.internal.netlist.format.ReadOptions;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.netlist.io.Text;
import java.math.BigInteger;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeSet;

/** Reads BENCH: {@code INPUT(a)}, {@code OUTPUT(y)} and {@code y = GATE(a, b)}, in any case. */
public final class BenchReader {
  private static final Map<String, Integer> CONSTANTS =
      Map.of("gnd", Lit.FALSE, "GND", Lit.FALSE, "vdd", Lit.TRUE, "VDD", Lit.TRUE);
  private static final int ANY = -1;

  private record Kind(int inputs, NetBuilder.Gate gate) {}

  private static final Kind XNOR = new Kind(ANY, (graph, in) -> Lit.not(graph.xor(in)));
  private static final Kind NOT = new Kind(1, (graph, in) -> Lit.not(in[0]));
  private static final Map<String, Kind> GATES =
      Map.ofEntries(
          Map.entry("AND", new Kind(ANY, GateGraph.Builder::and)),
          Map.entry("OR", new Kind(ANY, GateGraph.Builder::or)),
          Map.entry("XOR", new Kind(ANY, GateGraph.Builder::xor)),
          Map.entry("NAND", new Kind(ANY, (graph, in) -> Lit.not(graph.and(in)))),
          Map.entry("NOR", new Kind(ANY, (graph, in) -> Lit.not(graph.or(in)))),
          Map.entry("XNOR", XNOR),
          Map.entry("NXOR", XNOR),
          Map.entry("NOT", NOT),
          Map.entry("INV", NOT),
          Map.entry("BUF", new Kind(1, NetBuilder.BUFFER)),
          Map.entry("BUFF", new Kind(1, NetBuilder.BUFFER)),
          Map.entry("MUX", new Kind(3, BenchReader::mux)),
          Map.entry("GND", new Kind(0, (graph, in) -> Lit.FALSE)),
          Map.entry("VDD", new Kind(0, (graph, in) -> Lit.TRUE)));

  private final Text text;
  private final NetBuilder builder;
  private int line;

  private BenchReader(Text text, ReadOptions options) {
    this.text = text;
    builder = new NetBuilder(text, options, CONSTANTS);
  }

  public static Design read(Text text, String name, ReadOptions options) {
    BenchReader reader = new BenchReader(text, options);
    for (Iterator<String> lines = text.content().lines().iterator(); lines.hasNext(); ) {
      String statement = reader.nextLine(lines);
      while (statement.strip().endsWith(",") && lines.hasNext()) {
        statement += reader.nextLine(lines);
      }
      reader.statement(statement);
    }
    return reader.builder.build(Names.word(name), List.of(), reader.line);
  }

  private String nextLine(Iterator<String> lines) {
    line++;
    String next = lines.next();
    int comment = next.indexOf('#');
    return comment < 0 ? next : next.substring(0, comment);
  }

  private void statement(String statement) {
    int equals = statement.indexOf('=');
    int open = statement.indexOf('(', equals + 1);
    int close = statement.lastIndexOf(')');
    if (open >= 0
        && (close < open
            || !Text.words(statement.substring(close + 1).replace(';', ' ')).isEmpty())) {
      throw text.fault(line, "the statement does not end with a closing parenthesis");
    }
    List<String> head =
        Text.words(statement.substring(equals + 1, open < 0 ? statement.length() : open));
    List<String> nets =
        open < 0 ? List.of() : Text.words(statement.substring(open + 1, close).replace(',', ' '));
    String type = head.isEmpty() ? "" : head.get(0).toUpperCase(Locale.ROOT);
    if (equals >= 0) {
      List<String> output = Text.words(statement.substring(0, equals));
      if (output.size() != 1 || head.isEmpty() || head.size() != (type.equals("LUT") ? 2 : 1)) {
        throw text.fault(
            line, "a gate is written as: net = GATE(inputs), or net = LUT 0x8 (inputs)");
      }
      gate(output.get(0), type, head, nets);
    } else if (type.equals("INPUT") && head.size() == 1 && !nets.isEmpty()) {
      nets.forEach(net -> builder.input(net, line));
    } else if (type.equals("OUTPUT") && head.size() == 1 && !nets.isEmpty()) {
      nets.forEach(net -> builder.output(net, line));
    } else if (open >= 0 || !head.isEmpty()) {
      throw text.fault(
          line,
          BadInput.quote(statement.strip())
              + " is not INPUT(net), OUTPUT(net) or a gate"
              + BadInput.suggest(type, List.of("INPUT", "OUTPUT")));
    }
  }

  private void gate(String output, String type, List<String> head, List<String> nets) {
    if (type.equals("LUT")) {
      builder.gate(output, nets, lut(head.get(1), nets.size()), line);
    } else if (type.equals("DFF") || type.equals("DFF0") || type.equals("DFF1")) {
      checkWidth(type, 1, nets);
      int initial = type.equals("DFF") ? Latch.DONT_CARE : type.charAt(3) - '0';
      builder.latch(new Latch(nets.get(0), output, null, initial, List.of()), line);
    } else {
      Kind kind = GATES.get(type);
      if (kind == null) {
        throw text.fault(
            line,
            "unknown gate "
                + BadInput.quote(head.get(0))
                + "; known are DFF, LUT, "
                + String.join(", ", new TreeSet<>(GATES.keySet())));
      }
      checkWidth(type, kind.inputs(), nets);
      builder.gate(output, nets, kind.gate(), line);
    }
  }

  private void checkWidth(String type, int wanted, List<String> nets) {
    if (wanted == ANY ? nets.isEmpty() : nets.size() != wanted) {
      throw text.fault(
          line,
          type
              + " takes "
              + (wanted == ANY ? "at least 1" : wanted)
              + " input(s), not "
              + nets.size());
    }
  }

  /** The first input selects the second when 1 and the third when 0, as in ABC. */
  private static int mux(GateGraph.Builder graph, int[] in) {
    return graph.mux(in[0], in[1], in[2]);
  }

  /** The first input is the table's lowest variable. */
  private NetBuilder.Gate lut(String hex, int width) {
    if (width > Limits.WIDEST_LUT || !hex.matches("0[xX]\\p{XDigit}{1,8192}")) {
      throw text.fault(
          line,
          "a LUT takes a hexadecimal table such as 0x8, and at most "
              + Limits.WIDEST_LUT
              + " inputs");
    }
    BigInteger bits = new BigInteger(hex.substring(2), 16);
    if (bits.bitLength() > Math.max(4, 1 << width)) {
      throw text.fault(
          line, "the table " + BadInput.quote(hex) + " is too long for " + width + " inputs");
    }
    return NetBuilder.table(Truth.of(width, bits::testBit), width);
  }
}
