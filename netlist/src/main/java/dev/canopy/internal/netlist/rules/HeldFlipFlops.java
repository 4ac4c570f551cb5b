package dev.canopy.internal.netlist.rules;

import static java.util.Objects.requireNonNull;

import dev.canopy.internal.netlist.Annotation;
import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.state.Control;
import dev.canopy.internal.netlist.state.FlipFlop;
import dev.canopy.internal.netlist.state.FlipFlopCells;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Finds the flip-flops that must stay where they are, each with the reason. */
public final class HeldFlipFlops {
  /** Which of the flip-flops at a design's ports stay, beyond those that are marked. */
  public enum AtPorts {
    NONE,
    /** Chains of two or more from an input. */
    SYNCHRONISERS,
    /** Also each that reads an input or drives an output. */
    ALL
  }

  /** A stage of a synchroniser reads the one before, and perhaps itself, an enable and a reset. */
  private static final int MOST_STAGE_INPUTS = 4;

  private static final int MOST_STAGE_GATES = 32;

  private final Wiring wiring;
  private final Map<Integer, FlipFlop> flipFlops = new TreeMap<>();
  private final Map<String, String> held = new LinkedHashMap<>();

  /** For each flip-flop, the few signals that its data reads; none if they are many. */
  private final Map<Integer, IntSet> inputs = new HashMap<>();

  /** For a node, the flip-flops that would be the next stage of its synchroniser. */
  private final Map<Integer, IntList> followers = new HashMap<>();

  private final BitSet chained = new BitSet();

  private HeldFlipFlops(Wiring wiring) {
    this.wiring = wiring;
    Stream.concat(
            FlipFlop.allOf(wiring.shell).stream(),
            wiring.shell.cells().stream().flatMap(cell -> FlipFlopCells.ofLattice(cell).stream()))
        .filter(own -> wiring.node(own.output()) > 0)
        .forEach(own -> flipFlops.put(wiring.node(own.output()), own));
    flipFlops.forEach((node, own) -> inputs.put(node, fewInputs(wiring.driver(own.input()))));
    for (int next : flipFlops.keySet()) {
      inputs(next)
          .intStream()
          .filter(stage -> follows(next, stage))
          .forEach(stage -> followers.computeIfAbsent(stage, any -> new IntArrayList(1)).add(next));
    }
  }

  /** By the nets that they drive. {@code sensitive} has the nodes that must not glitch. */
  static Map<String, String> of(
      Wiring wiring,
      List<Design.Net> nets,
      ClockDomains domains,
      BitSet sensitive,
      AtPorts atPorts) {
    HeldFlipFlops finder = new HeldFlipFlops(wiring);
    finder.holdMarked(nets);
    sensitive.stream()
        .forEach(
            node ->
                finder.hold(node, "feeds a clock, a reset or another pin that must not glitch"));
    finder.holdCrossings(domains);
    if (atPorts != AtPorts.NONE) {
      finder.holdAtPorts(atPorts == AtPorts.ALL);
    }
    return finder.held;
  }

  private void hold(int node, String reason) {
    FlipFlop own = flipFlops.get(node);
    if (own != null) {
      held.putIfAbsent(own.output(), reason);
    }
  }

  /**
   * Where flip-flops must start at 0, Yosys puts an inverter between one and its register's wire.
   */
  private void holdMarked(List<Design.Net> nets) {
    String reason = "is marked to stay";
    flipFlops.forEach(
        (node, own) -> {
          if (own.annotations().stream().anyMatch(Annotation::ties)) {
            hold(node, reason);
          }
        });
    wiring
        .shell
        .template()
        .ifPresent(
            template ->
                IntStream.concat(
                        wiring.shell.sources().stream()
                            .filter(template::ties)
                            .mapToInt(wiring::node),
                        nets.stream()
                            .filter(net -> template.ties(net.name()))
                            .mapToInt(net -> Lit.node(net.literal())))
                    .forEach(node -> hold(wiring.origin(node), reason)));
  }

