package dev.canopy.internal.engine;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.Cancellation;
import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.cover.Cover;
import dev.canopy.internal.cover.Covers;
import dev.canopy.internal.cover.CutSet;
import dev.canopy.internal.cover.CutTable;
import dev.canopy.internal.cover.WeightedFlow;
import dev.canopy.internal.exact.ExactCover;
import dev.canopy.internal.logic.DepthLabels;
import dev.canopy.internal.logic.Splitter;
import dev.canopy.internal.netlist.Aig;
import dev.canopy.internal.netlist.Circuits;
import dev.canopy.internal.netlist.GateGraph;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.format.OutputFormat;
import dev.canopy.internal.netlist.format.blif.WrittenLuts;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.netlist.io.Text;
import dev.canopy.internal.netlist.rules.HardwareRules;
import dev.canopy.internal.rollout.Problem;
import dev.canopy.internal.run.Hooks;
import dev.canopy.internal.run.Outcome;
import dev.canopy.internal.run.Plans;
import dev.canopy.internal.search.Limit;
import dev.canopy.internal.search.LocalSearch;
import dev.canopy.internal.search.SearchListener;
import dev.canopy.internal.search.SearchOptions;
import dev.canopy.internal.search.StopReason;
import dev.canopy.internal.subject.Bounds;
import dev.canopy.internal.subject.Decomposer;
import dev.canopy.internal.targets.PortTimes;
import dev.canopy.internal.targets.Target;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Tag;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Whole runs on random circuits with random settings. */
@Tag("long")
class RandomRunsTest {
  private static final Settings BASE =
      Settings.DEFAULTS.with(Keys.ROLLOUTS, 4000).with(Keys.THREADS, 1);

  private static Outcome map(GateGraph logic, Settings settings) throws IOException {
    Outcome outcome =
        Driver.map("random", Circuits.design(logic), settings, Hooks.none(), System.nanoTime());
    WrittenLuts written = written(logic, outcome);
    LutNetwork network = outcome.mapped().logic();
    assertEquals(
        List.of(network.luts(), network.depth(), network.edges()),
        List.of(written.luts(), written.depth(), written.edges()));
    assertTrue(
        written.widest()
            <= Plans.library(settings)
                .map(spec -> spec.library().k())
                .orElse(settings.integer(Keys.K)));
    return outcome;
  }

