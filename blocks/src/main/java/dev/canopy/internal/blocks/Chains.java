package dev.canopy.internal.blocks;

import dev.canopy.internal.logic.mapped.Draft;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.Packing;
import dev.canopy.internal.netlist.Truth;
import dev.canopy.internal.targets.Block;
import dev.canopy.internal.targets.PortTimes;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntArrays;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Gives out the fast links of LUTs that have one in and one out. From the outputs down, each LUT
 * asks for the link of its latest fanin. Where several cannot do without it, that fanin is built
 * again.
 */
final class Chains {
  /** One copy of a LUT. */
  private static final class Copy {
    final int node;
    int required = PortTimes.NEVER;
    int arrival;
    int number;

    /** The copy whose link it reads, and whether another reads its own. */
    @Nullable Copy linked;

    boolean feeds;

    Copy(int node) {
      this.node = node;
    }
  }

  private final Block block;
  private final LutNetwork logic;
  private final int[] earliest;

  /** For each LUT its copies, of which the first drives the net. */
  private final List<List<Copy>> copies = new ArrayList<>();

  private int luts;
  private int delay;

  /** Without {@code copying}, the delay is an aim that may be missed. */
  Chains(Block block, LutNetwork logic, int aim, boolean copying) {
    this.block = block;
    this.logic = logic;
    earliest = earliest(block, logic);
    List<List<Copy>> askers = new ArrayList<>();
    for (int node = 0; node < logic.size(); node++) {
      askers.add(new ArrayList<>(0));
      copies.add(new ArrayList<>(List.of(new Copy(node))));
    }
    Arrays.stream(logic.outputs()).forEach(output -> first(Lit.node(output)).required = aim);
    for (int node = logic.size() - 1; node >= logic.firstGate(); node--) {
      grant(node, askers.get(node), copying);
      int latest = latest(logic.fanins(node), earliest);
      askers.get(latest).addAll(copies.get(node));
      for (int fanin : logic.fanins(node)) {
        if (fanin != latest) {
          tighten(first(fanin), first(node).required - block.delay());
        }
      }
    }
    forEachCopy(this::time);
  }

  static int leastDelay(Block block, LutNetwork logic) {
    return Arrays.stream(earliest(block, logic)).max().orElse(0);
  }

  private static int[] earliest(Block block, LutNetwork logic) {
    int[] times = new int[logic.size()];
    for (int node = logic.firstGate(); node < times.length; node++) {
      times[node] = earliest(block, logic.fanins(node), times);
    }
    return times;
  }

  /** When a LUT answers that has the link of its latest fanin. Only the inputs arrive at 0. */
  static int earliest(Block block, int[] fanins, int[] times) {
    int latest = latest(fanins, times);
    int time = block.delay();
    for (int fanin : fanins) {
      time = Math.max(time, times[fanin] + (fanin == latest ? block.link() : block.delay()));
    }
    return time;
  }

  private static int latest(int[] fanins, int[] times) {
    int latest = 0;
    for (int fanin : fanins) {
      latest = times[fanin] > times[latest] ? fanin : latest;
    }
    return latest;
  }

  private Copy first(int node) {
    return copies.get(node).get(0);
  }

  private static void tighten(Copy copy, int required) {
    copy.required = Math.min(copy.required, required);
  }

  /** The most urgent asker gets the first copy, which is thus the most urgent too. */
  private void grant(int node, List<Copy> askers, boolean copying) {
    askers.sort(Comparator.comparingInt(asker -> asker.required));
    for (Copy asker : askers) {
      Copy giver = first(node);
      if (giver.feeds && copying && asker.required - block.delay() < earliest[node]) {
        giver = new Copy(node);
        copies.get(node).add(giver);
      }
      tighten(giver, asker.required - (giver.feeds ? block.delay() : block.link()));
      asker.linked = giver.feeds ? null : giver;
      giver.feeds = true;
    }
  }

  private void forEachCopy(Consumer<Copy> visit) {
    copies.subList(logic.firstGate(), logic.size()).forEach(all -> all.forEach(visit));
  }

  private Copy source(Copy copy, int fanin) {
    return copy.linked != null && copy.linked.node == fanin ? copy.linked : first(fanin);
  }

  private int wire(Copy copy, Copy source) {
    return source.equals(copy.linked) ? block.link() : block.delay();
  }

  private void time(Copy copy) {
    for (int fanin : logic.fanins(copy.node)) {
      Copy source = source(copy, fanin);
      copy.arrival = Math.max(copy.arrival, source.arrival + wire(copy, source));
    }
    luts++;
    delay = Math.max(delay, copy.arrival);
  }

  int luts() {
    return luts;
  }

  int delay() {
    return delay;
  }

  /** Linked LUTs must be placed together, so no link stays that the delay does not need. */
  private void unlink(int allowed) {
    forEachCopy(copy -> copy.required = allowed);
    for (int node = logic.size() - 1; node >= logic.firstGate(); node--) {
      copies.get(node).removeIf(copy -> !copy.feeds && !copy.equals(first(copy.node)));
      for (Copy copy : copies.get(node)) {
        Copy linked = copy.linked;
        if (linked != null && first(linked.node).arrival + block.delay() <= copy.required) {
          linked.feeds = false;
          copy.linked = null;
        }
        for (int fanin : logic.fanins(node)) {
          Copy source = source(copy, fanin);
          tighten(source, copy.required - wire(copy, source));
        }
      }
    }
  }

  /** Each chain as one group. It may be as slow as {@code allowed}. Only once. */
  Packing packing(Draft unfolded, int allowed) {
    unlink(Math.max(delay, allowed));
    Draft draft = new Draft(logic.inputs());
    IntStream.range(0, logic.firstGate()).forEach(node -> first(node).number = node);
    List<Packing.Group> groups = new ArrayList<>();
    Map<Copy, IntList> chainOf = new HashMap<>();
    forEachCopy(
        copy -> {
          add(copy, draft);
          draft.setOrigin(
              copy.number, copy.equals(first(copy.node)) ? unfolded.origin(copy.node) : 0);
          IntList chain = chainOf.remove(copy.linked);
          if (chain == null) {
            chain = new IntArrayList();
            groups.add(new Packing.Group(chain, IntList.of(), List.of()));
          }
          chain.add(copy.number);
          chainOf.put(copy, chain);
        });
    int[] outputs = logic.outputs();
    Arrays.setAll(outputs, i -> Lit.of(first(Lit.node(outputs[i])).number) | (outputs[i] & 1));
    return draft.packing(block.name(), outputs, groups, false);
  }

  /** The link goes on the first pin. */
  private void add(Copy copy, Draft draft) {
    int[] fanins = logic.fanins(copy.node);
    int[] order = IntStream.range(0, fanins.length).toArray();
    for (int pin = 0; pin < fanins.length; pin++) {
      if (source(copy, fanins[pin]).equals(copy.linked)) {
        IntArrays.swap(order, 0, pin);
      }
    }
    copy.number =
        draft.add(
            Arrays.stream(order).map(pin -> source(copy, fanins[pin]).number).toArray(),
            Truth.reordered(logic.table(copy.node), order),
            copy.linked == null ? 0 : 1);
  }
}
