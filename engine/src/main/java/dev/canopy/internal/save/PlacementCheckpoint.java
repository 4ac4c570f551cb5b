package dev.canopy.internal.save;

import dev.canopy.internal.netlist.NetworkTable;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.netlist.io.ByteReader;
import dev.canopy.internal.netlist.io.ByteWriter;
import dev.canopy.internal.placement.Layout;
import dev.canopy.internal.run.Hooks;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * What a later {@code refine} needs in order to go on. Its body holds these fields in their order,
 * as a {@link ByteWriter} packs them.
 *
 * @param problem a digest of the netlist, its placement and the device's name
 * @param rollouts those of all runs so far
 */
public record PlacementCheckpoint(String problem, long rollouts, Layout layout) {
  public void write(Path file) throws IOException {
    ByteWriter out = new ByteWriter();
    out.text(problem);
    out.number(rollouts);
    NetworkTable.writeAlone(layout.luts(), out);
    Stream.of(layout.origins(), layout.lutTiles(), layout.siteTiles())
        .forEach(list -> out.numbers(list.toIntArray()));
    Envelope.OF_REFINE.write(file, 1, out.toBytes());
  }

  /** The checkpoint to go on from, if there is one. */
  public static Optional<PlacementCheckpoint> read(String problem, Hooks hooks) {
    return Resumption.file(hooks)
        .map(
            file -> {
              PlacementCheckpoint checkpoint =
                  Envelope.OF_REFINE.read(file, (body, version) -> parse(body));
              if (!checkpoint.problem.equals(problem)) {
                throw new BadInput(
                    file.toString(),
                    0,
                    "this checkpoint belongs to another netlist, placement or device");
              }
              return checkpoint;
            });
  }

  private static PlacementCheckpoint parse(ByteBuffer body) {
    ByteReader in = Envelope.unpacking(body);
    Supplier<IntList> list = () -> IntArrayList.wrap(in.numbers(0, Integer.MAX_VALUE));
    return new PlacementCheckpoint(
        in.text(),
        in.number(),
        new Layout(NetworkTable.readAlone(in), list.get(), list.get(), list.get()));
  }
}
