package dev.canopy.internal.netlist.rules;

import dev.canopy.internal.netlist.Cell;
import dev.canopy.internal.netlist.CellPaths;
import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.Loops;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.LutNetworkBuilder;
import dev.canopy.internal.netlist.Names;
import dev.canopy.internal.netlist.PathRule;
import dev.canopy.internal.netlist.Shell;
import dev.canopy.internal.netlist.io.BadInput;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.Predicate;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;

/**
 * What every result for one design must keep, beyond its function.
 *
 * <ul>
 *   <li>Logic that reaches a clock, an asynchronous reset, an enable of a latch or pad, or a pin of
 *       unknown role is <em>sensitive</em>. It gains no input and no hazard.
 *   <li>No sink comes to read another {@link ClockDomains clock domain}.
 *   <li>Some {@link HeldFlipFlops flip-flops} stay.
 * </ul>
 *
 * The sets that it hands out are its own: do not change them. Immutable.
 */
public final class HardwareRules {
  /** Its clock, its data, and whatever reads it. */
  private static final int PINS_OF_FLIP_FLOP = 3;

  private final Design design;

  /** The rules of the design as its file drew it, if this one has been retimed since. */
  private final Optional<HardwareRules> original;

  private final Wiring wiring;
  private final ClockDomains domains;
  private final BitSet sinks = new BitSet();
  private final BitSet nodes;

  private HardwareRules(Design design, Optional<HardwareRules> original) {
    this.design = design;
    this.original = original;
    wiring = new Wiring(design.shell(), design.logic());
    domains = new ClockDomains(wiring);
    sinks.or(wiring.sensitiveSinks);
    original.ifPresent(
        own ->
            own.sinks.stream()
                .mapToObj(own.design.shell().sinks()::get)
                .mapToInt(Names.places(design.shell().sinks()))
                .filter(sink -> sink >= 0)
                .forEach(sinks::set));
    markLoops();
    nodes = wiring.below(sinks.stream().map(sink -> Lit.node(design.logic().output(sink))));
    wiring.passed.forEach(
        (node, reaching) -> {
          if (nodes.get(node)) {
            reaching.intStream().forEach(sinks::set);
          }
        });
  }

  public static HardwareRules of(Design design) {
    return new HardwareRules(design, Optional.empty());
  }

  /** The same rules for what retiming has made of the design, which keeps the held flip-flops. */
  public HardwareRules movedTo(Design retimed) {
    return new HardwareRules(retimed, original.or(() -> Optional.of(this)));
  }

  /** A LUT that stays a cell and reads its own output is a latch, and a glitch can change it. */
  private void markLoops() {
    List<CellPaths.Passage> passages = new ArrayList<>();
    for (Cell cell : design.shell().cells()) {
      if (cell.model().matches("\\$lut|(SB_)?LUT\\d")) {
        for (Cell.Pin pin : cell.pins()) {
          int node = wiring.node(pin.net());
          if (pin.direction() == Cell.Direction.OUT && wiring.passed.containsKey(node)) {
            passages.add(
                new CellPaths.Passage(
                    wiring.passed.get(node), IntList.of(node - 1), "", List.of()));
          }
        }
      }
    }
    if (!passages.isEmpty()) {
      BiPredicate<Integer, Integer> onLoop = Loops.onLoop(design.logic(), new CellPaths(passages));
      for (CellPaths.Passage passage : passages) {
        passage
            .sinks()
            .intStream()
            .filter(sink -> onLoop.test(sink, passage.sources().getInt(0)))
            .forEach(sinks::set);
      }
    }
  }

  public Design design() {
    return design;
  }

  public ClockDomains domains() {
    return domains;
  }

  /** By their places among the shell's sinks. */
  public BitSet sensitiveSinks() {
    return sinks;
  }

  /** Whether a source must not glitch. */
  public boolean isSensitive(String source) {
    return wiring.node(source) > 0 && nodes.get(wiring.node(source));
  }

  /** The {@link DrawnLogic} of the sensitive sinks, in LUTs of up to {@code k} inputs. */
  public LutNetwork drawn(int k) {
    if (original.isEmpty()) {
      return DrawnLogic.of(design, sinks, k);
    }
    LutNetwork drawn = original.get().drawn(k);
    Shell before = original.get().design.shell();
    int[] inputs = before.sources().stream().mapToInt(net -> Lit.of(wiring.node(net))).toArray();
    LutNetworkBuilder builder = new LutNetworkBuilder(design.logic().inputs());
    int[] literals = builder.append(drawn, inputs);
    ToIntFunction<String> places = Names.places(before.sinks());
    return builder.build(
        IntStream.range(0, design.logic().outputCount())
            .map(
                sink ->
                    sinks.get(sink)
                        ? Lit.map(
                            literals,
                            drawn.output(places.applyAsInt(design.shell().sinks().get(sink))))
                        : Lit.FALSE)
            .toArray());
  }

  /**
   * What results cover. A tree of multiplexers can pulse more often than the drawing while several
   * inputs change, so it is only for a job of Yosys that is too small to hold a flip-flop.
   */
  LutNetwork toCover(int k) {
    return design.shell().hidesCells() && design.logic().outputCount() < PINS_OF_FLIP_FLOP
        ? DrawnLogic.orSimpler(design, sinks, k)
        : drawn(k);
  }

  /** See {@link ClockDomains#rule}. */
  public PathRule rule(boolean synchronousPorts) {
    return domains.rule(synchronousPorts);
  }

  /** The nets of the flip-flops that must stay, each with the reason. */
  public Map<String, String> held(HeldFlipFlops.AtPorts atPorts) {
    return original
        .map(own -> own.held(atPorts))
        .orElseGet(() -> HeldFlipFlops.of(wiring, design.nets(), domains, nodes, atPorts));
  }

  /** Accepts the nets of the flip-flops that may miss their first edges; see {@link StartUp}. */
  public Predicate<String> mayStartLate() {
    BitSet punctual = StartUp.punctual(wiring, nodes);
    return net -> !punctual.get(wiring.node(net));
  }

  /** In words, the first flip-flop that must stay and that a retimed shell lacks. */
  public Optional<String> lostIn(Shell retimed, HeldFlipFlops.AtPorts atPorts) {
    Set<String> present = Set.copyOf(retimed.sources());
    return held(atPorts).entrySet().stream()
        .filter(own -> !present.contains(own.getKey()))
        .map(
            own ->
                "the flip-flop "
                    + BadInput.quote(own.getKey())
                    + " has moved, although it "
                    + own.getValue())
        .findFirst();
  }
}
