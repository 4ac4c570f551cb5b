package dev.canopy.internal.netlist.format.json;

import dev.canopy.internal.netlist.Cell;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Parameters and attributes. In JSON each is a string: bits with the highest first, or else text,
 * with a space added if it looks like bits.
 */
final class JsonValues {
  private static final Pattern BITS = Pattern.compile("[01xz]+");
  private static final Pattern PADDED = Pattern.compile("[01xz]* +");
  private static final Pattern ESCAPE = Pattern.compile("\\\\([0-3][0-7]{2}|.)");

  private JsonValues() {}

  static String word(Cell.Direction direction) {
    return switch (direction) {
      case IN -> "input";
      case OUT -> "output";
      case EITHER -> "inout";
    };
  }

  static boolean isBits(String value) {
    return BITS.matcher(value).matches();
  }

  static String ofInteger(int value) {
    return Long.toBinaryString(Integer.toUnsignedLong(value) | (1L << Integer.SIZE)).substring(1);
  }

  /** The value's bit at a place, from the lowest; undefined beyond its end. */
  static char bit(String value, int place) {
    return place < value.length() ? value.charAt(value.length() - 1 - place) : 'x';
  }

  /** As extended BLIF has it. */
  static String toBlif(String value) {
    if (isBits(value)) {
      return value;
    }
    StringBuilder quoted = new StringBuilder("\"");
    for (char c :
        (PADDED.matcher(value).matches() ? value.substring(0, value.length() - 1) : value)
            .toCharArray()) {
      quoted.append(
          c < ' '
              ? String.format(Locale.ROOT, "\\%03o", (int) c)
              : c == '"' || c == '\\' ? "\\" + c : String.valueOf(c));
    }
    return quoted.append('"').toString();
  }

  static String fromBlif(String value) {
    if (value.length() < 2 || !value.startsWith("\"") || !value.endsWith("\"")) {
      return !isBits(value) && value.matches("-?\\d{1,9}")
          ? ofInteger(Integer.parseInt(value))
          : value;
    }
    String text =
        ESCAPE
            .matcher(value.substring(1, value.length() - 1))
            .replaceAll(
                escape ->
                    Matcher.quoteReplacement(
                        escape.group(1).length() == 3
                            ? Character.toString(Integer.parseInt(escape.group(1), 8))
                            : escape.group(1)));
    return PADDED.matcher(text + " ").matches() ? text + " " : text;
  }
}
