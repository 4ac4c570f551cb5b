package dev.canopy.internal.netlist.format.xaiger;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.canopy.internal.netlist.GateGraph;
import dev.canopy.internal.netlist.Limits;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.format.aiger.AigerCursor;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.netlist.io.Text;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Binary AIGER with neither latches nor symbols, and then sections: each a letter, a length and a
 * payload. Integers in them are big-endian.
 *
 * @param gates two literals for each AND gate
 */
record XaigerFile(
    String file, int inputs, IntList outputs, IntList gates, Map<Character, ByteBuffer> sections) {
  private static final String LETTERS = "ahimors";

  static XaigerFile read(String file, byte[] bytes) {
    AigerCursor cursor = new AigerCursor(file, bytes);
    XaigerFile graph = readGraph(file, cursor);
    return new XaigerFile(
        file,
        graph.inputs,
        graph.outputs,
        graph.gates,
        sections(file, ByteBuffer.wrap(bytes).position(bytes.length - cursor.remaining())));
  }

  /** The graph that a section holds, if the file has that section. */
  Optional<GateGraph> nested(char letter) {
    return Optional.ofNullable(sections.get(letter))
        .map(
            section -> {
              byte[] bytes = new byte[section.limit()];
              section.get(0, bytes);
              return readGraph(file + ", section '" + letter + "'", new AigerCursor(file, bytes))
                  .logic();
            });
  }

  /** A section of these integers. */
  static ByteBuffer section(IntList numbers) {
    ByteBuffer section = ByteBuffer.allocate(Integer.BYTES * numbers.size());
    section.asIntBuffer().put(numbers.toIntArray());
    return section;
  }

  private static XaigerFile readGraph(String file, AigerCursor cursor) {
    int size = cursor.remaining();
    List<String> header = Text.words(cursor.nextLine());
    if (header.isEmpty() || !header.get(0).equals("aig")) {
      throw cursor.fault("this is not binary AIGER, which starts with 'aig'");
    }
    int[] counts = cursor.numbers(header.subList(1, header.size()), "the header", 5, 5);
    int inputs = counts[1];
    if (counts[2] != 0 || counts[0] != (long) inputs + counts[4]) {
      throw cursor.fault(
          "the header must count no latches, and as many variables as inputs and gates");
    }
    if (2L * counts[3] + 2L * counts[4] > cursor.remaining() || counts[0] > Limits.ELEMENTS) {
      throw cursor.fault("the header promises more than the file's " + size + " bytes can hold");
    }
    IntList outputs = new IntArrayList();
    while (outputs.size() < counts[3]) {
      int literal = cursor.numbers("an output", 1, 1)[0];
      if (Lit.node(literal) > counts[0]) {
        throw cursor.fault("literal " + literal + " is used but never defined");
      }
      outputs.add(literal);
    }
    IntList gates = new IntArrayList();
    for (int node = inputs + 1; node <= counts[0]; node++) {
      long left = Lit.of(node) - cursor.packed();
      long right = left - cursor.packed();
      if (left == Lit.of(node) || right < 0) {
        throw cursor.fault(
            "gate " + node + " after this line reads a variable that does not come before it");
      }
      gates.add((int) left);
      gates.add((int) right);
    }
    return new XaigerFile(file, inputs, outputs, gates, Map.of());
  }

  private static Map<Character, ByteBuffer> sections(String file, ByteBuffer rest) {
    Map<Character, ByteBuffer> sections = new LinkedHashMap<>();
    if (!rest.hasRemaining() || rest.get() != 'c') {
      throw new BadInput(file, 0, "no sections follow the gates; the file may be cut short");
    }
    while (rest.hasRemaining()) {
      char letter = (char) rest.get();
      if (letter == 'G' || letter == 'n') {
        break;
      }
      if (letter != '\n') {
        int length = rest.remaining() < Integer.BYTES ? -1 : rest.getInt();
        String name = "section " + BadInput.quote(String.valueOf(letter));
        if (LETTERS.indexOf(letter) < 0 || sections.containsKey(letter)) {
          throw new BadInput(file, 0, name + " is unknown, or stands twice");
        }
        if (length < 0 || length > rest.remaining()) {
          throw new BadInput(file, 0, name + " is longer than the file, which may be cut short");
        }
        sections.put(letter, rest.slice(rest.position(), length));
        rest.position(rest.position() + length);
      }
    }
    return sections;
  }

  /** The integers of a section that must be there. */
  IntList numbers(char letter) {
    ByteBuffer section = sections.get(letter);
    if (section == null || section.limit() % Integer.BYTES != 0) {
      throw fault("section '" + letter + "' is missing or damaged");
    }
    return IntArrayList.toList(
        IntStream.range(0, section.limit() / Integer.BYTES)
            .map(i -> section.getInt(i * Integer.BYTES)));
  }

  GateGraph logic() {
    GateGraph.Builder graph = new GateGraph.Builder(inputs);
    for (int i = 0; i < gates.size(); i += 2) {
      graph.and(gates.getInt(i), gates.getInt(i + 1));
    }
    return graph.build(outputs.toIntArray());
  }

  BadInput fault(String cause) {
    return new BadInput(file, 0, cause);
  }

  byte[] bytes() {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    int ands = gates.size() / 2;
    StringBuilder text =
        new StringBuilder(
            "aig " + (inputs + ands) + " " + inputs + " 0 " + outputs.size() + " " + ands + "\n");
    outputs.intStream().forEach(literal -> text.append(literal).append('\n'));
    out.writeBytes(text.toString().getBytes(UTF_8));
    for (int gate = 0; gate < ands; gate++) {
      int high = Math.max(gates.getInt(2 * gate), gates.getInt(2 * gate + 1));
      pack(Lit.of(inputs + 1 + gate) - high, out);
      pack(high - Math.min(gates.getInt(2 * gate), gates.getInt(2 * gate + 1)), out);
    }
    out.writeBytes(new byte[] {'c', '\n'});
    sections.forEach(
        (letter, payload) ->
            out.writeBytes(
                ByteBuffer.allocate(1 + Integer.BYTES + payload.limit())
                    .put((byte) letter.charValue())
                    .putInt(payload.limit())
                    .put(payload.duplicate())
                    .array()));
    return out.toByteArray();
  }

  private static void pack(int number, ByteArrayOutputStream out) {
    int rest = number;
    for (; rest >= 0x80; rest >>>= 7) {
      out.write(rest | 0x80);
    }
    out.write(rest);
  }
}
