package dev.canopy.internal.save;

import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.netlist.io.ByteReader;
import dev.canopy.internal.netlist.io.ByteWriter;
import dev.canopy.internal.run.Hooks;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;

/**
 * What a later {@code optimize} needs in order to go on. Its body holds these fields in their
 * order, as a {@link ByteWriter} packs them.
 *
 * @param problem a digest of the given netlist's file
 * @param rollouts those of all runs so far
 * @param netlist the best one, as its file
 */
public record NetlistCheckpoint(String problem, long rollouts, String netlist) {
  public void write(Path file) throws IOException {
    ByteWriter out = new ByteWriter();
    out.text(problem);
    out.number(rollouts);
    out.text(netlist);
    Envelope.OF_OPTIMIZE.write(file, 1, out.toBytes());
  }

  /** The checkpoint to go on from, if there is one. */
  public static Optional<NetlistCheckpoint> read(String problem, Hooks hooks) {
    return Resumption.file(hooks)
        .map(
            file -> {
              NetlistCheckpoint checkpoint =
                  Envelope.OF_OPTIMIZE.read(
                      file,
                      (body, version) -> {
                        ByteReader in = Envelope.unpacking(body);
                        return new NetlistCheckpoint(in.text(), in.number(), in.text());
                      });
              if (!checkpoint.problem.equals(problem)) {
                throw new BadInput(
                    file.toString(), 0, "this checkpoint belongs to another netlist");
              }
              return checkpoint;
            });
  }
}
