package dev.canopy.internal.nextpnr;

import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** What differs between the programs for two families. */
public enum Dialect {
  ICE40("ice40", "pcf", "hx1k", "set_frequency %s %.6f\n"),
  ECP5("ecp5", "lpf", "45k", "FREQUENCY NET \"%s\" %.6f MHZ;\n");

  /** The name of the family. */
  public final String family;

  /** The option for its pins and clocks, and the extension of that file. */
  public final String pins;

  final String usualDevice;
  private final String clockLine;

  Dialect(String family, String pins, String usualDevice, String clockLine) {
    this.family = family;
    this.pins = pins;
    this.usualDevice = usualDevice;
    this.clockLine = clockLine;
  }

  /**
   * A file that asks for these MHz on these nets. nextpnr rounds a period down to picoseconds, so
   * each gets half of one more.
   */
  public String clocks(Map<String, Double> megahertz) {
    return new TreeMap<>(megahertz)
        .entrySet().stream()
            .map(
                clock ->
                    String.format(
                        Locale.ROOT,
                        clockLine,
                        clock.getKey(),
                        1e6 / (Math.floor(1e6 / clock.getValue() + 0.05) + 0.5)))
            .collect(Collectors.joining());
  }
}
