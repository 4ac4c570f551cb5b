package dev.canopy.internal.blocks;

import dev.canopy.internal.netlist.Packing;
import dev.canopy.internal.netlist.Registers;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.List;

/** What goes into a block as one piece: a function with its flip-flop, or a flip-flop alone. */
final class Member {
  static final int NO_CLOCK = -1;

  /** The function's LUTs, the last of which gives its value; none for a wire to a flip-flop. */
  final int[] luts;

  /** The nodes that it reads. */
  final int[] reads;

  /** A bit for each mode that holds it. */
  final int modes;

  /** Numbers that are equal for equal product terms. */
  final int[] terms;

  final IntArrayList latches = new IntArrayList(0);

  /** The nodes that its flip-flops drive. */
  final IntArrayList states = new IntArrayList(0);

  int clock = NO_CLOCK;

  /** The block's outputs that it takes. */
  int outputs = 1;

  Member(int[] luts, int[] reads, int modes, int[] terms) {
    this.luts = luts;
    this.reads = reads;
    this.modes = modes;
    this.terms = terms;
  }

  void register(int latch, Registers registers) {
    latches.add(latch);
    states.add(registers.state(latch));
    clock = registers.clock(latch);
  }

  static Packing.Group group(List<Member> members) {
    IntArrayList luts = new IntArrayList();
    IntArrayList latches = new IntArrayList(0);
    List<Packing.Wire> wires = new ArrayList<>(0);
    for (Member member : members) {
      luts.addElements(luts.size(), member.luts);
      latches.addAll(member.latches);
      if (member.luts.length == 0) {
        wires.add(new Packing.Wire(member.latches.getInt(0), Packing.OUTSIDE));
      }
    }
    luts.sort(null);
    return new Packing.Group(luts, latches, wires);
  }
}
