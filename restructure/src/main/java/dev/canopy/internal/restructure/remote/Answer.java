package dev.canopy.internal.restructure.remote;

import dev.canopy.internal.logic.proof.Trail;
import dev.canopy.internal.logic.resub.History;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.NetworkTable;
import dev.canopy.internal.netlist.io.ByteReader;
import dev.canopy.internal.netlist.io.ByteWriter;

/** What a worker says that it has made of a {@link Job}'s logic, and by which steps. */
public record Answer(LutNetwork logic, Trail trail, long rollouts, double seconds) {
  private static final double LONGEST = 1e9;

  /** {@code given} is the job's logic. */
  public byte[] toBytes(LutNetwork given) {
    ByteWriter out = new ByteWriter();
    NetworkTable networks = new NetworkTable(given);
    trail.write(out, networks, History::write);
    networks.write(logic, out);
    out.number(rollouts);
    out.real(seconds);
    return out.toBytes();
  }

  /** The networks are well formed and have the ports of {@code given}; nothing is proved yet. */
  public static Answer read(ByteReader in, LutNetwork given) {
    NetworkTable networks = new NetworkTable(given);
    Trail trail = Trail.read(in, networks, History::read);
    Answer answer = new Answer(networks.read(in), trail, in.number(), in.real());
    if (answer.rollouts < 0 || !(answer.seconds >= 0 && answer.seconds < LONGEST)) {
      throw new ByteReader.Garbled("its work is out of range");
    }
    return answer;
  }
}
