package dev.canopy.internal.logic.rewrite;

import static java.util.Objects.requireNonNull;

import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.AigBuilder;
import dev.canopy.internal.netlist.Isop;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.LutNetworkBuilder;
import dev.canopy.internal.netlist.Simulation;
import dev.canopy.internal.netlist.TableKey;
import dev.canopy.internal.netlist.Truth;
import dev.canopy.internal.netlist.work.Step;
import dev.canopy.internal.netlist.work.Work;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntArrays;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;

/**
 * Small and-inverter graphs for a truth table, each checked against it. They come from disjoint
 * decomposition, Shannon and Davio expansion, and factoring, and are worked out when first asked
 * for. The answer depends on the table alone, so any threads may share one instance.
 */
public final class Structures {
  private static final int MOST_REMEMBERED = 100_000;
  private static final int MOST_KEPT = 5;

  /** Beyond this many variables only the most promising one is tried for expansion. */
  private static final int THOROUGH = 4;

  private final Map<TableKey, List<Aig>> known = new ConcurrentHashMap<>();

  /** At least one graph with {@code variables} inputs and one output, smallest first. */
  public List<Aig> of(long[] table, int variables) {
    TableKey key = new TableKey(table, new int[] {variables});
    List<Aig> found = known.get(key);
    if (found == null) {
      found = Work.uncounted(() -> search(table, variables));
      if (known.size() >= MOST_REMEMBERED) {
        known.clear();
      }
      known.put(key, found);
    }
    return found;
  }

  /** Builds a structure on the given literals; returns its output. */
  public static int instantiate(Aig structure, int[] inputs, AigBuilder builder) {
    return Lit.map(builder.append(structure, inputs), structure.output(0));
  }

  private List<Aig> search(long[] table, int variables) {
    AigBuilder builder = new AigBuilder(variables, 64);
    int[] inputs = IntStream.rangeClosed(1, variables).map(Lit::of).toArray();
    int[] support = IntStream.range(0, variables).filter(v -> Truth.dependsOn(table, v)).toArray();
    IntArrayList roots = new IntArrayList();
    if (support.length <= 1) {
      roots.add(
          Lit.notIf(support.length == 0 ? Lit.FALSE : inputs[support[0]], Truth.bit(table, 0)));
    } else {
      decompose(table, support, inputs, builder, roots);
      boolean prime = roots.isEmpty();
      if (prime) {
        expand(table, support, inputs, builder, roots);
      }
      for (int phase = 0; phase < 2 && (prime || support.length <= THOROUGH); phase++) {
        int[] cubes = Isop.cubes(Truth.notIf(table, phase == 1), variables);
        if (cubes.length <= 3 * support.length) {
          roots.add(Factoring.build(builder, cubes, inputs) ^ phase);
        }
      }
    }
    List<Aig> structures =
        roots
            .intStream()
            .distinct()
            .mapToObj(root -> builder.build(new int[] {root}))
            .sorted(Comparator.comparingInt(Aig::gateCount))
            .limit(MOST_KEPT)
            .toList();
    structures.forEach(structure -> check(structure, table));
    return structures;
  }

  private static void check(Aig structure, long[] table) {
    long[] values = new long[structure.size()];
    for (int word = 0; word < table.length; word++) {
      for (int input = 0; input < structure.inputs(); input++) {
        values[input + 1] = Truth.variableWord(input, word);
      }
      structure.simulate(values);
      if (Simulation.value(values, structure.output(0)) != table[word]) {
        throw new IllegalStateException("a structure differs from its truth table");
      }
    }
  }

  private int best(long[] table, int[] inputs, AigBuilder builder) {
    return instantiate(of(table, inputs.length).get(0), inputs, builder);
  }

  /**
   * Finds a variable that can be split off at the top, or a pair that can be joined at the bottom.
   */
  private void decompose(
      long[] table, int[] support, int[] inputs, AigBuilder builder, IntArrayList roots) {
    int wanted = support.length <= THOROUGH ? MOST_KEPT : 1;
    for (int i = 0; i < support.length && roots.size() < wanted; i++) {
      int v = support[i];
      long[] low = Truth.cofactor(table, v, false);
      long[] high = Truth.cofactor(table, v, true);
      if (Arrays.equals(low, Truth.not(high))) {
        roots.add(builder.xor(inputs[v], best(low, inputs, builder)));
      } else if (isConstant(low) || isConstant(high)) {
        roots.add(shannon(inputs[v], low, high, inputs, builder));
      }
      for (int j = i + 1; j < support.length && support.length > 2 && roots.size() < wanted; j++) {
        join(v, support[j], low, high, inputs, builder, roots);
      }
    }
  }

  private static boolean isConstant(long[] table) {
    return Truth.isConstant(table, Truth.bit(table, 0));
  }

