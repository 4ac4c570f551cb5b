package dev.canopy.internal.targets.family;

/**
 * A clock that a cell drives, by the cell's ports.
 *
 * @param input empty for an oscillator
 * @param period over that of the input, or in picoseconds for an oscillator; 0 if it is the input's
 *     own clock
 */
public record ClockLink(String output, String input, double period) {
  public static ClockLink buffer(String output, String input) {
    return new ClockLink(output, input, 0);
  }
}
