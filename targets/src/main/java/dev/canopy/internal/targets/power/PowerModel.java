package dev.canopy.internal.targets.power;

import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.Names;
import dev.canopy.internal.netlist.Registers;
import dev.canopy.internal.netlist.Shell;
import dev.canopy.internal.netlist.state.Control;
import dev.canopy.internal.netlist.state.FlipFlop;
import dev.canopy.internal.targets.Cost;
import dev.canopy.internal.targets.Price;
import dev.canopy.internal.targets.Target;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Estimates dynamic power as the sum over the nets of activity times load. Activity is the part of
 * the cycles in which a net switches, without glitches. Load is counted in pins: those that a net
 * drives other than clocks, and some for its wire.
 *
 * @param searched the transitions by which netlists are compared
 * @param unseen those by which the result is reported
 * @param sinkLoads the pins on each sink
 */
public record PowerModel(Activity searched, Activity unseen, IntList sinkLoads, double wireLoad)
    implements Cost {
  /** Units of cost for one pin that switches in every cycle. */
  public static final double UNITS = 1000;

  public static PowerModel of(Shell shell, Activity searched, Activity unseen, double wireLoad) {
    Registers registers = new Registers(shell);
    int[] loads = IntStream.range(0, shell.sinks().size()).map(registers::uses).toArray();
    Stream.concat(
            shell.latches().stream().flatMap(latch -> latch.clock().stream()),
            FlipFlop.allOf(shell).stream()
                .map(FlipFlop::control)
                .filter(control -> control.family() != Control.Family.LATCH)
                .flatMap(control -> control.clock().stream())
                .map(Control.Signal::net))
        .mapToInt(Names.places(shell.sinks()))
        .filter(sink -> sink >= 0)
        .forEach(sink -> loads[sink]--);
    return new PowerModel(searched, unseen, IntArrayList.wrap(loads), wireLoad);
  }

  @Override
  public Price price(Target target, LutNetwork network) {
    return target.priceOfLuts(network).withCost(cost(network));
  }

  /** Its clock pin switches twice in each cycle. */
  @Override
  public long ofFlipFlop(Target target) {
    return (long) (2 * UNITS);
  }

  @Override
  public Map<String, Double> figures(Target target, LutNetwork network) {
    Map<String, Double> figures = new LinkedHashMap<>(target.readout().figuresOfLuts(network));
    figures.put("power", estimate(network));
    return figures;
  }

  @Override
  public double inUsersUnits(Target target, long cost) {
    return (double) cost / UNITS;
  }

  public long cost(LutNetwork network) {
    return Math.round(UNITS * power(network, searched));
  }

  public double estimate(LutNetwork network) {
    return Math.rint(UNITS * power(network, unseen)) / UNITS;
  }

  /** That of the netlist as it is written, with its inverters and the LUTs that stand twice. */
  private double power(LutNetwork network, Activity activity) {
    int[] pins = new int[network.size()];
    for (int sink = 0; sink < network.outputCount(); sink++) {
      pins[Lit.node(network.output(sink))] += sinkLoads.getInt(sink);
    }
    int[] toggles = activity.toggles(network);
    double sum = 0;
    for (int node = network.size() - 1; node > 0; node--) {
      int copies = network.copies(node);
      for (int fanin : network.fanins(node)) {
        pins[fanin] += copies;
      }
      int inverters = network.isGate(node) ? 0 : copies;
      int wires = network.isGate(node) ? copies : 1 + inverters;
      sum += pins[node] == 0 ? 0 : toggles[node] * (pins[node] + inverters + wires * wireLoad);
    }
    return sum / Math.max(1, activity.transitions);
  }
}
