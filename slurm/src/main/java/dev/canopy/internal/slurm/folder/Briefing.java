package dev.canopy.internal.slurm.folder;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.canopy.internal.blocks.Fits;
import dev.canopy.internal.netlist.io.ByteReader;
import dev.canopy.internal.netlist.io.ByteWriter;
import dev.canopy.internal.netlist.io.Text;
import dev.canopy.internal.targets.BlockFile;
import dev.canopy.internal.targets.LutLibrary;
import java.util.Optional;

/**
 * What every worker of a run must know.
 *
 * @param cores the number of jobs that it works on at once
 * @param patience the seconds of silence after which either side gives the other up
 * @param block the description of the logic block; empty without one
 */
public record Briefing(int cores, double patience, String block) {
  /** Both sides beat this often. */
  double pulseSeconds() {
    return Math.min(1, patience / 8);
  }

  byte[] toBytes() {
    ByteWriter out = new ByteWriter();
    out.number(cores);
    out.real(patience);
    out.text(block);
    return out.toBytes();
  }

  static Briefing read(byte[] bytes) {
    ByteReader in = new ByteReader(bytes);
    return new Briefing(in.integer(), in.real(), in.text());
  }

  Optional<LutLibrary.Fit> fit() {
    return block.isEmpty()
        ? Optional.empty()
        : Optional.of(new Fits(BlockFile.read(new Text("block", block, UTF_8))));
  }
}
