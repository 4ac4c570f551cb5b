package dev.canopy.internal.device;

import static java.util.Objects.requireNonNull;

import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.circuit.Circuit;
import dev.canopy.internal.targets.family.DeviceNetlist;
import dev.canopy.internal.targets.family.Frame;
import dev.canopy.internal.targets.family.NetNames;
import dev.canopy.internal.targets.family.Packed;
import dev.canopy.internal.targets.timing.Clocking;
import dev.canopy.internal.targets.timing.Timing;
import dev.canopy.internal.targets.timing.TimingGraph;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;

/**
 * One clock of a netlist, as estimated. Times are in nanoseconds.
 *
 * @param period the shortest that routing is expected to allow
 * @param wanted the period of its constraint, or 0
 * @param path its longest; half of the period must hold that if it has only half a cycle
 * @param ends the period that each end of a path is expected to need
 */
public record ClockFigures(
    String name, double period, double wanted, List<Point> path, List<Double> ends) {
  /**
   * A net or a pin on a path, with its place in the source and the time at which the signal has
   * passed what drives it.
   */
  public record Point(double time, String kind, String name, String source) {}

  /** Those of the clocks that have a path of their own. */
  public static List<ClockFigures> of(DeviceNetlist netlist, Frame frame) {
    Packed packed = netlist.pack(netlist.circuit());
    Timing timing = packed.timing();
    Tracer tracer = new Tracer(netlist, frame, packed);
    List<Clocking.Clock> clocks = timing.graph().clocking().clocks();
    List<ClockFigures> all = new ArrayList<>();
    for (int clock = 0; clock < clocks.size(); clock++) {
      int group = Clocking.group(clock, Clocking.Kind.RATED);
      Clocking.Clock own = clocks.get(clock);
      double period =
          netlist.periphery().grade().realism(timing.endPeriods(group).count())
              * timing.softPeriod(group)
              / 1000;
      timing
          .criticalPath(group)
          .ifPresent(
              path ->
                  all.add(
                      new ClockFigures(
                          own.name(),
                          period,
                          own.period() / 1000,
                          tracer.points(path),
                          timing
                              .endPeriods(group)
                              .map(end -> end / path.period() * period)
                              .boxed()
                              .toList())));
    }
    all.sort(Comparator.comparing(ClockFigures::name));
    return all;
  }

  public double megahertz() {
    return 1000 / period;
  }

  /** Against its constraint, if it has one. */
  public OptionalDouble slack() {
    return wanted == 0 ? OptionalDouble.empty() : OptionalDouble.of(wanted - period);
  }

  /** Names the steps of paths. */
  private static final class Tracer {
    private final DeviceNetlist netlist;
    private final Frame frame;
    private final Packed packed;
    private final Map<Integer, NetNames.Name> names = new HashMap<>();

    Tracer(DeviceNetlist netlist, Frame frame, Packed packed) {
      this.netlist = netlist;
      this.frame = frame;
      this.packed = packed;
      netlist
          .literals()
          .keySet()
          .intStream()
          .sorted()
          .forEach(
              signal ->
                  names.merge(
                      Lit.node(netlist.literals().get(signal)),
                      netlist.names().of(signal),
                      (a, b) -> b.users() && !a.users() ? b : a));
    }

    private Point net(int time, String kind, int node) {
      NetNames.Name name = names.getOrDefault(node, new NetNames.Name("", "", false));
      String source =
          Optional.of(node)
              .filter(packed.circuit()::isState)
              .map(
                  state ->
                      netlist.module().cells().get(packed.circuit().register(state).state().name()))
              .map(cell -> NetNames.source(cell.attributes()))
              .orElse("");
      return new Point(time / 1000.0, kind, name.text(), source.isEmpty() ? name.source() : source);
    }

    List<Point> points(Timing.Path path) {
      Circuit circuit = packed.circuit();
      TimingGraph graph = packed.timing().graph();
      int time = path.start().time();
      int start = path.start().signal();
      List<Point> points =
          new ArrayList<>(
              List.of(
                  net(
                      time,
                      circuit.isState(start)
                          ? "flip-flop"
                          : cellType(frame.sources().get(start - 1)),
                      start)));
      int carries = 0;
      for (int edge : path.edges().toIntArray()) {
        time += packed.timing().delay(edge);
        int to = graph.to(edge);
        int owner = packed.owner(edge);
        if (graph.isEnd(edge) && owner > 0) {
          points.add(net(time, packed.pin(edge).word() + " of", owner));
        } else if (graph.isEnd(edge)) {
          Frame.Terminal sink = frame.sinks().get(-1 - owner);
          points.add(
              new Point(
                  time / 1000.0,
                  cellType(sink),
                  sink.name() + "." + sink.port() + "[" + sink.place() + "]",
                  NetNames.source(requireNonNull(frame.fixed().get(sink.name())).attributes())));
        } else if (to < circuit.size()) {
          points.add(
              net(
                  time,
                  circuit.isLut(to)
                      ? "LUT"
                      : circuit.isStage(to)
                          ? carries == 0 ? "sum" : carries + " carries"
                          : cellType(frame.sources().get(to - 1)),
                  to));
          carries = 0;
        } else if (to < 2 * circuit.size()) {
          carries++;
        }
      }
      return points;
    }

    private String cellType(Frame.Terminal terminal) {
      return requireNonNull(frame.fixed().get(terminal.name())).type();
    }
  }
}
