package dev.canopy.internal.netlist.rules;

import dev.canopy.internal.netlist.ConeLuts;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.Simulation;
import dev.canopy.internal.netlist.Truth;
import it.unimi.dsi.fastutil.ints.Int2IntMap;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Finds the LUTs of a netlist that cover {@link DrawnLogic} as it is. Such a LUT reads only others
 * of its kind, and computes what the drawn gates between them do. So it cannot glitch where those
 * gates would not. Simulation proposes the pairs, and truth tables prove them.
 */
public final class DrawnMatch {
  private static final int MOST_CANDIDATES = 256;

  /** A LUT may have lost inputs that its gates read to no effect, so a cut may be wider than it. */
  private static final int WIDEST_CUT = 12;

  private static final int WIDEST_FRONT = 32;
  private static final int MOST_GATES = 1000;

  private final LutNetwork drawn;
  private final LutNetwork luts;
  private final int k;

  /** For each node of the netlist, the literals of the drawn logic that it stands for. */
  private final IntList[] matches;

  /** Both networks have the same ports. LUTs of more than {@code k} inputs match nothing. */
  public DrawnMatch(LutNetwork drawn, LutNetwork luts, BitSet sinks, int k) {
    this.drawn = drawn;
    this.luts = luts;
    this.k = k;
    matches = new IntList[luts.size()];
    Arrays.setAll(matches, node -> luts.isGate(node) ? IntList.of() : IntList.of(Lit.of(node)));
    long[] theirs = Simulation.signatures(drawn);
    Map<Long, IntList> classes = new HashMap<>();
    drawn.coneOf(sinks).stream()
        .forEach(
            node -> classes.computeIfAbsent(theirs[node], any -> new IntArrayList(1)).add(node));
    long[] own = Simulation.signatures(luts);
    for (int lut : luts.coneOf(sinks).stream().filter(luts::isGate).toArray()) {
      if (luts.width(lut) <= k) {
        matches[lut] = match(lut, classes.getOrDefault(own[lut], IntList.of()));
      }
    }
  }

  /** Whether the logic of a sink is as drawn. A constant cannot glitch, however it was drawn. */
  public boolean holds(int sink) {
    int literal = luts.output(sink);
    return literal <= Lit.TRUE
        || matches[Lit.node(literal)].contains(drawn.output(sink) ^ (literal & 1));
  }

  /**
   * Whether a sink's logic is a tree, which reads each signal once. That glitches only where the
   * function itself does, and so is as safe as any drawing.
   */
  public boolean isTree(int sink) {
    IntSet seen = new IntOpenHashSet();
    for (IntArrayList open = IntArrayList.of(Lit.node(luts.output(sink))); !open.isEmpty(); ) {
      int node = open.popInt();
      int[] fanins = luts.fanins(node);
      if (!seen.add(node)
          || fanins.length > k
          || !IntStream.range(0, fanins.length)
              .allMatch(pin -> Truth.dependsOn(luts.table(node), pin))) {
        return false;
      }
      open.addElements(open.size(), fanins);
    }
    return true;
  }

  IntList of(int node) {
    return matches[node];
  }

  private IntList match(int lut, IntList candidates) {
    int[] fanins = luts.fanins(lut);
    // For a drawn node, the literal of the pin that has its value, as Truth.substitute takes it.
    Int2IntOpenHashMap pins = new Int2IntOpenHashMap();
    int earliest = 0;
    for (int pin = 0; pin < fanins.length; pin++) {
      if (matches[fanins[pin]].isEmpty()) {
        return IntList.of();
      }
      for (int literal : matches[fanins[pin]].toIntArray()) {
        pins.put(Lit.node(literal), Lit.of(pin + 1, Lit.isComplemented(literal)));
      }
      earliest = Math.max(earliest, Lit.node(matches[fanins[pin]].getInt(0)));
    }
    int first = earliest;
    return IntArrayList.toList(
        candidates
            .intStream()
            .filter(node -> node >= first)
            .limit(MOST_CANDIDATES)
            .map(node -> covered(node, lut, pins))
            .filter(literal -> literal >= 0));
  }

  /**
   * The literal of a drawn node that a LUT computes from a cut of it; negative if none is found.
   */
  private int covered(int root, int lut, Int2IntMap pins) {
    IntArrayList front = IntArrayList.of(root);
    IntSet seen = new IntOpenHashSet(front);

    while (front.size() <= WIDEST_FRONT && seen.size() <= MOST_GATES) {
      int next = 0;
      int least = Integer.MAX_VALUE;
      for (int i = 0; i < front.size() && least > 0; i++) {
        int node = front.getInt(i);
        int growth =
            drawn.isGate(node) && !pins.containsKey(node) ? unseenFanins(node, seen) : least;
        if (growth < least) {
          next = node;
          least = growth;
        }
      }
      if (front.size() <= WIDEST_CUT && least > 1) {
        int literal = compared(root, front.toIntArray(), lut, pins);
        if (literal >= 0) {
          return literal;
        }
      }
      if (next == 0) {
        break;
      }
      front.rem(next);
      Arrays.stream(drawn.fanins(next)).filter(seen::add).forEach(front::add);
    }
    return -1;
  }

  private int unseenFanins(int node, IntSet seen) {
    int count = 0;
    for (int pin = 0; pin < drawn.faninCount(node); pin++) {
      count += seen.contains(drawn.faninNode(node, pin)) ? 0 : 1;
    }
    return count;
  }

  private int compared(int root, int[] cut, int lut, Int2IntMap pins) {
    int width = luts.width(lut);
    if (Arrays.stream(cut)
            .filter(pins::containsKey)
            .map(node -> Lit.node(pins.get(node)))
            .distinct()
            .count()
        < width) {
      return -1;
    }
    int variables = width;
    int[] literals = new int[cut.length];
    for (int i = 0; i < cut.length; i++) {
      literals[i] = pins.containsKey(cut[i]) ? pins.get(cut[i]) : Lit.of(++variables);
    }
    long[] difference =
        Truth.xor(
            Truth.substitute(ConeLuts.table(drawn, root, cut), literals, variables),
            Truth.substitute(
                luts.table(lut),
                IntStream.rangeClosed(1, width).map(Lit::of).toArray(),
                variables));
    boolean inverted = Truth.bit(difference, 0);
    return Truth.isConstant(difference, inverted) ? Lit.of(root, inverted) : -1;
  }
}
