package dev.canopy.internal.blocks;

import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.MappedDesign;
import dev.canopy.internal.netlist.Packing;
import dev.canopy.internal.netlist.Registers;
import dev.canopy.internal.netlist.work.Step;
import dev.canopy.internal.targets.Block;
import dev.canopy.internal.targets.LibrarySpec;
import dev.canopy.internal.targets.Packer;
import dev.canopy.internal.targets.Target;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Packs any netlist into any {@link Block}. Any thread may call any method. */
public final class BlockPacker implements Packer {
  /** Between the least delay of chains and the one that needs no LUT twice. */
  private static final int TRIED_DELAYS = 6;

  private final Block block;
  private final Fits fits;

  public BlockPacker(Block block) {
    this.block = block;
    fits = new Fits(block);
  }

  @Override
  public Block block() {
    return block;
  }

  @Override
  public LibrarySpec library(int k) {
    return block.library(k, fits);
  }

  @Override
  public Packing pack(MappedDesign design, Target target) {
    Step.PACKING.spend(design.logic().gateCount());
    Unfolding unfolded = new Unfolding(block, design.logic());
    LutNetwork logic = unfolded.draft.logic(unfolded.outputs);
    if (block.isChained()) {
      int allowed = target.isTimed() ? target.delayLimit(0) : 0;
      return chains(logic, target, allowed).packing(unfolded.draft, allowed);
    }
    List<Member> members = new ArrayList<>(unfolded.members);
    if (block.flipFlops() > 0) {
      members.addAll(register(unfolded, logic, new Registers(design.shell())));
    }
    List<Packing.Group> groups =
        Grouping.of(block, members, logic.size()).stream().map(Member::group).toList();
    return unfolded.draft.packing(block.name(), unfolded.outputs, groups, block.hasTerms());
  }

  private Chains chains(LutNetwork logic, Target target, int allowed) {
    int least = Math.max(allowed, Chains.leastDelay(block, logic));
    Chains single = new Chains(block, logic, least, false);
    if (!target.isTimed() || single.delay() <= least) {
      return single;
    }
    if (!target.trades()) {
      return new Chains(block, logic, least, true);
    }
    return Stream.concat(
            IntStream.range(0, TRIED_DELAYS)
                .map(i -> least + (int) ((long) (single.delay() - least) * i / TRIED_DELAYS))
                .mapToObj(delay -> new Chains(block, logic, delay, true)),
            Stream.of(single))
        .min(Comparator.comparingDouble(chains -> target.score(chains.luts(), chains.delay())))
        .orElseThrow();
  }

  /**
   * Gives each flip-flop to the function that feeds it, as far as the block has room. Returns the
   * others, each of which takes a function's place for a wire.
   */
  private List<Member> register(Unfolding unfolded, LutNetwork logic, Registers registers) {
    Member[] memberOf = new Member[logic.size()];
    unfolded.members.forEach(member -> memberOf[member.luts[member.luts.length - 1]] = member);
    int[] readers = registers.readers(logic);
    int termCount = unfolded.members.stream().mapToInt(member -> member.terms.length).sum();
    List<Member> alone = new ArrayList<>();
    for (int latch = 0; latch < registers.count(); latch++) {
      int driver = registers.driver(logic, latch);
      Member member = memberOf[driver];
      int held = member == null ? 0 : member.latches.size() + 1;
      int outputs = held + (readers[driver] > held ? 1 : 0);
      if (member != null
          && held <= block.flipFlops()
          && outputs <= Capacity.outputsOf(block)
          && (held == 1 || member.clock == registers.clock(latch))) {
        member.outputs = outputs;
      } else {
        int[] terms = block.hasTerms() ? new int[] {termCount++} : new int[0];
        member =
            new Member(
                new int[0],
                registers.wireTo(logic, latch),
                unfolded.modesFor(1, terms.length),
                terms);
        alone.add(member);
      }
      member.register(latch, registers);
    }
    return alone;
  }
}
