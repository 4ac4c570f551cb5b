package dev.canopy.internal.netlist.rules;

import static java.util.Objects.requireNonNull;

import dev.canopy.internal.netlist.Cell;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.Network;
import dev.canopy.internal.netlist.PathRule;
import dev.canopy.internal.netlist.Shell;
import dev.canopy.internal.netlist.Topological;
import dev.canopy.internal.netlist.io.BadInput;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * The clock domains that each node of a design reads. Clocks that differ only by buffers and
 * inverters are one domain, and each cell of unknown timing is another. The sets that it hands out
 * are its own: do not change them. Immutable.
 */
public final class ClockDomains {
  private static final BitSet EMPTY = new BitSet();

  private final Wiring wiring;
  private final Map<Integer, Integer> domainOfClock = new HashMap<>();
  private final List<String> names = new ArrayList<>();
  private final BitSet[] read;

  ClockDomains(Wiring wiring) {
    this.wiring = wiring;
    read = new BitSet[wiring.logic.size()];
    Arrays.fill(read, EMPTY);
    wiring.clockedPins.forEach(pin -> pin.clocks().intStream().forEach(this::enter));
    wiring.launched.values().forEach(clocks -> clocks.intStream().forEach(this::enter));
    Map<IntList, BitSet> ofClocks = new HashMap<>();
    wiring.launched.forEach(
        (node, clocks) -> read[node] = ofClocks.computeIfAbsent(clocks, this::ofClocks));
    IdentityHashMap<Cell, BitSet> ofCells = new IdentityHashMap<>();
    wiring.unknown.forEach(
        (node, cell) -> read[node] = ofCells.computeIfAbsent(cell, this::ofCell));
    if (!names.isEmpty()) {
      spread(read);
    }
  }

  private void enter(int clock) {
    if (!domainOfClock.containsKey(clock)) {
      int origin = clock == Wiring.GLOBAL_CLOCK ? clock : wiring.origin(clock);
      if (domainOfClock.putIfAbsent(origin, names.size()) == null) {
        names.add(
            origin == Wiring.GLOBAL_CLOCK
                ? "the latches without a clock"
                : "the clock " + BadInput.quote(net(origin, clock)));
      }
      domainOfClock.put(clock, domainOfClock.get(origin));
    }
  }

  private String net(int origin, int clock) {
    Shell shell = wiring.shell;
    return origin > 0 && !wiring.logic.isGate(origin)
        ? shell.sources().get(origin - 1)
        : shell.sinks().stream()
            .filter(net -> wiring.driver(net) == clock)
            .findFirst()
            .orElseThrow();
  }

  /** The domains of some clocks of the design's pins. */
  BitSet ofClocks(IntList clocks) {
    BitSet domains = new BitSet();
    clocks.intStream().forEach(clock -> domains.set(requireNonNull(domainOfClock.get(clock))));
    return domains;
  }

  private BitSet ofCell(Cell cell) {
    BitSet domain = new BitSet();
    domain.set(names.size());
    names.add("the cell " + BadInput.quote(cell.model()));
    return domain;
  }

  /** Paths through cells may close loops, so this goes on until nothing changes. */
  private void spread(BitSet[] read) {
    int[][] fanins = IntStream.range(0, read.length).mapToObj(wiring::fanins).toArray(int[][]::new);
    int[] order = Topological.order(fanins, IntStream.range(0, read.length).toArray());
    for (boolean changed = true; changed; ) {
      changed = false;
      for (int node : order) {
        for (int fanin : fanins[node]) {
          BitSet both = union(read[node], read[fanin]);
          changed |= !both.equals(read[node]);
          read[node] = both;
        }
      }
    }
  }

  /** One of the two where that is all of it, so that most nodes share their set. */
  public static BitSet union(BitSet a, BitSet b) {
    if (a.isEmpty() || a.equals(b)) {
      return b;
    }
    BitSet both = (BitSet) a.clone();
    both.or(b);
    return both.equals(a) ? a : both.equals(b) ? b : both;
  }

  /** The first domain of one set that another lacks; -1 if there is none. */
  public static int firstBeyond(BitSet domains, BitSet allowed) {
    return domains.equals(allowed)
        ? -1
        : domains.stream().filter(domain -> !allowed.get(domain)).findFirst().orElse(-1);
  }

  /** Those that a node of the design's logic reads. */
  public BitSet of(int node) {
    return read[node];
  }

  /** The same for each node of other logic, whose inputs are these of the design's, or -1. */
  public BitSet[] of(Network other, IntUnaryOperator inputOf) {
    return over(other, inputOf, read);
  }

  private BitSet[] over(Network other, IntUnaryOperator inputOf, BitSet[] read) {
    BitSet[] domains = new BitSet[other.size()];
    Arrays.fill(domains, EMPTY);
    for (int node = 1; node < domains.length && !isClockless(); node++) {
      if (!other.isGate(node)) {
        domains[node] = read[inputOf.applyAsInt(node - 1) + 1];
      } else {
        for (int i = 0; i < other.faninCount(node); i++) {
          domains[node] = union(domains[node], domains[other.faninNode(node, i)]);
        }
      }
    }
    return domains;
  }

  /**
   * For each node of other logic with the design's inputs, the nodes from ports that it reads. None
   * without clocks.
   */
  public BitSet[] portsOf(Network other) {
    BitSet[] ports = new BitSet[read.length];
    Arrays.fill(ports, EMPTY);
    if (!isClockless()) {
      wiring.fromPorts.stream()
          .filter(node -> node > 0)
          .forEach(
              node -> {
                ports[node] = new BitSet();
                ports[node].set(node);
              });
      spread(ports);
    }
    return over(other, input -> input, ports);
  }

  public String name(int domain) {
    return names.get(domain);
  }

  /** Whether the file says nothing of clocks, as a benchmark's does. Then nothing can cross. */
  public boolean isClockless() {
    return names.size() == (domainOfClock.containsKey(Wiring.GLOBAL_CLOCK) ? 1 : 0);
  }

  /**
   * A rule under which no sink comes to read another domain. Unless they are synchronous, none
   * comes to read another port either.
   */
  PathRule rule(boolean synchronousPorts) {
    boolean hidden = wiring.shell.hidesCells();
    if (isClockless() && !hidden) {
      return PathRule.NONE;
    }
    Network logic = wiring.logic;
    boolean allReadOne =
        !hidden
            && names.size() == 1
            && Arrays.stream(logic.outputs())
                .map(Lit::node)
                .allMatch(node -> !logic.isGate(node) || !read[node].isEmpty());
    BitSet guarded = new BitSet();
    for (int node = 1; node <= logic.inputs(); node++) {
      boolean mayBeLate = wiring.fromPorts.get(node) || wiring.passed.containsKey(node);
      guarded.set(node - 1, !allReadOne || (mayBeLate && !synchronousPorts));
    }
    BitSet watched = new BitSet();
    watched.set(0, logic.outputCount());
    return guarded.isEmpty() ? PathRule.NONE : new PathRule(guarded, watched);
  }
}
