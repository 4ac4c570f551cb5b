package dev.canopy.internal.optimize.remap;

import static java.util.Objects.requireNonNull;

import dev.canopy.internal.cover.Cover;
import dev.canopy.internal.cover.CutSet;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.targets.family.Packed;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A cover that changes cut by cut, and knows its exact area: with the LUTs that other cells have
 * room for, and with those that join the cell of a sum. Cuts go by their numbers in the {@link
 * CutSet}. For one thread.
 */
final class CoverState {
  final Aig aig;
  final CutSet cuts;

  /** For each cut, its leaves; and the sum among them whose cell could hold it, or 0. */
  final int[][] leaves;

  final int[] hosts;

  /** For each node: its cut, and the LUTs and the readers outside that need it. */
  final int[] chosen;

  final int[] references;

  /**
   * For each node, the slot outside that wants it, if one does. It then stays in the cover,
   * whatever its references.
   */
  final Packed.@Nullable Slot[] slots;

  private final int[] outside;

  /** For each sum, those of its references that its cell could hold. */
  private final int[] guests;

  private final int[] outsideGuests;
  private final IntArrayList open = new IntArrayList();

  CoverState(CutSet cuts, Terms terms) {
    this.cuts = cuts;
    aig = cuts.aig();
    leaves = new int[cuts.masks.length][];
    hosts = new int[leaves.length];
    chosen = Arrays.copyOf(cuts.firstCut, aig.size());
    references = new int[aig.size()];
    slots = new Packed.Slot[aig.size()];
    outside = new int[aig.size()];
    guests = new int[aig.firstGate()];
    outsideGuests = new int[aig.firstGate()];
    for (int node = aig.firstGate(); node < aig.size(); node++) {
      for (int cut = cuts.firstCut[node]; cut < cuts.firstCut[node + 1]; cut++) {
        leaves[cut] = cuts.leaves(node, cuts.masks[cut]);
        hosts[cut] = hostOf(leaves[cut], terms);
      }
    }
    for (int input = 1; input < aig.firstGate(); input++) {
      Terms.Input own = terms.inputs.get(input - 1);
      outside[input] = own.readers();
      outsideGuests[input] = own.room() >= 0 && own.hosts() ? 1 : 0;
    }
    for (int output = 0; output < aig.outputCount(); output++) {
      int node = Lit.node(aig.output(output));
      Terms.Output own = terms.outputs.get(output);
      outside[node] += own.readers();
      own.slot().ifPresent(slot -> slots[node] = slot);
    }
  }

  private int hostOf(int[] reads, Terms terms) {
    for (int leaf : reads) {
      Terms.Input input = aig.isGate(leaf) || leaf == 0 ? null : terms.inputs.get(leaf - 1);
      if (input != null
          && input.room() >= 0
          && Arrays.stream(reads)
                  .filter(other -> other != leaf && !input.mates().contains(other))
                  .count()
              <= input.room()) {
        return leaf;
      }
    }
    return 0;
  }

  /** Takes the cuts of a cover where it has them. */
  void follow(Cover cover) {
    for (int node = aig.firstGate(); node < aig.size(); node++) {
      long mask = cover.isRoot(node) ? cuts.cutWithin(node, cover.leaves(node)) : 0;
      for (int cut = cuts.firstCut[node]; cut < cuts.firstCut[node + 1] && mask != 0; cut++) {
        chosen[node] = cuts.masks[cut] == mask ? cut : chosen[node];
      }
    }
  }

  boolean isLive(int node) {
    return references[node] > 0 || slots[node] != null;
  }

  /** Whether the slot that wants a node would hold a cut of it. */
  boolean fits(int node, int cut) {
    Packed.Slot slot = slots[node];
    return slot != null && leaves[cut].length <= slot.width();
  }

  private boolean isFree(int node, int cut) {
    return fits(node, cut) && requireNonNull(slots[node]).saves();
  }

  /** That of a node's own LUT. */
  int area(int node, int cut) {
    return references[node] == 0 && isFree(node, cut) ? 0 : cuts.library().area(leaves[cut].length);
  }

  /** Counts the references afresh, and returns the area. */
  int recount() {
    System.arraycopy(outside, 0, references, 0, outside.length);
    System.arraycopy(outsideGuests, 0, guests, 0, guests.length);
    int area = 0;
    for (int node = aig.size() - 1; aig.isGate(node); node--) {
      if (isLive(node)) {
        area += area(node, chosen[node]);
        guests[hosts[chosen[node]]]++;
        for (int leaf : leaves[chosen[node]]) {
          references[leaf]++;
        }
      }
    }
    return area - IntStream.range(1, aig.firstGate()).map(this::saving).sum();
  }

  private int saving(int input) {
    return references[input] == 1 && guests[input] == 1 ? 1 : 0;
  }

  /**
   * Adds the references of a cut if {@code step} is 1, and takes them away if it is -1. Returns by
   * how much the area below it changes.
   */
  int refer(int first, int step) {
    int change = 0;
    for (open.push(first); !open.isEmpty(); ) {
      int cut = open.popInt();
      for (int leaf : leaves[cut]) {
        if (!aig.isGate(leaf)) {
          change += saving(leaf);
          references[leaf] += step;
          guests[leaf] += leaf == hosts[cut] ? step : 0;
          change -= saving(leaf);
          continue;
        }
        references[leaf] += step;
        if (references[leaf] == Math.max(0, step)
            && (slots[leaf] == null || isFree(leaf, chosen[leaf]))) {
          change += step * cuts.library().area(leaves[chosen[leaf]].length);
          if (slots[leaf] == null) {
            open.push(chosen[leaf]);
          }
        }
      }
    }
    return change;
  }

  Cover cover(int[] cutOf) {
    return new Cover(aig, node -> leaves[cutOf[node]]);
  }
}
