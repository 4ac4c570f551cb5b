package dev.canopy.internal.netlist;

import java.util.List;
import java.util.Set;

/**
 * An opaque instance, such as a carry cell or a memory. It passes through unchanged.
 *
 * @param keyword {@code .subckt}, {@code .gate}, {@link #OUTSIDE} or {@link #HIDDEN}
 */
public record Cell(String keyword, String model, List<Pin> pins, List<Annotation> annotations) {
  /** The net that stands for an unconnected pin. */
  public static final String UNCONNECTED = "unconn";

  /** The attribute of a memory that holds logic. */
  public static final String ROM_ATTRIBUTE = "canopy_rom";

  /** The keyword of a cell that stands for all that lies outside a module of a hierarchy. */
  public static final String OUTSIDE = "outside";

  /**
   * The keyword of a cell that stands for the flip-flops, of any clocks, that Yosys keeps from its
   * mapper. It is not written.
   */
  public static final String HIDDEN = "hidden";

  /**
   * The models of Yosys's cells that work on words, and that {@code techmap} would turn into gates.
   */
  public static final String COARSE =
      "\\$(not|neg|and|or|xn?or|reduce_\\w+|logic_\\w+|s?sh[lr]|shiftx?|lt|le|eqx?|nex?|ge|gt|add|sub|mul|div\\w*|mod\\w*|pow|(p|b|bw|de)?mux|alu|fa|lcu|macc\\w*|sop)";

  /**
   * Which way a pin's signal goes. {@code EITHER} is an inout pin, or one that nothing declares.
   */
  public enum Direction {
    IN,
    OUT,
    EITHER
  }

  /** A port of the model and the net on it. */
  public record Pin(String port, String net, Direction direction) {
    /** A net between pins of unknown direction may be driven by any of them. */
    public boolean mayDrive(Set<String> netsWithKnownDriver) {
      return direction == Direction.OUT
          || (direction == Direction.EITHER && !netsWithKnownDriver.contains(net));
    }
  }

  /** The declaration of a model that has no contents. */
  public record BlackBox(String name, List<String> inputs, List<String> outputs) {}
}
