package dev.canopy.internal.blocks;

import dev.canopy.internal.targets.Block;
import dev.canopy.internal.targets.Mode;
import java.util.List;

/** Says whether some members fit one block together. For one thread. */
final class Capacity {
  private final Block block;
  private final int mostOutputs;
  private final int[] nodeSeen;
  private final int[] termSeen;
  private int stamp;
  private int inputs;
  private int terms;

  Capacity(Block block, List<Member> members, int nodes) {
    this.block = block;
    mostOutputs = outputsOf(block);
    nodeSeen = new int[nodes];
    termSeen = new int[members.stream().mapToInt(member -> member.terms.length).sum()];
  }

  /** A block has an output for each function that it can hold. */
  static int outputsOf(Block block) {
    return block.mostFunctions();
  }

  boolean holds(List<Member> members) {
    stamp++;
    int modes = -1;
    int outputs = 0;
    int latches = 0;
    int clock = Member.NO_CLOCK;
    for (Member member : members) {
      if (member.clock != clock && member.clock != Member.NO_CLOCK && clock != Member.NO_CLOCK) {
        return false;
      }
      clock = Math.max(clock, member.clock);
      modes &= member.modes;
      outputs += member.outputs;
      latches += member.latches.size();
      for (int i = 0; i < member.states.size(); i++) {
        nodeSeen[member.states.getInt(i)] = stamp;
      }
    }
    inputs = 0;
    terms = 0;
    for (Member member : members) {
      inputs += mark(nodeSeen, member.reads);
      terms += mark(termSeen, member.terms);
    }
    return outputs <= mostOutputs && latches <= block.flipFlops() && isAmong(modes, members.size());
  }

  private boolean isAmong(int modes, int functions) {
    for (int rest = modes; rest != 0; rest &= rest - 1) {
      Mode mode = block.modes().get(Integer.numberOfTrailingZeros(rest));
      if (functions <= mode.functions() && inputs <= mode.inputs() && terms <= mode.terms()) {
        return true;
      }
    }
    return false;
  }

  private int mark(int[] seen, int[] items) {
    int fresh = 0;
    for (int item : items) {
      fresh += seen[item] == stamp ? 0 : 1;
      seen[item] = stamp;
    }
    return fresh;
  }

  /** The inputs and terms of the members that it last held. */
  int load() {
    return inputs + terms;
  }
}
