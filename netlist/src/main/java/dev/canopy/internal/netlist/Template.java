package dev.canopy.internal.netlist;

import java.io.IOException;
import java.io.OutputStream;
import java.util.Set;

/** The file that a design came from, where it holds more than a {@link Shell} does. */
public interface Template {
  /** Whether the shell is one circuit, and not several modules side by side. */
  boolean isFlat();

  /** Whether a wire of this net is marked {@code keep}. */
  boolean keeps(String net);

  /** Whether a wire of this net has an attribute that {@link Annotation#ties} its flip-flop. */
  boolean ties(String net);

  /** The names that stand for signals of the file. */
  Set<String> nets();

  /**
   * Writes the file again, with LUTs in the place of its logic. If it is flat, the shell may have
   * lost and gained latches and cells.
   */
  void write(MappedDesign mapped, OutputStream out) throws IOException;
}
