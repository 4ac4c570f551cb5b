package dev.canopy.internal.cli;

import dev.canopy.internal.netlist.io.BadInput;
import java.io.IOException;
import java.nio.file.Path;

/** Names a file that a command writes, if writing it fails. */
final class Reports {
  interface Write {
    void run() throws IOException;
  }

  private Reports() {}

  static void write(Path file, Write write) throws IOException {
    try {
      write.run();
    } catch (IOException e) {
      throw new IOException(file + ": cannot write it: " + BadInput.reason(e), e);
    }
  }
}
