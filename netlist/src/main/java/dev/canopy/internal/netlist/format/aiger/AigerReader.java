package dev.canopy.internal.netlist.format.aiger;

import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.GateGraph;
import dev.canopy.internal.netlist.Latch;
import dev.canopy.internal.netlist.Limits;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.Names;
import dev.canopy.internal.netlist.Shell;
import dev.canopy.internal.netlist.io.Text;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Reads AIGER 1.9. Bad-state, constraint, justice and fairness literals become further outputs,
 * with a warning, since no output format has a place for them.
 */
public final class AigerReader {
  /** A literal of the file that something outside the logic reads. */
  private record Use(char kind, int index, String part, int literal, int line) {}

  private static final Map<Character, String> PREFIXES =
      Map.of('o', "po", 'b', "bad", 'c', "constraint", 'j', "justice", 'f', "fair");

  private final String file;
  private final AigerCursor cursor;
  private final boolean binary;
  private final int[] header;
  private final int inputs;
  private final int latches;
  private final int gates;
  private final GateGraph.Builder graph;
  private final AigerGates variables;
  private final List<Use> outputs = new ArrayList<>();
  private final List<Use> nextStates = new ArrayList<>();
  private final IntArrayList resets = new IntArrayList();

  private AigerReader(String file, byte[] bytes, boolean binary) {
    this.file = file;
    this.binary = binary;
    cursor = new AigerCursor(file, bytes);
    header = readHeader(cursor, binary);
    inputs = header[1];
    latches = header[2];
    gates = header[4];
    graph = new GateGraph.Builder(inputs + latches);
    variables = new AigerGates(cursor, graph);
  }

  public static Design readBinary(String file, byte[] bytes, String name) {
    return new AigerReader(file, bytes, true).read(name);
  }

  public static Design readAscii(Text text, String name) {
    return new AigerReader(text.file(), text.content().getBytes(text.charset()), false).read(name);
  }

  /** The counts M I L O A B C J F, checked before anything is allocated for them. */
  private static int[] readHeader(AigerCursor cursor, boolean binary) {
    List<String> words = Text.words(cursor.nextLine());
    if (words.isEmpty() || !words.get(0).equals(binary ? "aig" : "aag")) {
      throw cursor.fault(
          "an AIGER file starts with its header, and a binary one must not be saved as text");
    }
    int[] header =
        Arrays.copyOf(cursor.numbers(words.subList(1, words.size()), "the header", 5, 9), 9);
    long elements = Arrays.stream(header).skip(1).asLongStream().sum();
    long leastBytes = 2 * (elements - (binary ? header[1] : 0)) - 1;
    if (leastBytes > cursor.remaining()) {
      throw cursor.fault(
          "the header promises "
              + elements
              + " gates and ports, which need at least "
              + leastBytes
              + " bytes, but only "
              + cursor.remaining()
              + " follow in the file");
    }
    if (elements > Limits.ELEMENTS) {
      throw cursor.fault(
          "the header declares more than the limit of " + Limits.ELEMENTS + " gates and ports");
    }
    // Binary inputs take no bytes, so a few bytes could otherwise ask for gigabytes.
    if (header[1] > 100_000 + 8L * cursor.remaining()) {
      throw cursor.fault(
          "the header declares "
              + header[1]
              + " inputs, far more than a file of this size can use");
    }
    long defined = (long) header[1] + header[2] + header[4];
    if (binary ? header[0] != defined : header[0] < defined) {
      throw cursor.fault(
          "the header's largest variable, "
              + header[0]
              + ", does not fit its "
              + defined
              + " inputs, latches and gates");
    }
    return header;
  }

  private Design read(String name) {
    for (int i = 0; i < inputs && !binary; i++) {
      variables.defineSource(checked(cursor.numbers("an input", 1, 1)[0]), i + 1);
    }
    for (int i = 0; i < latches; i++) {
      readLatch(i);
    }
    readOutputs('o', header[3]);
    readOutputs('b', header[5]);
    readOutputs('c', header[6]);
    int[] justice =
        IntStream.range(0, header[7])
            .map(i -> cursor.numbers("the size of a justice property", 1, 1)[0])
            .toArray();
    for (int i = 0; i < justice.length; i++) {
      for (int part = 0; part < justice[i]; part++) {
        readOutput('j', i, "_" + part);
      }
    }
    readOutputs('f', header[8]);
    for (int i = 0; i < gates; i++) {
      readGate(i);
    }
    return design(
        name,
        new AigerSymbols(
            cursor, inputs, latches, header[3], header[5], header[6], header[7], header[8]));
  }