  /** If the four cofactors on a pair take two values, one gate on the pair can stand for both. */
  private void join(
      int v, int w, long[] low, long[] high, int[] inputs, AigBuilder builder, IntArrayList roots) {
    long[] base = Truth.cofactor(low, w, false);
    long[] other = null;
    int differing = 0;
    for (int corner = 1; corner < 4; corner++) {
      long[] cofactor = Truth.cofactor((corner & 1) == 0 ? low : high, w, corner >= 2);
      if (!Arrays.equals(cofactor, base)) {
        if (other != null && !Arrays.equals(cofactor, other)) {
          return;
        }
        other = cofactor;
        differing |= 1 << corner;
      }
    }
    int[] joined = inputs.clone();
    int corner = Integer.bitCount(differing) == 1 ? Integer.numberOfTrailingZeros(differing) : 0;
    joined[v] =
        differing == 0b0110
            ? builder.xor(inputs[v], inputs[w])
            : Lit.notIf(
                builder.and(inputs[v] ^ (~corner & 1), inputs[w] ^ (~corner >> 1 & 1)),
                corner == 0);
    long[] selector = Truth.variable(v, inputs.length);
    roots.add(
        best(
            Truth.xor(base, Truth.and(selector, Truth.xor(base, requireNonNull(other)))),
            joined,
            builder));
  }

  private void expand(
      long[] table, int[] support, int[] inputs, AigBuilder builder, IntArrayList roots) {
    int[] spread = new int[inputs.length];
    for (int v : support) {
      spread[v] =
          width(Truth.cofactor(table, v, false), support)
              + width(Truth.cofactor(table, v, true), support);
    }
    int[] order = support.clone();
    IntArrays.stableSort(order, (a, b) -> Integer.compare(spread[a], spread[b]));
    for (int i = 0;
        i < (support.length <= THOROUGH ? order.length : support.length <= 6 ? 2 : 1);
        i++) {
      int v = order[i];
      long[] low = Truth.cofactor(table, v, false);
      long[] high = Truth.cofactor(table, v, true);
      roots.add(shannon(inputs[v], low, high, inputs, builder));
      long[] difference = Truth.xor(low, high);
      if (width(difference, support) < support.length - 1 || support.length <= THOROUGH) {
        int change = best(difference, inputs, builder);
        roots.add(builder.xor(best(low, inputs, builder), builder.and(inputs[v], change)));
        roots.add(
            builder.xor(best(high, inputs, builder), builder.and(Lit.not(inputs[v]), change)));
      }
    }
  }

  private static int width(long[] table, int[] support) {
    int width = 0;
    for (int v : support) {
      width += Truth.dependsOn(table, v) ? 1 : 0;
    }
    return width;
  }

  /** A multiplexer, or two gates where one cofactor implies the other. */
  private int shannon(int select, long[] low, long[] high, int[] inputs, AigBuilder builder) {
    int ifLow = best(low, inputs, builder);
    int ifHigh = best(high, inputs, builder);
    if (Arrays.equals(Truth.and(low, high), low)) {
      return builder.or(ifLow, builder.and(select, ifHigh));
    }
    return Arrays.equals(Truth.and(low, high), high)
        ? builder.or(ifHigh, builder.and(Lit.not(select), ifLow))
        : builder.mux(select, ifHigh, ifLow);
  }

  /**
   * Decomposes each LUT into gates, picking at random among its smaller structures.
   *
   * @return each node's literal in the builder
   */
  public int[] decompose(LutNetwork network, AigBuilder builder, SplittableRandom random) {
    int[] literals = Lit.tableWithInputs(network.size(), network.inputs());
    for (int node = network.firstGate(); node < network.size(); node++) {
      int[] fanins = network.fanins(node);
      Step.TABLE.spend(1);
      // Another order of the variables gives other structures.
      int shift = random.nextInt(Math.max(1, fanins.length));
      int[] positions = new int[fanins.length];
      int[] inputs = new int[fanins.length];
      for (int i = 0; i < fanins.length; i++) {
        positions[i] = Lit.of(1 + (i + shift) % fanins.length);
        inputs[(i + shift) % fanins.length] = literals[fanins[i]];
      }
      List<Aig> structures =
          of(Truth.substitute(network.table(node), positions, fanins.length), fanins.length);
      Aig picked = structures.get(random.nextInt(structures.size()));
      literals[node] =
          instantiate(
              picked.gateCount() <= structures.get(0).gateCount() + 1 ? picked : structures.get(0),
              inputs,
              builder);
    }
    return literals;
  }

  /** A graph for each set of outputs of some LUTs. A LUT has the same gates in all of them. */
  public List<Aig> decomposeShared(LutNetworkBuilder luts, List<int[]> outputs) {
    LutNetwork all = luts.buildAll(new int[0]);
    AigBuilder gates = new AigBuilder(all.inputs(), 4 * all.size());
    int[] literals = decompose(all, gates, new SplittableRandom(1));
    return outputs.stream().map(own -> gates.build(Lit.map(literals, own))).toList();
  }
}
