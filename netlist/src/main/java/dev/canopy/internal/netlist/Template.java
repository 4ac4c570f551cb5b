package dev.canopy.internal.netlist;

import java.io.IOException;
import java.io.OutputStream;

/** The file that a design came from, where it holds more than a {@link Shell} does. */
public interface Template {
  /** Whether the shell is one circuit, and not several modules side by side. */
  boolean isFlat();

  /** Writes the file again, with LUTs in the place of its logic. */
  void write(MappedDesign mapped, OutputStream out) throws IOException;
}
