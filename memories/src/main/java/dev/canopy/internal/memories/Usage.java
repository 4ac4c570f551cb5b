package dev.canopy.internal.memories;

import dev.canopy.internal.netlist.Cell;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.Names;
import dev.canopy.internal.netlist.Registers;
import dev.canopy.internal.netlist.Shell;
import dev.canopy.internal.netlist.state.FlipFlop;
import dev.canopy.internal.netlist.state.ShellEdit;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Set;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;

/**
 * What the netlist still needs while arrays take and release its nodes, by reference counts. The
 * cost is in LUTs, or for a clocked array in logic cells: a flip-flop then shares one with a LUT
 * that it alone reads, and each output of an array takes a LUT for its first cycle. For one thread.
 */
final class Usage {
  private final int firstGate;
  private final boolean clocked;

  /**
   * For each node, what it reads unless it is taken. A flip-flop that may be taken reads its data.
   */
  private final int[][] needs;

  private final int[] references;
  private final int[] flipFlopsOn;
  private final boolean[] taken;

  /** The sources that LUTs outside the logic drive. */
  private final BitSet hosts = new BitSet();

  /** Literals: a node, and whether its reader is a flip-flop. */
  private final int[] stack;

  private int top;
  private int cost;

  Usage(Shell shell, Frames frames, boolean clocked) {
    this.clocked = clocked;
    LutNetwork logic = frames.logic;
    firstGate = logic.firstGate();
    needs = new int[logic.size()][];
    Arrays.setAll(needs, logic::fanins);
    frames.flipFlops.forEach(
        (node, own) -> needs[node] = new int[] {Lit.node(frames.literal(own.input()))});
    references = new int[needs.length];
    flipFlopsOn = new int[needs.length];
    taken = new boolean[needs.length];
    stack = new int[1 + Arrays.stream(needs).mapToInt(own -> own.length).sum()];
    ToIntFunction<String> sources = Names.places(shell.sources());
    shell.cells().stream()
        .filter(cell -> cell.model().equals("SB_LUT4") || cell.model().equals("$lut"))
        .flatMap(cell -> cell.pins().stream().filter(pin -> pin.direction() == Cell.Direction.OUT))
        .forEach(pin -> hosts.set(sources.applyAsInt(pin.net()) + 1));

    Shell fixed = new ShellEdit(shell, frames.flipFlops.values()).build();
    Set<String> registered =
        FlipFlop.allOf(fixed).stream().map(FlipFlop::input).collect(Collectors.toSet());
    Registers pins = new Registers(fixed);
    for (int sink = 0; sink < fixed.sinks().size(); sink++) {
      String net = fixed.sinks().get(sink);
      for (int use = 0; use < pins.uses(sink); use++) {
        change(Lit.node(frames.literal(net)), use == 0 && registered.contains(net), 1);
      }
    }
  }

  int cost() {
    return cost;
  }

  boolean isNeeded(int node) {
    return references[node] > 0;
  }

  int readers(int node) {
    return references[node];
  }

  boolean isTaken(int node) {
    return taken[node];
  }

  /** Adds or removes a reader that is an array. */
  void read(int node, int by) {
    change(node, false, by);
  }

  /** Makes a node the output of an array, or takes that back. */
  void take(int node, boolean now) {
    cost -= cost(node);
    taken[node] = now;
    cost += cost(node);
    if (isNeeded(node)) {
      push(node);
      drain(now ? -1 : 1);
    }
  }

  private void change(int node, boolean byFlipFlop, int by) {
    stack[top++] = Lit.of(node, byFlipFlop);
    drain(by);
  }

  private void push(int node) {
    int byFlipFlop = node < firstGate ? 1 : 0;
    for (int need : needs[node]) {
      stack[top++] = 2 * need + byFlipFlop;
    }
  }

  private void drain(int by) {
    while (top > 0) {
      int entry = stack[--top];
      int node = Lit.node(entry);
      cost -= cost(node);
      references[node] += by;
      flipFlopsOn[node] += (entry & 1) * by;
      cost += cost(node);
      if (references[node] == Math.max(0, by) && !taken[node]) {
        push(node);
      }
    }
  }

  private int cost(int node) {
    if (references[node] == 0) {
      return 0;
    }
    if (!clocked) {
      return node >= firstGate && !taken[node] ? 1 : 0;
    }
    boolean lut = node >= firstGate || taken[node];
    boolean shares = (lut || hosts.get(node)) && references[node] == 1 && flipFlopsOn[node] == 1;
    return (lut ? 1 : 0) + (shares ? 0 : flipFlopsOn[node]);
  }
}
