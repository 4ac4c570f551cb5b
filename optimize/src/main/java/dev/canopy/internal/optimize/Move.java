package dev.canopy.internal.optimize;

import dev.canopy.internal.netlist.circuit.CircuitEdit;
import java.util.List;
import java.util.function.Consumer;

/**
 * One kind of change to a circuit's structure. To add one, implement this and list it in {@code
 * Moves}.
 */
public interface Move {
  /** One word, for the live line and the reports. */
  String name();

  /** The changes that may pay. */
  List<Trial> trials(Survey now);

  /**
   * One change. Nothing about it is trusted.
   *
   * @param key equal for the same change to a later circuit
   * @param promise the cells that it may be worth at best
   * @param remaps whether the logic around it must be mapped again before it is judged
   */
  record Trial(List<?> key, double promise, boolean remaps, Consumer<CircuitEdit> change) {}
}
