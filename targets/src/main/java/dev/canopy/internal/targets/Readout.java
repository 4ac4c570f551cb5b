package dev.canopy.internal.targets;

import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.MappedDesign;
import dev.canopy.internal.netlist.Shell;
import dev.canopy.internal.netlist.io.BadInput;
import java.math.BigDecimal;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;

/** A target's figures and objections, in the user's units and words. Immutable. */
public final class Readout {
  private final Target target;
  private final Optional<LibrarySpec> spec;
  private final Optional<Packer> packer;
  private final LutLibrary library;
  private final Shell shell;
  private final int limit;
  private final int period;
  private final int[] required;

  Readout(Target target, Shell shell, int limit, int period, int[] required) {
    this.target = target;
    this.shell = shell;
    this.limit = limit;
    this.period = period;
    this.required = required;
    spec = target.spec();
    packer = target.packer();
    library = target.library();
  }

  /** Why the network may not be the result, if it may not. */
  public Optional<String> objection(LutNetwork network) {
    if (packer.isPresent()) {
      return Optional.of(target.price(network))
          .filter(price -> !price.isAllowed())
          .map(
              price ->
                  "a delay of "
                      + inUsersTime(limit)
                      + " cannot be met; the least that this mapper reaches is "
                      + inUsersTime(price.delay()));
    }
    int[] times = target.outputTimes(network);
    for (int output = 0; output < times.length; output++) {
      if (times[output] > required[output]) {
        return Optional.of(
            spec.isEmpty()
                ? "a depth of "
                    + limit
                    + " cannot be met; the least depth that this mapper reaches is "
                    + network.depth()
                : "the time "
                    + spec.get().time(required[output])
                    + " cannot be met at "
                    + BadInput.quote(shell.sinks().get(output))
                    + "; the earliest that this mapper reaches there is "
                    + spec.get().time(times[output]));
      }
    }
    return target.price(network).excess() > 0
        ? Optional.of("the result needs more large LUTs than the library has")
        : Optional.empty();
  }

  /** What to say of a result that misses the period, if it does. */
  public Optional<String> shortfall(Price price) {
    return period == 0 || price.delay() <= period
        ? Optional.empty()
        : Optional.of(
            "the period "
                + inUsersTime(period)
                + " was not met; the least delay that this run reached is "
                + inUsersTime(price.delay()));
  }

  /** A delay as the user would write it. */
  public String inUsersTime(int units) {
    return BigDecimal.valueOf(spec.map(given -> given.time(units)).orElse((double) units))
        .stripTrailingZeros()
        .toPlainString();
  }

  /** A netlist's area, delay and the like in the user's units; none for plain LUTs. */
  public Map<String, Double> figures(LutNetwork network) {
    return target.cost().figures(target, network);
  }

  /** Those that leave the target's {@link Cost} aside. */
  public Map<String, Double> figuresOfLuts(LutNetwork network) {
    Map<String, Double> figures = new LinkedHashMap<>();
    spec.ifPresent(
        given ->
            figures.putAll(
                given.figures(
                    Price.of(Bill.asWritten(library, network), target.delay(network), 0))));

    if (!target.carryLuts().isEmpty()) {
      figures.put("inCarryCells", (double) target.carryLuts().inCarryLuts(network));
    }
    return figures;
  }

  /** The same for a network that is written as this design, and need not be packed again. */
  public Map<String, Double> figures(MappedDesign written, LutNetwork network) {
    return packer
        .flatMap(own -> written.packing().map(packing -> own.block().figures(packing, shell)))
        .orElseGet(() -> figures(network));
  }

  /** A cost as LUTs, or as the library's area, or as supertiles, blocks or power. */
  public double inUsersUnits(long cost) {
    return target.cost().inUsersUnits(target, cost);
  }

  double inLibraryUnits(long cost) {
    double unit =
        library.ratio() > 0
            ? 0.2 / (library.ratio() + 1)
            : spec.map(LibrarySpec::areaUnit).orElse(1.0);
    return Math.rint((double) cost * unit * 1e4) / 1e4;
  }
}
