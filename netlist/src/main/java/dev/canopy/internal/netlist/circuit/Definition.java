package dev.canopy.internal.netlist.circuit;

import dev.canopy.internal.netlist.Truth;
import dev.canopy.internal.netlist.io.ByteReader;
import dev.canopy.internal.netlist.io.ByteWriter;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The claim that one flip-flop always holds a function of some others. The flip-flops go by their
 * names, and each may be of either of two netlists or of one in between. That says all that
 * merging, copying and retiming have done.
 *
 * @param table the function, of at most six arguments
 */
public record Definition(String name, List<String> arguments, long table) {
  private static final String FORMAT = "v1:";
  private static final int MOST_ARGUMENTS = 6;

  public static Definition constant(String name, boolean value) {
    return new Definition(name, List.of(), value ? -1L : 0);
  }

  public static Definition equal(String name, String other, boolean inverted) {
    return new Definition(name, List.of(other), Truth.notIf(Truth.variable(0, 1), inverted)[0]);
  }

  /**
   * One word: the format's version, and Base64 of the list as a {@link ByteWriter} packs its
   * fields.
   */
  public static String text(List<Definition> definitions) {
    ByteWriter out = new ByteWriter();
    out.number(definitions.size());
    for (Definition definition : definitions) {
      out.text(definition.name);
      out.number(definition.arguments.size());
      definition.arguments.forEach(out::text);
      out.table(new long[] {definition.table}, definition.arguments.size());
    }
    return FORMAT + Base64.getEncoder().encodeToString(out.toBytes());
  }

  /** Nothing if the text is damaged, or of a later format. */
  public static Optional<List<Definition>> parse(String text) {
    if (!text.startsWith(FORMAT)) {
      return Optional.empty();
    }
    try {
      ByteReader in = new ByteReader(Base64.getDecoder().decode(text.substring(FORMAT.length())));
      List<Definition> definitions = new ArrayList<>();
      for (int left = in.count(); left > 0; left--) {
        String name = in.text();
        List<String> arguments =
            Stream.generate(in::text).limit(in.within(0, MOST_ARGUMENTS + 1)).toList();
        definitions.add(new Definition(name, arguments, in.table(arguments.size())[0]));
      }
      return Optional.of(definitions);
    } catch (IllegalArgumentException | ByteReader.Garbled e) {
      return Optional.empty();
    }
  }
}
