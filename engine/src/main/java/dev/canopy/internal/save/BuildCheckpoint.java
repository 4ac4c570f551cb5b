package dev.canopy.internal.save;

import dev.canopy.internal.netlist.io.ByteReader;
import dev.canopy.internal.netlist.io.ByteWriter;
import dev.canopy.internal.run.Hooks;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/**
 * What a later {@code close} needs in order to go on. Its body holds the number of files, and the
 * name and the bytes of each, as a {@link ByteWriter} packs them.
 */
public record BuildCheckpoint(Map<String, byte[]> files) {
  public void write(Path file) throws IOException {
    ByteWriter out = new ByteWriter();
    out.number(files.size());
    new TreeMap<>(files)
        .forEach(
            (name, bytes) -> {
              out.text(name);
              out.bytes(bytes);
            });
    Envelope.OF_CLOSE.write(file, 1, out.toBytes());
  }

  /** The checkpoint to go on from, if there is one. */
  public static Optional<BuildCheckpoint> read(Hooks hooks) {
    return Resumption.file(hooks)
        .map(
            file ->
                Envelope.OF_CLOSE.read(
                    file,
                    (body, version) -> {
                      ByteReader in = Envelope.unpacking(body);
                      Map<String, byte[]> files = new TreeMap<>();
                      for (int left = in.count(); left > 0; left--) {
                        files.put(in.text(), in.bytes());
                      }
                      return new BuildCheckpoint(files);
                    }));
  }
}
