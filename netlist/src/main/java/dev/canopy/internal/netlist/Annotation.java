package dev.canopy.internal.netlist;

import java.util.Locale;
import java.util.Set;

/**
 * An extended-BLIF line that belongs to a cell or latch.
 *
 * @param keyword {@code .cname}, {@code .attr} or {@code .param}
 * @param value the rest of the line as written, quotes included
 */
public record Annotation(String keyword, String name, String value) {
  private static final Set<String> TYING =
      Set.of(
          "keep",
          "syn_keep",
          "syn_preserve",
          "dont_touch",
          "async_reg",
          "iob",
          "syn_useioff",
          "bel",
          "loc");

  /** Whether it is an attribute by which a user ties a flip-flop to its place. */
  public boolean ties() {
    return keyword.equals(".attr")
        && TYING.contains(name.toLowerCase(Locale.ROOT))
        && !value.matches("(?i)0+|\"(0|false|no)\"");
  }
}