  private void holdCrossings(ClockDomains domains) {
    IntArrayList read = new IntArrayList();
    for (Wiring.ClockedPin pin : wiring.clockedPins) {
      BitSet from = domains.of(pin.node());
      if (!from.isEmpty()
          && ClockDomains.union(from, domains.ofClocks(pin.clocks())).cardinality() > 1) {
        read.add(pin.node());
        pin.driven()
            .intStream()
            .forEach(node -> holdChain(node, "receives a signal of another clock"));
      }
    }
    wiring.below(read.intStream()).stream()
        .forEach(node -> hold(node, "feeds a crossing between clocks"));
  }

  private void holdAtPorts(boolean alsoSingle) {
    IntPredicate hasClock =
        node -> !wiring.launched.getOrDefault(node, IntList.of()).contains(Wiring.GLOBAL_CLOCK);
    flipFlops.keySet().stream()
        .filter(node -> hasClock.test(node) && startsChain(node, alsoSingle))
        .forEach(node -> holdChain(node, "synchronises an input port"));
    if (alsoSingle) {
      wiring.toPorts.stream()
          .map(wiring::origin)
          .filter(hasClock)
          .forEach(node -> hold(node, "drives an output port"));
    }
  }

  private boolean startsChain(int node, boolean alsoSingle) {
    FlipFlop own = requireNonNull(flipFlops.get(node));
    int data = wiring.origin(wiring.driver(own.input()));
    boolean releasesReset = data == 0 && own.control().timing() == Control.Reset.AT_ONCE;
    boolean straight = releasesReset || (data != 0 && wiring.fromPorts.get(data));
    IntList next = followers.getOrDefault(node, IntList.of());
    return (straight && (alsoSingle || !next.isEmpty() || wiring.launched.containsKey(data)))
        || next.intStream().anyMatch(other -> gatesPortAs(node, other));
  }

  /** Whether a stage reads one port, and otherwise the same enable or reset as the next does. */
  private boolean gatesPortAs(int stage, int next) {
    int[] own =
        inputs(stage)
            .intStream()
            .filter(input -> input != stage && !inputs(next).contains(input))
            .toArray();
    return own.length == 1
        && wiring.fromPorts.get(own[0])
        && inputs(next).intStream().anyMatch(input -> input != stage && input != next);
  }

  private void holdChain(int first, String reason) {
    hold(first, reason);
    for (IntArrayList open = IntArrayList.of(first); !open.isEmpty(); ) {
      int node = open.popInt();
      if (!chained.get(node)) {
        chained.set(node);
        hold(node, "is a stage of a synchroniser");
        open.addAll(followers.getOrDefault(node, IntList.of()));
      }
    }
  }

  private IntSet inputs(int node) {
    return inputs.getOrDefault(node, IntSet.of());
  }

  /** In BLIF an enable or a reset is logic, which both stages then share. */
  private boolean follows(int next, int stage) {
    return next != stage
        && inputs(next)
            .intStream()
            .allMatch(input -> input == stage || input == next || inputs(stage).contains(input));
  }

  private IntSet fewInputs(int root) {
    IntSet found = new IntOpenHashSet(MOST_STAGE_INPUTS);
    IntSet seen = new IntOpenHashSet();
    for (IntArrayList open = IntArrayList.of(root); !open.isEmpty(); ) {
      int node = wiring.origin(open.popInt());
      if (node != 0 && seen.add(node)) {
        boolean end =
            wiring.launched.containsKey(node)
                || wiring.fromPorts.get(node)
                || wiring.fanins(node).length == 0;
        if (end) {
          found.add(node);
        } else {
          open.addElements(open.size(), wiring.fanins(node));
        }
      }
      if (found.size() > MOST_STAGE_INPUTS || seen.size() > MOST_STAGE_GATES) {
        return IntSet.of();
      }
    }
    return found;
  }
}