  private void readLatch(int index) {
    int skip = binary ? 0 : 1;
    int[] numbers = cursor.numbers("a latch", 1 + skip, 2 + skip);
    int own = binary ? Lit.of(inputs + index + 1) : checked(numbers[0]);
    if (!binary) {
      variables.defineSource(own, inputs + index + 1);
    }
    int reset = numbers.length > 1 + skip ? numbers[1 + skip] : 0;
    if (reset > 1 && reset != own) {
      throw cursor.fault(
          "the reset value " + reset + " must be 0, 1 or the latch itself (" + own + ")");
    }
    resets.add(reset > 1 ? Latch.DONT_CARE : reset);
    nextStates.add(new Use('l', index, "", checked(numbers[skip]), cursor.line()));
  }

  private void readOutputs(char kind, int count) {
    for (int i = 0; i < count; i++) {
      readOutput(kind, i, "");
    }
  }

  private void readOutput(char kind, int index, String part) {
    outputs.add(
        new Use(kind, index, part, checked(cursor.numbers("an output", 1, 1)[0]), cursor.line()));
  }

  private void readGate(int index) {
    if (!binary) {
      int[] numbers = cursor.numbers("an AND gate", 3, 3);
      variables.defineGate(checked(numbers[0]), checked(numbers[1]), checked(numbers[2]));
      return;
    }
    int own = Lit.of(inputs + latches + index + 1);
    long left = own - cursor.packed();
    long right = left - cursor.packed();
    if (left >= own || right < 0) {
      throw cursor.fault(
          "the binary gate "
              + own
              + " after this line reads a literal that does not come before it");
    }
    graph.and((int) left, (int) right);
  }

  private int checked(int literal) {
    if (Lit.node(literal) > header[0]) {
      throw cursor.fault(
          "literal " + literal + " is above the header's largest variable, " + header[0]);
    }
    return literal;
  }

  private int resolve(Use use) {
    return binary ? use.literal() : variables.resolve(use.literal(), use.line());
  }

  private Design design(String name, AigerSymbols symbols) {
    List<String> sources = new ArrayList<>();
    for (int i = 0; i < inputs; i++) {
      sources.add(symbols.take(symbols.symbol('i', i), "pi" + i));
    }
    for (int i = 0; i < latches; i++) {
      sources.add(symbols.take(symbols.symbol('l', i), "latch" + i));
    }
    Map<String, Integer> sinks = new LinkedHashMap<>();
    for (Use use : outputs) {
      int literal = resolve(use);
      String symbol = symbols.symbol(use.kind(), use.index());
      int node = Lit.node(literal);
      boolean isSource =
          literal == Lit.of(node)
              && node >= 1
              && node <= sources.size()
              && sources.get(node - 1).equals(symbol);
      sinks.put(
          isSource && !sinks.containsKey(symbol)
              ? sources.get(node - 1)
              : symbols.take(
                  symbol == null ? null : symbol + use.part(),
                  PREFIXES.get(use.kind()) + use.index() + use.part()),
          literal);
    }
    List<String> outputNames = List.copyOf(sinks.keySet());
    List<Latch> state = new ArrayList<>();
    for (Use use : nextStates) {
      String output = sources.get(inputs + use.index());
      String input = symbols.take(null, output + "_in");
      sinks.put(input, resolve(use));
      state.add(new Latch(input, output, null, resets.getInt(use.index()), List.of()));
    }
    if (sinks.isEmpty()) {
      throw cursor.fault(1, "the model has no outputs");
    }
    List<String> warnings = new ArrayList<>();
    if (outputs.size() > header[3] || header[7] > 0) {
      warnings.add(
          file
              + ": "
              + (outputs.size() - header[3])
              + " bad-state, constraint, justice or fairness literal(s) are kept as further outputs");
    }
    if (symbols.renamed() > 0) {
      warnings.add(
          file
              + ": "
              + symbols.renamed()
              + " symbol(s) were renamed, being repeated or not one word");
    }
    Shell shell =
        new Shell(
            Names.word(name),
            sources.subList(0, inputs),
            outputNames,
            Set.of(),
            state,
            List.of(),
            Map.of(),
            List.of(),
            sources,
            List.copyOf(sinks.keySet()),
            symbols.charset(),
            Optional.empty());
    return new Design(
        shell,
        graph.build(sinks.values().stream().mapToInt(i -> i).toArray()),
        List.of(),
        warnings);
  }
}
