package dev.canopy.internal.netlist.rules;

import static java.util.Objects.requireNonNull;

import dev.canopy.internal.netlist.ConeLuts;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.LutNetworkBuilder;
import dev.canopy.internal.netlist.Simulation;
import dev.canopy.internal.netlist.Truth;
import it.unimi.dsi.fastutil.ints.Int2IntMap;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;

/**
 * Gives the sensitive sinks of any netlist logic that covers their gates as drawn. LUTs that do so
 * already stay, and the rest of the netlist reads the new ones where they are proved to do as well.
 * Immutable.
 */
public final class Restoration {
  private static final int WIDEST_WINDOW = 10;
  private static final int MOST_WINDOW_GATES = 24;

  // Which of two compared LUTs reach a node.
  private static final int OLD = 1;
  private static final int NEW = 2;

  /**
   * A netlist that keeps the rule.
   *
   * @param literals for each node of the given one, the equal literal here or a negative number
   */
  public record Restored(LutNetwork network, IntList literals) {}

  private final LutNetwork drawn;
  private final BitSet sinks;
  private final int k;
  private final IntUnaryOperator area;

  /** {@code area} is that of a LUT of up to {@code k} inputs. */
  public Restoration(HardwareRules rules, int k, IntUnaryOperator area) {
    sinks = rules.sensitiveSinks();
    drawn = rules.toCover(k);
    this.k = k;
    this.area = area;
  }

  /** Nothing if the netlist keeps the rule as it is. It must compute the design's functions. */
  public Optional<Restored> of(LutNetwork luts) {

    if (sinks.stream()
        .allMatch(
            sink ->
                luts.output(sink) == drawn.output(sink)
                    && !luts.isGate(Lit.node(luts.output(sink))))) {
      return Optional.empty();
    }
    DrawnMatch match = new DrawnMatch(drawn, luts, sinks, k);
    int[] broken = sinks.stream().filter(sink -> !match.holds(sink)).toArray();
    return Arrays.stream(broken).allMatch(match::isTree)
        ? Optional.empty()
        : Optional.of(new Rebuilding(luts).run(match, broken));
  }

  /** The making of one netlist: first the LUTs that stay, then the new ones, then all others. */
  private final class Rebuilding {
    private final LutNetwork luts;
    private final LutNetworkBuilder builder;
    private final IntArrayList levels;
    private final int[] literals;
    private final int[] drawnLiterals = Lit.tableWithInputs(drawn.size(), drawn.inputs());

    Rebuilding(LutNetwork luts) {
      this.luts = luts;
      builder = new LutNetworkBuilder(luts.inputs());
      levels = IntArrayList.wrap(new int[luts.firstGate()]);
      literals = Lit.tableWithInputs(luts.size(), luts.inputs());
    }

    Restored run(DrawnMatch match, int[] broken) {
      Int2IntMap given = new Int2IntOpenHashMap();
      for (int lut = luts.firstGate(); lut < luts.size(); lut++) {
        for (int literal : match.of(lut).toIntArray()) {
          literals[lut] = add(luts.fanins(lut), literals, luts.table(lut));
          drawnLiterals[Lit.node(literal)] = literals[lut] ^ (literal & 1);
          given.put(Lit.node(literal), level(literals[lut]));
        }
      }
      long[] signatures = Simulation.signatures(luts);
      Map<Long, Integer> made = cover(given, signatures, broken);
      for (int lut = luts.firstGate(); lut < luts.size(); lut++) {
        int own = add(luts.fanins(lut), literals, luts.table(lut));
        literals[lut] =
            made.containsKey(signatures[lut])
                ? replacement(own, Lit.node(made.get(signatures[lut])))
                : own;
      }
      int[] outputs = Lit.map(literals, luts.outputs());
      sinks.stream()
          .filter(sink -> outputs[sink] > Lit.TRUE)
          .forEach(sink -> outputs[sink] = Lit.map(drawnLiterals, drawn.output(sink)));
      int[] kept = new int[builder.size()];
      LutNetwork network = builder.build(outputs, kept);
      return new Restored(network, IntArrayList.wrap(Lit.map(kept, literals)));
    }

    /** Adds the new LUTs; returns their literals by their signatures. */
    private Map<Long, Integer> cover(Int2IntMap given, long[] signatures, int[] broken) {
      long[] drawnSignatures = Simulation.signatures(drawn);
      Set<Long> present = Arrays.stream(signatures).boxed().collect(Collectors.toSet());
      int[] before = luts.levels();
      Map<Integer, Integer> wanted = new HashMap<>();
      for (int sink : broken) {
        wanted.merge(Lit.node(drawn.output(sink)), before[Lit.node(luts.output(sink))], Math::min);
      }
      Map<Long, Integer> made = new HashMap<>();
      new DrawnCover(drawn, k, area, given, node -> present.contains(drawnSignatures[node]))
          .of(wanted)
          .forEach(
              (root, leaves) -> {
                drawnLiterals[root] =
                    add(leaves, drawnLiterals, ConeLuts.table(drawn, root, leaves));
                made.putIfAbsent(drawnSignatures[root], drawnLiterals[root]);
              });
      return made;
    }

    private int add(int[] fanins, int[] literalOf, long[] table) {
      int literal =
          builder.add(Arrays.stream(fanins).map(fanin -> literalOf[fanin]).toArray(), table);
      if (builder.size() > levels.size()) {
        levels.add(
            1 + Arrays.stream(builder.fanins(levels.size())).map(levels::getInt).max().orElse(0));
      }
      return literal;
    }

    private int level(int literal) {
      return levels.getInt(Lit.node(literal));
    }

    /**
     * A literal of the new node, if that is equal, no later, and reads nothing more. Else the old.
     */
    private int replacement(int old, int fresh) {
      NavigableMap<Integer, Integer> front = new TreeMap<>();
      front.put(Lit.node(old), OLD);
      front.merge(fresh, NEW, (a, b) -> a | b);
      for (int gates = 0; gates < MOST_WINDOW_GATES; gates++) {
        Optional<Integer> next =
            front.descendingKeySet().stream()
                .filter(node -> luts.isGate(node) && front.getOrDefault(node, 0) != (OLD | NEW))
                .findFirst();
        if (next.isEmpty()) {
          break;
        }
        int side = requireNonNull(front.remove(next.get()));
        Arrays.stream(builder.fanins(next.get()))
            .forEach(fanin -> front.merge(fanin, side, (a, b) -> a | b));
      }
      int[] window =
          front.keySet().stream().mapToInt(Integer::intValue).filter(node -> node > 0).toArray();
      if (window.length > WIDEST_WINDOW
          || front.containsValue(NEW)
          || levels.getInt(fresh) > level(old)) {
        return old;
      }
      long[] difference =
          Truth.xor(
              ConeLuts.table(builder, Lit.node(old), window),
              ConeLuts.table(builder, fresh, window));
      boolean inverted = Truth.bit(difference, 0);
      return Truth.isConstant(difference, inverted) ? Lit.of(fresh, inverted) ^ (old & 1) : old;
    }
  }
}
