package dev.canopy.internal.save;

import dev.canopy.internal.netlist.circuit.Definition;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.netlist.io.ByteReader;
import dev.canopy.internal.netlist.io.ByteWriter;
import dev.canopy.internal.placement.Layout;
import dev.canopy.internal.run.Hooks;
import dev.canopy.internal.targets.family.Family;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.IntStream;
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
    out.number(layout.luts().size());
    for (Layout.Lut lut : layout.luts()) {
      out.text(lut.name());
      out.table(new long[] {lut.table()}, Family.K);
      out.numbers(
          IntStream.concat(IntStream.of(lut.output(), lut.place()), lut.reads().intStream())
              .toArray());
    }
    out.number(layout.flipFlops().size());
    for (Layout.FlipFlop flipFlop : layout.flipFlops()) {
      out.text(flipFlop.name());
      out.text(flipFlop.origin());
      IntStream.of(flipFlop.data(), flipFlop.output(), flipFlop.place()).forEach(out::number);
    }
    out.text(Definition.text(layout.definitions()));
    out.numbers(layout.places().toIntArray());
    out.number(layout.highest());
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
    return new PlacementCheckpoint(
        in.text(),
        in.number(),
        new Layout(
            Stream.generate(() -> lut(in)).limit(in.count()).toList(),
            Stream.generate(
                    () ->
                        new Layout.FlipFlop(
                            in.text(), in.text(), in.integer(), in.integer(), in.integer()))
                .limit(in.count())
                .toList(),
            Definition.parse(in.text()).orElseThrow(IllegalArgumentException::new),
            IntArrayList.wrap(in.numbers(0, Integer.MAX_VALUE)),
            in.integer()));
  }

  private static Layout.Lut lut(ByteReader in) {
    String name = in.text();
    long table = in.table(Family.K)[0];
    int[] numbers = in.numbers();
    return new Layout.Lut(
        name, numbers[0], new IntArrayList(numbers, 2, Family.K), table, numbers[1]);
  }
}
