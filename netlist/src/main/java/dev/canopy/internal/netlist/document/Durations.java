package dev.canopy.internal.netlist.document;

import java.util.Locale;
import java.util.OptionalDouble;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Durations as users write them: {@code 500ms}, {@code 90s}, {@code 5m}, {@code 1h30m}, {@code 2d}.
 */
public final class Durations {
  private static final String NUMBER = "(\\d+(?:\\.\\d*)?|\\.\\d+)";
  private static final Pattern FORM =
      Pattern.compile(
          "(?:"
              + NUMBER
              + "d)?(?:"
              + NUMBER
              + "h)?(?:"
              + NUMBER
              + "m(?!s))?(?:"
              + NUMBER
              + "s)?(?:"
              + NUMBER
              + "ms)?");
  private static final double[] UNITS = {86_400, 3_600, 60, 1, 0.001};

  private Durations() {}

  /** The seconds that the text stands for, if it is a duration. A bare number counts seconds. */
  public static OptionalDouble parse(String text) {
    String compact = text.replace(" ", "").toLowerCase(Locale.ROOT);
    Matcher parts = FORM.matcher(compact.matches(NUMBER) ? compact + "s" : compact);
    if (compact.isEmpty() || !parts.matches()) {
      return OptionalDouble.empty();
    }
    double seconds = 0;
    for (int unit = 0; unit < UNITS.length; unit++) {
      String number = parts.group(unit + 1);
      seconds += number == null ? 0 : Double.parseDouble(number) * UNITS[unit];
    }
    return OptionalDouble.of(seconds);
  }

  /** A rounded form for people to read. */
  public static String format(double seconds) {
    if (seconds < 59.95) {
      return String.format(Locale.ROOT, "%.1fs", seconds);
    }
    long whole = Math.round(seconds);
    return whole < 3600
        ? String.format(Locale.ROOT, "%dm%02ds", whole / 60, whole % 60)
        : String.format(Locale.ROOT, "%dh%02dm", whole / 3600, whole / 60 % 60);
  }
}
