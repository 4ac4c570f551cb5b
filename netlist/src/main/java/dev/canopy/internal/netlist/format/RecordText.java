package dev.canopy.internal.netlist.format;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Where a file carries the record of a retiming, which is one word of Base64: in comments of BLIF,
 * or under the first key of JSON. Other tools pass over both.
 */
public final class RecordText {
  private static final String COMMENT = "# canopy-moves ";
  private static final String KEY = "\n  \"canopyMoves\": \"";
  private static final Pattern START = Pattern.compile("\\s*\\{\\s*\"canopyMoves\"\\s*:\\s*\"");
  private static final int LINE = 80;

  private RecordText() {}

  public static String asComments(String moves) {
    StringBuilder lines = new StringBuilder();
    for (int at = 0; at < moves.length(); at += LINE) {
      lines.append(COMMENT).append(moves, at, Math.min(moves.length(), at + LINE)).append('\n');
    }
    return lines.toString();
  }

  /** The start of a JSON file, which the other keys follow. */
  public static String asJsonStart(String moves) {
    return "{" + KEY + moves + "\",";
  }

  /** Where the keys of a JSON file begin, after any record. */
  public static int afterJsonStart(byte[] bytes) {
    String text = new String(bytes, ISO_8859_1);
    Matcher start = START.matcher(text);
    return 1 + (start.lookingAt() ? text.indexOf(',', start.end()) : text.indexOf('{'));
  }

  /** The record of a file, if it has one. */
  public static Optional<String> find(byte[] bytes) {
    String text = new String(bytes, ISO_8859_1);
    Matcher start = START.matcher(text);
    String moves =
        start.lookingAt()
            ? text.substring(start.end(), Math.max(start.end(), text.indexOf('"', start.end())))
            : text.lines()
                .filter(line -> line.startsWith(COMMENT))
                .map(line -> line.substring(COMMENT.length()).strip())
                .collect(Collectors.joining());
    return moves.isEmpty() ? Optional.empty() : Optional.of(moves);
  }
}
