package dev.canopy.internal.targets;

import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.Shell;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.netlist.io.Digest;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A LUT library as the user gave it.
 *
 * @param areaUnit the user's area for one of the library's whole units; {@code timeUnit} likewise
 * @param arrivals the user's times for some input nets; {@code required} for some output nets
 * @param cells for some models, the delay from each input port to the outputs
 * @param around what a device adds for one design
 */
public record LibrarySpec(
    String file,
    LutLibrary library,
    double areaUnit,
    double timeUnit,
    Map<String, Double> arrivals,
    Map<String, Double> required,
    Map<String, Map<String, Double>> cells,
    Surroundings around) {
  /** In the place of a file, for a library that Canopy has made of what it knows of a device. */
  public static final String OF_DEVICE = "<device>";

  /** Stands for all ports of a cell that have no delay of their own. */
  static final String ANY_PORT = "";

  /** All that decides a mapping, without the file's name. */
  public String digest() {
    Digest digest =
        new Digest()
            .add(
                areaUnit
                    + " "
                    + timeUnit
                    + " "
                    + arrivals
                    + " "
                    + required
                    + (cells.isEmpty() ? "" : " " + cells)
                    + (around.equals(Surroundings.NONE) ? "" : " " + around))
            .add(library.smallSize(), library.mostLarge(), library.ratio());
    IntStream.rangeClosed(1, library.k())
        .forEach(
            size ->
                digest
                    .add(library.area(size))
                    .add(
                        IntStream.range(0, size).map(rank -> library.delay(size, rank)).toArray()));
    return digest.hex();
  }

  /** A time beyond the range of whole units is one that no result can reach, and never binds. */
  public int units(double time) {
    return (int) Math.min(PortTimes.LOOSE, Math.floor(time / timeUnit + 1e-6));
  }

  /** The library as it stands in one design. */
  public LibrarySpec with(Surroundings surroundings) {
    return new LibrarySpec(
        file, library, areaUnit, timeUnit, arrivals, required, cells, surroundings);
  }

  public double time(int units) {
    return Math.rint(units * timeUnit * 1e4) / 1e4;
  }

  /** Refuses a graph on which a time or a cost could leave the range of whole units. */
  public void checkFits(Aig aig, TimingAnalysis timing) {
    if (timing.bound(aig) >= PortTimes.NEVER / 4) {
      throw tooFine("delays and arrival times", timeUnit);
    }
    int most = aig.gateCount() + aig.outputCount();
    long dearest = IntStream.rangeClosed(1, library.k()).map(library::area).max().orElseThrow();
    if (library.cost(dearest * most, most, most) >= Integer.MAX_VALUE) {
      throw tooFine("areas", areaUnit);
    }
  }

  private BadInput tooFine(String what, double unit) {
    return new BadInput(
        file,
        0,
        "its "
            + what
            + " are counted in steps of "
            + BigDecimal.valueOf(unit).stripTrailingZeros().toPlainString()
            + ", and on a circuit of this size they could overflow; use fewer digits or smaller numbers");
  }

  /** In the order of the logic's inputs. */
  int[] arrivalsOf(Shell shell) {
    int[] times = times(arrivals, shell.sources(), 0, "input");
    Arrays.setAll(times, source -> Math.max(times[source], around.arrival(source)));
    return times;
  }

  /** In the order of the logic's outputs; NEVER where the user gave none. */
  int[] requiredOf(Shell shell) {
    return times(required, shell.sinks(), PortTimes.NEVER, "output");
  }

  /** Refuses times at flip-flops, which retiming may take away. */
  public void checkTimesAreOfPorts(Shell shell) {
    Stream.concat(
            arrivals.keySet().stream()
                .filter(net -> shell.sources().contains(net) && !shell.inputs().contains(net)),
            required.keySet().stream()
                .filter(net -> shell.sinks().contains(net) && !shell.outputs().contains(net)))
        .sorted()
        .findFirst()
        .ifPresent(
            net -> {
              throw new BadInput(
                  file,
                  0,
                  "it gives a time for "
                      + BadInput.quote(net)
                      + ", which is no port, and so may be gone after retiming");
            });
  }

  private int[] times(Map<String, Double> given, List<String> nets, int otherwise, String kind) {
    Set<String> known = Set.copyOf(nets);
    for (String net : given.keySet()) {
      if (!known.contains(net)) {
        throw new BadInput(
            file,
            0,
            "the circuit has no " + kind + " " + BadInput.quote(net) + BadInput.suggest(net, nets));
      }
    }
    return nets.stream()
        .map(given::get)
        .mapToInt(time -> time == null ? otherwise : units(time))
        .toArray();
  }

  /** The delay from a port of a cell to its outputs, if the library gives one. */
  Optional<Integer> cellDelay(String model, String port) {
    Map<String, Double> ports = cells.getOrDefault(model, Map.of());
    return Stream.of(port, port.replaceFirst("\\[\\d+]$", ""), ANY_PORT)
        .filter(ports::containsKey)
        .findFirst()
        .map(ports::get)
        .map(this::units);
  }

  /** What LUTs of these sizes cost, with a delay in whole units. */
  public Price price(IntStream sizes, int delay) {
    Bill bill = new Bill(library);
    sizes.forEach(size -> bill.add(size, 1));
    return Price.of(bill, delay, 0);
  }

  /** The figures that apply to this library, in the user's units. */
  public Map<String, Double> figures(Price price) {
    Map<String, Double> figures = new LinkedHashMap<>();
    figures.put("area", Math.rint((double) price.area() * areaUnit * 1e4) / 1e4);
    figures.put("delay", time(price.delay()));
    if (library.smallSize() < library.k()) {
      figures.put("largeLuts", (double) price.large());
    }
    if (library.ratio() > 0) {
      figures.put("supertiles", (double) library.supertiles(price.luts(), price.large()));
    }
    return figures;
  }
}
