package dev.canopy.internal.netlist.format.xaiger;

import dev.canopy.internal.netlist.Isop;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.Truth;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * LUTs in the form that Yosys reads. Section {@code m} lists each one's root and leaves, and its
 * function is that of the gates between them.
 */
public final class LutCones {
  /** The sections that describe the flip-flops and boxes, which return as they came. */
  private static final String CARRIED = "rsh";

  private final int inputs;
  private final IntList gates = new IntArrayList();

  private LutCones(int inputs) {
    this.inputs = inputs;
  }

  /** Each LUT's fanins must be in the order of its pins, fastest first. */
  static byte[] write(LutNetwork mapped, XaigerFile question) {
    LutCones cones = new LutCones(mapped.inputs());
    int[] literals = Lit.tableWithInputs(mapped.size(), mapped.inputs());
    IntList listed = new IntArrayList(new int[] {0, 0});
    for (int node = mapped.firstGate(); node < mapped.size(); node++) {
      int[] leaves = Arrays.stream(mapped.fanins(node)).map(fanin -> literals[fanin]).toArray();
      if (leaves.length == 1) {
        // Yosys makes the LUT for an inverted input by itself.
        literals[node] = Lit.notIf(leaves[0], Truth.bit(mapped.table(node), 0));
      } else {
        literals[node] = cones.cone(mapped.table(node), leaves);
        listed.add(Lit.node(literals[node]));
        listed.add(leaves.length);
        Arrays.stream(leaves).forEach(leaf -> listed.add(Lit.node(leaf)));
        listed.set(0, listed.getInt(0) + 1);
        listed.set(1, Math.max(listed.getInt(1), leaves.length));
      }
    }
    Map<Character, ByteBuffer> sections = new LinkedHashMap<>();
    sections.put('m', XaigerFile.section(listed));
    question
        .sections()
        .forEach(
            (letter, payload) -> {
              if (CARRIED.indexOf(letter) >= 0) {
                sections.put(letter, payload);
              }
            });
    return new XaigerFile(
            question.file(),
            mapped.inputs(),
            IntArrayList.wrap(Lit.map(literals, mapped.outputs())),
            cones.gates,
            sections)
        .bytes();
  }

  /**
   * A product of sums, so that the root is not complemented: Yosys would copy the LUT. No gate is
   * shared, since Yosys frees gates as it goes.
   */
  private int cone(long[] table, int[] leaves) {
    int[] sums =
        Arrays.stream(Isop.cubes(Truth.not(table), leaves.length))
            .map(cube -> Lit.not(and(Isop.literals(cube, leaves))))
            .toArray();
    return sums.length > 1 ? and(sums) : and(sums[0], Lit.not(and(Lit.not(sums[0]), leaves[0])));
  }

  private int and(int... literals) {
    int product = literals[0];
    for (int i = 1; i < literals.length; i++) {
      gates.add(product);
      gates.add(literals[i]);
      product = Lit.of(inputs + gates.size() / 2);
    }
    return product;
  }

  /** The LUTs that Yosys will make of a file. It refuses one that breaks what Yosys relies on. */
  public static LutNetwork read(String name, byte[] bytes) {
    XaigerFile file = XaigerFile.read(name, bytes);
    IntList listed = file.numbers('m');
    int[] nodes = new int[file.inputs() + 1 + file.gates().size() / 2];
    Arrays.setAll(nodes, node -> node <= file.inputs() ? node : -1);
    List<int[]> fanins = new ArrayList<>(Collections.nCopies(file.inputs() + 1, new int[0]));
    List<long[]> tables = new ArrayList<>(Collections.nCopies(file.inputs() + 1, new long[0]));
    BitSet used = new BitSet();
    for (int at = 2; at < listed.size(); at += 2 + listed.getInt(at + 1)) {
      int[] leaves = listed.subList(at + 2, at + 2 + listed.getInt(at + 1)).toIntArray();
      Map<Integer, long[]> known = new HashMap<>();
      IntStream.range(0, leaves.length)
          .forEach(i -> known.put(leaves[i], Truth.variable(i, leaves.length)));
      tables.add(table(file, listed.getInt(at), known, used));
      fanins.add(Arrays.stream(leaves).map(leaf -> lutOf(file, nodes, leaf)).toArray());
      nodes[listed.getInt(at)] = fanins.size() - 1;
    }
    return new LutNetwork(
        file.inputs(),
        fanins.toArray(new int[0][]),
        tables.toArray(new long[0][]),
        file.outputs()
            .intStream()
            .map(
                literal ->
                    Lit.of(lutOf(file, nodes, Lit.node(literal)), Lit.isComplemented(literal)))
            .toArray());
  }

  private static int lutOf(XaigerFile file, int[] nodes, int variable) {
    if (nodes[variable] < 0) {
      throw file.fault("variable " + variable + " is read, but is no input and no earlier LUT");
    }
    return nodes[variable];
  }

  private static long[] table(XaigerFile file, int node, Map<Integer, long[]> known, BitSet used) {
    long[] table = known.get(node);
    if (table == null) {
      if (node <= file.inputs() || used.get(node)) {
        throw file.fault(
            "variable " + node + " lies in a LUT's cone, but is an input or belongs to another");
      }
      used.set(node);
      int left = file.gates().getInt(2 * (node - file.inputs() - 1));
      int right = file.gates().getInt(2 * (node - file.inputs() - 1) + 1);
      table =
          Truth.and(
              Truth.notIf(table(file, Lit.node(left), known, used), Lit.isComplemented(left)),
              Truth.notIf(table(file, Lit.node(right), known, used), Lit.isComplemented(right)));
      known.put(node, table);
    }
    return table;
  }
}
