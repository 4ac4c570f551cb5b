package dev.canopy.internal.logic;

import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.AigBuilder;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.work.Step;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;

/**
 * Turns a graph with known equivalences into an acyclic graph with choices.
 *
 * <p>The first node of a class represents it, and the first nodes alone form an acyclic graph. A
 * depth-first walk emits each class after all that its members read. Any cycle runs through some
 * later member, and that member is dropped.
 */
public final class Choices {
  private static final int NEW = -2;
  private static final int OPEN = -4;

  private final Aig graph;
  private final int[] representative;
  private final int[] nextMember;
  private final int[] cursor;
  private final BitSet dropped = new BitSet();
  private final int[] emitted;
  private final int mostMembers;
  private final AigBuilder builder;
  private final IntArrayList nextChoice;

  private Choices(Aig graph, int[] representative, int mostMembers) {
    this.graph = graph;
    this.representative = representative;
    this.mostMembers = mostMembers;
    nextMember = new int[graph.size()];
    cursor = IntStream.range(0, graph.size()).toArray();
    for (int node = graph.size() - 1; node >= graph.firstGate(); node--) {
      int first = Lit.node(representative[node]);
      if (first != node && graph.isGate(first)) {
        nextMember[node] = nextMember[first];
        nextMember[first] = node;
      }
    }
    emitted = Lit.tableWithInputs(graph.size(), graph.inputs());
    Arrays.fill(emitted, graph.firstGate(), graph.size(), NEW);
    builder = new AigBuilder(graph.inputs(), graph.gateCount());
    nextChoice = IntArrayList.wrap(new int[graph.firstGate()]);
  }

  /**
   * Builds the choice graph.
   *
   * @param representative for each node, the literal of the first node that equals it
   * @param literals receives each node's literal in the result, or a negative number
   */
  public static Aig merge(Aig graph, int[] representative, int mostMembers, int[] literals) {
    Choices choices = new Choices(graph, representative, mostMembers);
    Step.NODE.spend(5L * graph.size());
    for (int output : graph.outputs()) {
      choices.walk(Lit.node(Lit.map(representative, output)));
    }
    Arrays.setAll(literals, node -> Lit.map(choices.emitted, representative[node]));
    return choices
        .builder
        .buildAll(Lit.map(literals, graph.outputs()))
        .withChoices(choices.nextChoice.toIntArray());
  }

  private void walk(int root) {
    IntArrayList path = new IntArrayList();
    if (emitted[root] == NEW) {
      path.push(root);
    }
    while (!path.isEmpty()) {
      int first = path.topInt();
      emitted[first] = OPEN;
      int member = cursor[first];
      if (member == 0) {
        emit(path.popInt());
        continue;
      }
      int left = Lit.node(representative[graph.fanin0(member)]);
      int right = Lit.node(representative[graph.fanin1(member)]);
      if (emitted[left] == OPEN || emitted[right] == OPEN) {
        while (cursor[path.topInt()] == path.topInt()) {
          emitted[path.popInt()] = NEW;
        }
        int later = cursor[path.topInt()];
        dropped.set(later);
        cursor[path.topInt()] = nextMember[later];
      } else if (emitted[left] == NEW || emitted[right] == NEW) {
        path.push(emitted[left] == NEW ? left : right);
      } else {
        cursor[first] = nextMember[member];
      }
    }
  }

  /** The first member goes last, so that it heads the list and is the class's plain structure. */
  private void emit(int first) {
    int left = translate(graph.literal0(first));
    int right = translate(graph.literal1(first));
    int known = builder.find(left, right);
    if (known >= 0) {
      emitted[first] = known;
      return;
    }
    int list = 0;
    int members = 1;
    for (int member = nextMember[first];
        member != 0 && members < mostMembers;
        member = nextMember[member]) {
      if (dropped.get(member)) {
        continue;
      }
      int a = translate(graph.literal0(member));
      int b = translate(graph.literal1(member));
      if (builder.find(a, b) < 0 && AigBuilder.pairKey(a, b) != AigBuilder.pairKey(left, right)) {
        int phase = representative[member] & 1;
        nextChoice.add(list == 0 ? 0 : list ^ phase);
        list = builder.and(a, b) ^ phase;
        members++;
      }
    }
    nextChoice.add(list);
    emitted[first] = builder.and(left, right);
  }

  private int translate(int literal) {
    return Lit.map(emitted, Lit.map(representative, literal));
  }
}