  private static WrittenLuts written(GateGraph logic, Outcome outcome) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    OutputFormat.BLIF.write(outcome.mapped(), out);
    Circuits.assertEquivalent(logic, Circuits.parse(out.toString(UTF_8)).logic());
    return WrittenLuts.count(Text.decode("out", out.toByteArray()));
  }

  @Property(seed = "1", tries = 80)
  void restructuringIsNeverWrongAndNeverDeeper(
      @ForAll long seed,
      @ForAll @IntRange(min = 2, max = 8) int k,
      @ForAll @IntRange(min = 1, max = 3) int threads,
      @ForAll boolean area)
      throws IOException {
    GateGraph logic = Circuits.randomGates(seed, 14, 150, 4);
    Settings settings =
        BASE.with(Keys.K, k)
            .with(Keys.SEED, seed)
            .with(Keys.THREADS, threads)
            .with(Keys.OBJECTIVE, area ? "area" : "depth");
    LutNetwork start = map(logic, settings.with(Keys.ROLLOUTS, 0)).mapped().logic();
    Outcome outcome = map(logic, settings.with(Keys.ROLLOUTS, 12_000).with(Keys.CHECK, true));
    LutNetwork result = outcome.mapped().logic();
    assertTrue(area ? result.luts() <= start.luts() : result.depth() <= start.depth());
    assertTrue(outcome.lowerBound().isEmpty() && outcome.rollouts() <= 12_000);
  }

  @Property(seed = "2", tries = 25)
  void boundExactAndSearchAreInOrder(@ForAll long seed, @ForAll @IntRange(min = 3, max = 5) int k)
      throws IOException {
    GateGraph logic = Circuits.randomGates(seed, 10, 20, 3);
    Settings settings =
        BASE.with(Keys.K, k).with(Keys.OBJECTIVE, "area").with(Keys.RESTRUCTURE, false);
    Target target =
        Plans.target(HardwareRules.of(Circuits.design(logic)), Optional.empty(), settings);
    Aig aig = Decomposer.subject(logic, settings, target, new Cancellation()).aig();
    CutSet cuts = Covers.cuts(aig, k, 100);
    Problem problem = new Problem(cuts, PortTimes.within(Cover.NO_LIMIT));
    SearchOptions options = Plans.search(settings);
    Cover searched =
        new LocalSearch(problem, options)
            .run(
                WeightedFlow.plain(cuts, Cover.NO_LIMIT),
                options,
                Limit.ofRollouts(200),
                SearchListener.NONE)
            .cover();
    Covers.assertValid(logic, searched, k);
    DepthLabels labels = DepthLabels.of(aig, k);
    ExactCover.Answer exact =
        ExactCover.solve(
            CutTable.of(Covers.cuts(aig, k, 1000)),
            labels,
            searched,
            new ExactCover.Options(
                Cover.NO_LIMIT, false, 2, 1, Double.POSITIVE_INFINITY, () -> false, () -> {}));
    int bound =
        Bounds.of(
                Circuits.design(logic),
                settings.with(Keys.ROLLOUTS, "none"),
                System.nanoTime(),
                new Cancellation())
            .best();
    assertEquals(exact.cover().luts(), exact.lowerBound());
    assertTrue(bound <= exact.lowerBound() && exact.lowerBound() <= searched.luts());
    assertEquals(StopReason.OPTIMAL, map(logic, settings.with(Keys.ALGORITHM, "exact")).reason());
  }

  private static Outcome withLibrary(GateGraph logic, String library, Settings settings)
      throws IOException {
    Path file = Files.writeString(Files.createTempFile("canopy", ".library"), library);
    try {
      return map(logic, settings.with(Keys.LIBRARY, file).with(Keys.CHECK, true));
    } finally {
      Files.delete(file);
    }
  }

  @Property(seed = "3", tries = 100)
  void aLibrarysDelayIsOptimalByBruteForce(
      @ForAll long seed, @ForAll @IntRange(min = 1, max = 3) int threads) throws IOException {
    Random random = new Random(seed);
    int[] pins = random.ints(4, 1, 7).sorted().toArray();
    int[] late = random.ints(8, 0, 6).toArray();
    int step = random.nextInt(3);
    IntFunction<List<Integer>> delays =
        size -> Arrays.stream(pins).limit(size).map(delay -> delay + step * size).boxed().toList();
    String library =
        "luts:\n"
            + IntStream.rangeClosed(1, 4)
                .mapToObj(
                    size ->
                        "- {inputs: "
                            + size
                            + ", area: "
                            + size
                            + ", delay: "
                            + delays.apply(size)
                            + "}\n")
                .collect(Collectors.joining())
            + "arrival:\n"
            + IntStream.range(0, 8)
                .mapToObj(i -> "  x" + i + ": " + late[i] + "\n")
                .collect(Collectors.joining());
    GateGraph logic = Circuits.randomGates(seed, 8, 25, 2);
    Aig aig = Splitter.split(logic, Splitter.Rule.BALANCED, 4).aig();
    int[] best = new int[aig.size()];
    System.arraycopy(late, 0, best, 1, 8);
    Map<Integer, Set<BitSet>> cuts = Covers.allCuts(aig, 4);
    for (int node = aig.firstGate(); node < aig.size(); node++) {
      best[node] =
          cuts.get(node).stream()
              .mapToInt(
                  cut ->
                      bestPinning(
                          cut.stream().mapToObj(leaf -> best[leaf]).toList(),
                          delays.apply(cut.cardinality())))
              .min()
              .orElseThrow();
    }
    int optimum =
        Arrays.stream(aig.outputs())
            .map(
                o ->
                    best[Lit.node(o)]
                        + (o > 1 && !aig.isGate(Lit.node(o)) && Lit.isComplemented(o)
                            ? delays.apply(1).get(0)
                            : 0))
            .max()
            .orElseThrow();

    Outcome outcome = withLibrary(logic, library, BASE.with(Keys.THREADS, threads));
    LutNetwork network = outcome.mapped().logic();
    int[] asWritten = Arrays.copyOf(best, Math.max(best.length, network.size()));
    for (int node = network.firstGate(); node < network.size(); node++) {
      int[] fanins = network.fanins(node);
      asWritten[node] =
          IntStream.range(0, fanins.length)
              .map(pin -> asWritten[fanins[pin]] + delays.apply(fanins.length).get(pin))
              .max()
              .orElseThrow();
    }
    int delay =
        Arrays.stream(network.outputs())
            .map(output -> asWritten[Lit.node(output)])
            .max()
            .orElseThrow();
    assertEquals(
        Map.of("area", (double) network.edges(), "delay", (double) delay), outcome.figures());
    // Dropping inputs that a LUT ignores can beat the best of all structural covers.
    assertTrue(delay <= optimum, delay + " against " + optimum);
  }

  /** Tries every assignment of signals to pins. */
  private static int bestPinning(List<Integer> signals, List<Integer> pins) {
    return IntStream.range(0, signals.size())
        .map(
            i -> {
              List<Integer> rest = new ArrayList<>(signals);
              return Math.max(
                  rest.remove(i) + pins.get(0), bestPinning(rest, pins.subList(1, pins.size())));
            })
        .min()
        .orElse(0);
  }

  @Property(seed = "4", tries = 40)
  void largeLutsKeepToTheirLimit(
      @ForAll long seed, @ForAll @IntRange(max = 4) int most, @ForAll boolean area)
      throws IOException {
    String library = "luts: [{inputs: 3}, {inputs: 7, area: 0, delay: 1.5}]\nmostLarge: " + most;
    Outcome outcome =
        withLibrary(
            Circuits.randomGates(seed, 10, 50, 3),
            library,
            BASE.with(Keys.THREADS, 2).with(Keys.OBJECTIVE, area ? "area" : "depth"));
    LutNetwork network = outcome.mapped().logic();
    long large = IntStream.range(0, network.size()).filter(node -> network.width(node) > 3).count();
    assertEquals((double) large, outcome.figures().get("largeLuts"));
    assertTrue(large <= most);
  }

  @Test
  void supertilesAreFewerThanByMappingForLargeLutsAlone() throws IOException {
    GateGraph logic = Circuits.randomGates(7, 20, 300, 2);
    Settings area = BASE.with(Keys.OBJECTIVE, "area").with(Keys.RESTRUCTURE, false);
    ToIntFunction<LutNetwork> supertiles =
        network ->
            Math.max(
                (int)
                    IntStream.range(0, network.size())
                        .filter(node -> network.width(node) > 2)
                        .count(),
                (network.luts() + 1) / 2);
    Outcome mixed =
        withLibrary(logic, "luts: [{inputs: 2}, {inputs: 4}]\nsmallPerLarge: 1\n", area);
    assertEquals(
        (double) supertiles.applyAsInt(mixed.mapped().logic()), mixed.figures().get("supertiles"));
    assertTrue(
        mixed.figures().get("supertiles")
            < supertiles.applyAsInt(map(logic, area.with(Keys.K, 4)).mapped().logic()));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "1 1 1~2 1|:2: a line gives",
        "1 1 1~2 1 2 1|:2: pin delays must not fall",
        "1 1 1~2 1,5 1|:2: this value cannot be '1,5'",
        "luts: [{inputs: 12}]|:1: this value cannot be '12'",
        "luts: [{inputs: 4}]~mostLarge: 2|:2: this needs a large LUT and a smaller one",
        "luts: [{inputs: 4}]~arrival: {x99: 1}|the circuit has no input 'x99'",
        "luts: [{inputs: 2}]~required: {y0: 0.5}|the time 0.5 cannot be met at 'y0'"
      })
  void aBadLibraryGetsItsCause(String library, String cause) {
    GateGraph.Builder builder = new GateGraph.Builder(3);
    String message =
        assertThrows(
                BadInput.class,
                () ->
                    withLibrary(
                        builder.build(builder.and(2, 4, 6)), library.replace('~', '\n'), BASE))
            .getMessage();
    assertTrue(message.contains(cause), message);
  }
}
