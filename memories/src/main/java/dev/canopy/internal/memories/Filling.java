package dev.canopy.internal.memories;

import dev.canopy.internal.netlist.CellPaths;
import dev.canopy.internal.netlist.Shell;
import dev.canopy.internal.netlist.rules.ClockDomains;
import dev.canopy.internal.targets.Memory;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.OptionalInt;
import java.util.SplittableRandom;
import java.util.function.IntPredicate;

/** The arrays in use, and the ways to change them. For one thread. */
final class Filling {
  private static final int MOST_CHANGES = 3;

  /**
   * The gates of the fringe that are drawn, of which the one that lacks fewest inputs is taken in.
   */
  private static final int DRAWS = 6;

  final List<Rom> roms = new ArrayList<>();
  final Usage usage;
  final RomTiming timing;

  private final Frames frames;
  private final Memory memory;
  private final Reach reach;
  private final OutputChoice choice;
  private final SplittableRandom random;
  private final OptionalInt depth;

  Filling(
      Shell shell,
      Frames frames,
      Memory memory,
      CellPaths paths,
      boolean keepDepth,
      SplittableRandom random) {
    this.frames = frames;
    this.memory = memory;
    this.random = random;
    usage = new Usage(shell, frames, memory.clocked());
    timing = new RomTiming(frames, memory, paths);
    reach = new Reach(frames);
    choice = new OutputChoice(frames, usage, random);
    timing.update(roms);
    depth = keepDepth ? OptionalInt.of(timing.depth(usage)) : OptionalInt.empty();
  }

  /** A clocked array is charged for the flip-flop that tells its first cycle. */
  int cost() {
    return usage.cost() + (memory.clocked() ? roms.size() : 0);
  }

  void add(Rom rom) {
    roms.add(rom);
    rom.inputs().intStream().forEach(input -> usage.read(input, 1));
    rom.outputs().intStream().forEach(output -> usage.take(frames.real.getInt(output), true));
  }

  void remove(Rom rom) {
    roms.remove(rom);
    rom.outputs().intStream().forEach(output -> usage.take(frames.real.getInt(output), false));
    rom.inputs().intStream().forEach(input -> usage.read(input, -1));
  }

  /** Whether the arrays close no loop, and keep any depth. */
  boolean isAllowed() {
    return timing.update(roms) && (depth.isEmpty() || timing.depth(usage) <= depth.getAsInt());
  }

  /** Makes the times fit the present arrays, for {@link #propose}. */
  void retime() {
    if (depth.isPresent()) {
      timing.update(roms);
      timing.require(depth.getAsInt(), usage);
    }
  }

  /** What up to so many more arrays on the same inputs should hold. */
  List<Rom> propose(IntList inputs, int arrays, boolean peels) {
    int width = memory.width(inputs.size());
    if (width == 0 || inputs.intStream().anyMatch(timing.barred::get)) {
      return List.of();
    }
    int[] gates = candidates(inputs);
    inputs.intStream().forEach(input -> usage.read(input, 1));
    IntList outputs =
        choice.choose(gates, (int) Math.min(gates.length, (long) arrays * width), peels);
    inputs.intStream().forEach(input -> usage.read(input, -1));
    List<Rom> made = new ArrayList<>();
    for (int first = 0; first < outputs.size(); first += width) {
      IntList own =
          new IntArrayList(outputs.subList(first, Math.min(outputs.size(), first + width)));
      made.add(new Rom(reach.used(inputs, own), own));
    }
    return made;
  }

