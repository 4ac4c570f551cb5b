package dev.canopy.internal.bench;

import dev.canopy.internal.blocks.BlockPacker;
import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.cost.BlockCosting;
import dev.canopy.internal.logic.mapped.GivenLuts;
import dev.canopy.internal.netlist.Limits;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.format.blif.WrittenBlocks;
import dev.canopy.internal.netlist.format.blif.WrittenLuts;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.netlist.io.InputBytes;
import dev.canopy.internal.netlist.io.Text;
import dev.canopy.internal.netlist.rules.HardwareRules;
import dev.canopy.internal.run.Plans;
import dev.canopy.internal.run.PowerPlan;
import dev.canopy.internal.run.Retimed;
import dev.canopy.internal.targets.Block;
import dev.canopy.internal.targets.LibrarySpec;
import dev.canopy.internal.targets.Price;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * What a mapper's file costs, counted from that file. One that breaks the rules is {@link
 * BadInput}.
 */
public record Count(int luts, int depth, int edges, int inverters, Map<String, Double> figures) {
  public static Count of(Path file, Settings settings) {
    Count count =
        Plans.block(settings)
            .map(block -> ofBlocks(file, settings, block))
            .orElseGet(() -> ofLuts(file, settings));
    if (settings.isSet(Keys.DEPTH)
        && count.figures.getOrDefault("delay", (double) count.depth) > settings.real(Keys.DEPTH)) {
      throw new BadInput("it is deeper than the limit");
    }
    return settings.is(Keys.OBJECTIVE, "power") || settings.flag(Keys.RETIME)
        ? count.withState(file, settings)
        : count;
  }

  /** With the figure that retiming or the objective power is about. */
  private Count withState(Path file, Settings settings) {
    GivenLuts given =
        GivenLuts.read(file.toString(), InputBytes.read(file), false, Limits.WIDEST_LUT);
    Map<String, Double> more = new LinkedHashMap<>(figures);
    if (settings.flag(Keys.RETIME)) {
      more.put("flipFlops", (double) Retimed.flipFlops(given.design()));
    }
    if (settings.is(Keys.OBJECTIVE, "power")) {
      more.put(
          "power",
          PowerPlan.model(given.design(), settings.resolved(), warning -> {})
              .estimate(given.mapped().logic()));
    }
    return new Count(luts, depth, edges, inverters, more);
  }

  private static Count ofLuts(Path file, Settings settings) {
    WrittenLuts cost = WrittenLuts.count(Text.read(file));
    Optional<LibrarySpec> spec = Plans.library(settings);
    checkWidth(cost.widest(), spec.map(own -> own.library().k()).orElse(settings.integer(Keys.K)));
    return new Count(
        cost.luts(),
        cost.depth(),
        cost.edges(),
        (int) cost.sizes().filter(size -> size == 1).count(),
        spec.map(own -> figures(cost, own)).orElse(Map.of()));
  }

  private static Map<String, Double> figures(WrittenLuts cost, LibrarySpec spec) {
    Price price =
        spec.price(
            cost.sizes(),
            cost.latest(
                net -> spec.units(spec.arrivals().getOrDefault(net, 0.0)),
                times -> spec.library().arrival(times, times.length)));
    if (price.large() > spec.library().mostLarge()) {
      throw new BadInput("it uses " + price.large() + " large LUTs, more than the library has");
    }
    return spec.figures(price);
  }

  /** A file without blocks is packed as Canopy packs its own LUTs. */
  private static Count ofBlocks(Path file, Settings settings, Block block) {
    GivenLuts given =
        GivenLuts.read(file.toString(), InputBytes.read(file), false, Limits.WIDEST_LUT);
    LutNetwork logic = given.mapped().logic();
    checkWidth(logic.widest(), block.widest());
    WrittenBlocks written = WrittenBlocks.count(Text.read(file));
    Map<String, Double> figures =
        written.blocks() == 0
            ? BlockCosting.target(
                    Plans.target(
                        HardwareRules.of(given.design()), Optional.empty(), settings.resolved()),
                    new BlockPacker(block))
                .readout()
                .figures(logic)
            : block.figures(
                written.blocks(),
                block.isChained() ? logic.luts() : written.blocks(),
                written.delay(block.delay(), block.link()));
    return new Count(
        logic.luts(),
        logic.depth(),
        logic.edges(),
        (int)
            IntStream.range(logic.firstGate(), logic.size())
                .filter(lut -> logic.width(lut) == 1)
                .count(),
        figures);
  }

  private static void checkWidth(int widest, int most) {
    if (widest > most) {
      throw new BadInput("a LUT has " + widest + " inputs");
    }
  }
}
