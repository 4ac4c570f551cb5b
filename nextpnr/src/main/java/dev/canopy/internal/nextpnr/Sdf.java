package dev.canopy.internal.nextpnr;

import dev.canopy.internal.netlist.io.Text;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.regex.Pattern;

/** The delays of the routed connections in an SDF file of nextpnr. Immutable. */
public final class Sdf {
  private static final Pattern CONNECTION =
      Pattern.compile(
          "\\(INTERCONNECT\\s+\\S+\\s+(\\S+)[/.](\\w+)\\s+\\(\\d{1,9}:\\d{1,9}:(\\d{1,9})\\)");
  private static final Pattern ESCAPE = Pattern.compile("\\\\(.)");

  private final Map<List<String>, Integer> delays = new HashMap<>();

  private Sdf(String text) {
    CONNECTION
        .matcher(text)
        .results()
        .forEach(
            found ->
                delays.put(
                    List.of(ESCAPE.matcher(found.group(1)).replaceAll("$1"), found.group(2)),
                    Integer.parseInt(found.group(3))));
  }

  public static Sdf read(Text text) {
    if (!text.content().stripLeading().startsWith("(DELAYFILE")) {
      throw text.fault(1, "this is not SDF; make it with nextpnr's --sdf");
    }
    return new Sdf(text.content());
  }

  /** That to a pin, in picoseconds. */
  public OptionalInt delay(String cell, String pin) {
    Integer delay = delays.get(List.of(cell, pin));
    return delay == null ? OptionalInt.empty() : OptionalInt.of(delay);
  }
}