  /** The gates of one kind that the inputs determine, and that an array would compute in time. */
  private int[] candidates(IntList inputs) {
    reach.from(inputs);
    int ready =
        timing.delay()
            + (memory.clocked()
                ? 0
                : inputs.intStream().map(input -> timing.arrivals[input]).max().orElse(0));
    IntPredicate below = memory.clocked() ? gate -> false : reach.belowInputs(inputs);
    // Each output follows all of the array's inputs. A clocked array reads no other clock at all.
    BitSet read = memory.clocked() ? new BitSet() : readBy(inputs, frames.domains);
    BitSet ports = readBy(inputs, frames.ports);
    IntPredicate fits =
        gate ->
            (read.isEmpty() || ClockDomains.firstBeyond(read, frames.domains[gate]) < 0)
                && (ports.isEmpty() || ClockDomains.firstBeyond(ports, frames.ports[gate]) < 0)
                && frames.kinds.getInt(gate) != Frames.NO_KIND
                && reach.has(gate)
                && !below.test(gate)
                && (depth.isEmpty() || ready <= timing.required[frames.real.getInt(gate)]);
    // A gate with one reader saves less than that reader would.
    int[] gates =
        reach
            .gates
            .intStream()
            .filter(fits)
            .filter(
                gate ->
                    !isOnlyReadBy(gate, reader -> fits.test(reader) && !inputs.contains(reader)))
            .toArray();
    int kind = gates.length == 0 ? 0 : frames.kinds.getInt(gates[random.nextInt(gates.length)]);
    return memory.clocked()
        ? Arrays.stream(gates).filter(gate -> frames.kinds.getInt(gate) == kind).toArray()
        : gates;
  }

  private static BitSet readBy(IntList nodes, BitSet[] read) {
    return nodes.intStream().mapToObj(node -> read[node]).reduce(new BitSet(), ClockDomains::union);
  }

  private boolean isOnlyReadBy(int gate, IntPredicate candidate) {
    int[] readers = frames.fanouts[gate];
    if (readers.length != 1 || usage.readers(frames.real.getInt(gate)) != 1) {
      return false;
    }
    int reader = frames.real.getInt(readers[0]);
    return usage.isNeeded(reader) && !usage.isTaken(reader) && candidate.test(readers[0]);
  }

  /** Inputs near these: further down, further up, or with those of a neighbouring gate. */
  IntList near(IntList inputs) {
    IntArrayList changed = new IntArrayList(inputs);
    reach.from(inputs);
    for (int left = random.nextInt(MOST_CHANGES + 1); left > 0 && !changed.isEmpty(); left--) {
      int place = random.nextInt(changed.size());
      int dice = random.nextInt(4);
      if (dice == 0 && frames.graph.isGate(changed.getInt(place))) {
        include(changed, changed.removeInt(place), fanin -> true);
      } else if (dice == 1) {
        int[] readers = frames.fanouts[changed.removeInt(place)];
        int reader = readers.length == 0 ? 0 : readers[random.nextInt(readers.length)];
        if (reader != 0 && frames.isFirstFrame(reader) && !changed.contains(reader)) {
          changed.add(reader);
        }
      } else {
        include(changed, nearestGate(), fanin -> !reach.has(fanin));
      }
    }
    int most =
        random.nextBoolean()
            ? memory.addressBits(memory.width(inputs.size()))
            : memory.addressBits(memory.widths().getInt(random.nextInt(memory.widths().size())));
    // Those that were just added stand last, and stay.
    for (int old = Math.min(inputs.size(), changed.size()); changed.size() > most; old--) {
      changed.removeInt(random.nextInt(Math.max(1, old)));
    }
    changed.sort(null);
    return changed;
  }

  /** A needed gate that is nearly determined, or else the constant. */
  private int nearestGate() {
    int best = 0;
    for (int draws = reach.fringe.isEmpty() ? 0 : DRAWS; draws > 0; draws--) {
      int gate = reach.fringe.getInt(random.nextInt(reach.fringe.size()));
      if (!reach.has(gate)
          && usage.isNeeded(frames.real.getInt(gate))
          && (best == 0 || reach.missing(gate) < reach.missing(best))) {
        best = gate;
      }
    }
    return best;
  }

  /** Adds those of a gate's fanins that are wanted, or what they read in the first frame. */
  private void include(IntArrayList inputs, int gate, IntPredicate wanted) {
    for (IntArrayList open = IntArrayList.of(gate);
        !open.isEmpty() && inputs.size() < 2 * memory.mostInputs(); ) {
      for (int fanin : frames.graph.fanins(open.popInt())) {
        if (wanted.test(fanin) && !inputs.contains(fanin)) {
          (frames.isFirstFrame(fanin) ? inputs : open).add(fanin);
        }
      }
    }
  }
}
