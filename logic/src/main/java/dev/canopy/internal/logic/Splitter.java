package dev.canopy.internal.logic;

import dev.canopy.internal.netlist.AigBuilder;
import dev.canopy.internal.netlist.GateGraph;
import dev.canopy.internal.netlist.Lit;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntArrays;
import it.unimi.dsi.fastutil.longs.LongHeapPriorityQueue;
import java.util.function.BooleanSupplier;
import java.util.function.IntBinaryOperator;

/** Splits wide gates into two-input ones, in a builder. */
public final class Splitter {
  /** How the inputs of a gate are paired. */
  public enum Rule {
    /** A balanced tree in the order of the file. */
    BALANCED,
    /** Always the two of least gate level (Chen, Cong, Ding, Kahng and Trajmar). */
    DMIG,
    /** Packed by least LUT depth (Cong and Hwang), first fit in order of falling cut size. */
    DOGMA,
    /** Pairs that exist already, and then the rest in the order of their literals. */
    SHARED
  }

  /** First fit looks at only the latest bins, so a gate takes time linear in its width. */
  private static final int OPEN_BINS = 16;

  private final AigBuilder builder;
  private final DepthLabels labels;

  public Splitter(AigBuilder builder, int k) {
    this.builder = builder;
    labels = new DepthLabels(builder.inputs(), k, 0);
  }

  public static Subject split(GateGraph logic, Rule rule, int k) {
    return split(logic, rule, k, () -> false);
  }

  /** Once {@code stop} says so, the remaining gates get balanced trees, which cost nothing. */
  public static Subject split(GateGraph logic, Rule rule, int k, BooleanSupplier stop) {
    boolean stopped = false;
    AigBuilder builder = new AigBuilder(logic.inputs(), logic.gateCount());
    Splitter splitter = new Splitter(builder, k);
    int[] literals = Lit.tableWithInputs(logic.size(), logic.inputs());
    for (int node = logic.firstGate(); node < logic.size(); node++) {
      stopped = stopped || (node % 64 == 0 && stop.getAsBoolean());
      literals[node] =
          splitter.gate(
              stopped ? Rule.BALANCED : rule,
              logic.isXor(node),
              Lit.map(literals, logic.fanins(node)));
    }
    return Subject.of(builder, Lit.map(literals, logic.outputs()), literals);
  }

  /** The AND or XOR of at least one literal. */
  public int gate(Rule rule, boolean xor, int[] literals) {
    IntBinaryOperator join = xor ? builder::xor : builder::and;
    if (literals.length <= 2) {
      return balanced(join, literals, 0, literals.length);
    }
    return switch (rule) {
      case BALANCED -> balanced(join, literals, 0, literals.length);
      case DMIG -> lowestFirst(builder, join, literals);
      case SHARED -> xor ? lowestFirst(builder, join, literals) : sharing(literals);
      case DOGMA -> packed(join, literals);
    };
  }

  private static int balanced(IntBinaryOperator join, int[] literals, int from, int to) {
    if (to - from == 1) {
      return literals[from];
    }
    int middle = (from + to + 1) / 2;
    return join.applyAsInt(
        balanced(join, literals, from, middle), balanced(join, literals, middle, to));
  }

  private int sharing(int[] literals) {
    IntArrayList open = new IntArrayList(literals);
    for (int i = 1; i < open.size(); i++) {
      for (int j = Math.max(0, i - OPEN_BINS); j < i; j++) {
        int known = builder.find(open.getInt(i), open.getInt(j));
        if (known >= 0) {
          open.set(i, known);
          open.removeInt(j);
          i = Math.max(0, i - 2);
          break;
        }
      }
    }
    open.sort(null);
    return open.intStream().reduce(Lit.TRUE, builder::and);
  }

  /** Joins at least one literal into a tree, always the two of least level first. */
  public static int lowestFirst(AigBuilder builder, IntBinaryOperator join, int[] literals) {
    LongHeapPriorityQueue queue = new LongHeapPriorityQueue();
    for (int literal : literals) {
      queue.enqueue(((long) builder.level(literal) << 32) | literal);
    }
    while (queue.size() > 1) {
      int joined = join.applyAsInt((int) queue.dequeueLong(), (int) queue.dequeueLong());
      queue.enqueue(((long) builder.level(joined) << 32) | joined);
    }
    return (int) queue.dequeueLong();
  }

  private int packed(IntBinaryOperator join, int[] literals) {
    labels.follow(builder);
    int[] waiting = literals.clone();
    IntArrays.stableSort(waiting, (a, b) -> Integer.compare(label(a), label(b)));
    IntArrayList bins = new IntArrayList();
    int next = 0;
    int height = 0;
    while (next < waiting.length || bins.size() > 1) {
      height = bins.size() > 1 ? height + 1 : Math.max(height + 1, label(waiting[next]));
      IntArrayList items = new IntArrayList(bins);
      while (next < waiting.length && label(waiting[next]) <= height) {
        items.add(waiting[next++]);
      }
      bins = pack(join, items.toIntArray(), height);
    }
    return bins.getInt(0);
  }

  /** Joins the items into few gates that each still have a label of at most {@code height}. */
  private IntArrayList pack(IntBinaryOperator join, int[] items, int height) {
    IntArrays.stableSort(items, (a, b) -> Integer.compare(cutSize(b, height), cutSize(a, height)));
    IntArrayList bins = new IntArrayList();
    for (int item : items) {
      int bin = Math.max(0, bins.size() - OPEN_BINS);
      while (bin < bins.size()
          && labels.cutBelow(height, Lit.node(bins.getInt(bin)), Lit.node(item)) == null) {
        bin++;
      }
      if (bin == bins.size()) {
        bins.add(item);
      } else {
        bins.set(bin, join.applyAsInt(bins.getInt(bin), item));
        labels.follow(builder);
      }
    }
    return bins;
  }

  private int cutSize(int literal, int height) {
    return label(literal) < height ? 1 : labels.cut(Lit.node(literal)).length;
  }

  private int label(int literal) {
    return labels.label(Lit.node(literal));
  }
}
