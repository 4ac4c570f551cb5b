package dev.canopy.internal.logic.sat;

import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.PathRule;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;

/**
 * Keeps a sweep from giving any node a path from a guarded input that it lacked. Equal nodes need
 * not read the same inputs. One instance serves one sweep.
 */
public final class MergeGuard {
  private static final BitSet EMPTY = new BitSet();

  private final boolean active;
  private final int firstVariant;
  private final boolean forChoices;
  private final int inputs;

  /** The guarded inputs below each node of the reduced graph. Equal sets are often one object. */
  private final List<BitSet> supports = new ArrayList<>();

  private MergeGuard(PathRule rule, int inputs, int firstVariant, boolean forChoices) {
    this.firstVariant = firstVariant;
    this.forChoices = forChoices;
    this.inputs = inputs;
    active = !rule.forbidsNothing();
    supports.add(EMPTY);
    for (int input = 0, bit = 0; active && input < inputs; input++) {
      BitSet own = rule.guardedInputs().get(input) ? new BitSet() : EMPTY;
      if (rule.guardedInputs().get(input)) {
        own.set(bit++);
      }
      supports.add(own);
    }
  }

  public static MergeGuard none() {
    return forMerging(PathRule.NONE, 0);
  }

  /** For a sweep in which a node gives way to its representative. */
  public static MergeGuard forMerging(PathRule rule, int inputs) {
    return new MergeGuard(rule, inputs, Integer.MAX_VALUE, false);
  }

  /**
   * For a sweep whose classes become choices, so that either node may stand for the other. No
   * output reads the nodes from {@code firstVariant} on.
   */
  public static MergeGuard forChoices(PathRule rule, int inputs, int firstVariant) {
    return new MergeGuard(rule, inputs, firstVariant, true);
  }

  /** Follows the reduced graph, which has gained a gate. */
  void addGate(int literal0, int literal1) {
    if (active) {
      BitSet a = supports.get(Lit.node(literal0));
      BitSet b = supports.get(Lit.node(literal1));
      BitSet both = (BitSet) a.clone();
      both.or(b);
      supports.add(both.equals(a) ? a : both.equals(b) ? b : both);
    }
  }

  /** {@code node} is of the swept graph; the literals are of the reduced one. */
  boolean allows(int node, int own, int representative) {
    if (!active) {
      return true;
    }
    BitSet mine = supports.get(Lit.node(own));
    BitSet theirs = supports.get(Lit.node(representative));
    boolean becomesChoice = forChoices && Lit.node(representative) > inputs;
    return (node >= firstVariant || contains(mine, theirs))
        && (!becomesChoice || contains(theirs, mine));
  }

  private static boolean contains(BitSet all, BitSet part) {
    BitSet rest = (BitSet) part.clone();
    rest.andNot(all);
    return rest.isEmpty();
  }
}
