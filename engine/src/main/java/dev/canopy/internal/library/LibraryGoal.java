package dev.canopy.internal.library;

import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.cover.LutLibrary;
import dev.canopy.internal.logic.PortTimes;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.Shell;
import dev.canopy.internal.netlist.Truth;
import dev.canopy.internal.netlist.io.BadInput;
import java.util.Arrays;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.IntStream;

/** What a library asks of one design's mapping: its costs, and the times at its ports. */
public final class LibraryGoal {
  private final Fabric fabric;
  private final LutLibrary library;
  private final Shell shell;
  private final int[] arrivals;
  private final int[] required;
  private final boolean leastDelay;

  /** Under a library the key {@code depth} limits the delay, in the library's unit of time. */
  public LibraryGoal(Fabric fabric, Shell shell, Settings settings) {
    this.fabric = fabric;
    this.shell = shell;
    library = fabric.library();
    arrivals = fabric.arrivalsOf(shell);
    int limit =
        settings.isSet(Keys.DEPTH) ? fabric.units(settings.real(Keys.DEPTH)) : PortTimes.NEVER;
    required = Arrays.stream(fabric.requiredOf(shell)).map(time -> Math.min(time, limit)).toArray();
    leastDelay = !settings.isSet(Keys.DEPTH) && settings.is(Keys.OBJECTIVE, "depth");
  }

  public Fabric fabric() {
    return fabric;
  }

  /** Whether any output is due by some time. */
  public boolean isTimed() {
    return leastDelay || times(PortTimes.NEVER).isTimed();
  }

  boolean wantsLeastDelay() {
    return leastDelay;
  }

  /** The user's times, with every output also due by {@code delay}. */
  public PortTimes times(int delay) {
    boolean free =
        delay == PortTimes.NEVER
            && Arrays.stream(required).allMatch(time -> time == PortTimes.NEVER);
    return PortTimes.of(
        arrivals,
        Arrays.stream(required)
            .map(time -> free ? time : Math.min(time, Math.min(delay, PortTimes.NEVER - 1)))
            .toArray());
  }

  private int[] arrivals(LutNetwork network) {
    int[] times = times(PortTimes.NEVER).arrivals(network);
    for (int node = network.firstGate(); node < network.size(); node++) {
      times[node] =
          library.arrival(
              Arrays.stream(network.fanins(node)).map(fanin -> times[fanin]).toArray(),
              network.width(node));
    }
    return times;
  }

  private int[] outputTimes(LutNetwork network) {
    int[] times = arrivals(network);
    return Arrays.stream(network.outputs())
        .map(
            output ->
                times[Lit.node(output)]
                    + (output > Lit.TRUE
                            && !network.isGate(Lit.node(output))
                            && Lit.isComplemented(output)
                        ? library.delay(1, 0)
                        : 0))
        .toArray();
  }

  public Fabric.Price price(LutNetwork network) {
    IntStream sizes =
        IntStream.range(1, network.size())
            .flatMap(
                node -> IntStream.range(0, network.copies(node)).map(copy -> network.width(node)));
    return fabric.price(sizes, Arrays.stream(outputTimes(network)).max().orElse(0));
  }

  /** Why the network is not allowed, if it is not. */
  public Optional<String> objection(LutNetwork network) {
    int[] times = outputTimes(network);
    OptionalInt late =
        IntStream.range(0, times.length)
            .filter(output -> times[output] > required[output])
            .findFirst();
    if (late.isPresent()) {
      int output = late.getAsInt();
      return Optional.of(
          "the time "
              + fabric.time(required[output])
              + " cannot be met at "
              + BadInput.quote(shell.sinks().get(output))
              + "; the earliest that this mapper reaches there is "
              + fabric.time(times[output]));
    }
    return price(network).large() > library.mostLarge()
        ? Optional.of("the result needs more large LUTs than the library has")
        : Optional.empty();
  }

  public boolean isBetter(LutNetwork a, LutNetwork b) {
    if (objection(a).isPresent() != objection(b).isPresent()) {
      return objection(a).isEmpty();
    }
    Fabric.Price x = price(a);
    Fabric.Price y = price(b);
    if (x.delay() != y.delay() && (leastDelay || x.cost() == y.cost())) {
      return x.delay() < y.delay();
    }
    return x.cost() != y.cost() ? x.cost() < y.cost() : a.edges() < b.edges();
  }

  /** The network with each LUT's inputs in the order of its pins: the latest signal first. */
  public LutNetwork withPinsAssigned(LutNetwork network) {
    int[] times = arrivals(network);
    int[][] fanins = new int[network.size()][0];
    long[][] tables = new long[network.size()][0];
    for (int node = network.firstGate(); node < network.size(); node++) {
      int[] old = network.fanins(node);
      int[] arriving = Arrays.stream(old).map(fanin -> times[fanin]).toArray();
      int[] pins = new int[old.length];
      fanins[node] = new int[old.length];
      for (int i = 0; i < old.length; i++) {
        int pin = LutLibrary.rank(arriving, old.length, i);
        fanins[node][pin] = old[i];
        pins[i] = Lit.of(pin + 1);
      }
      tables[node] = Truth.substitute(network.table(node), pins, old.length);
    }
    return new LutNetwork(network.inputs(), fanins, tables, network.outputs());
  }
}
