package dev.canopy.internal.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.netlist.Environment;
import dev.canopy.internal.netlist.document.Document;
import dev.canopy.internal.targets.Block;
import dev.canopy.internal.targets.BlockFile;
import dev.canopy.internal.targets.Mode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class BlocksIT {
  private static final Map<String, String> OWN_BLOCKS =
      Map.of(
          "tiny", "modes: {lut: 2, fedBy: [2, 2]}",
          "triple", "flipFlops: 2\nmodes: [{lut: 5}, {functions: 3, lut: 3, inputs: 6}]",
          "macrocell", "flipFlops: 3\nmodes: {functions: 3, inputs: 20, terms: 5}",
          "alm",
              "delay: 0.25\nmodes: [{lut: 6}, {functions: 2, lut: 5, inputs: 8}, {lut: 3, fedBy: [5, 3]}]",
          "chain", "delay: 3\nlink: 1\nmodes: {lut: 3}");

  @TempDir Path folder;

  private Path out() {
    return folder.resolve("out.blif");
  }

  private Run map(Path design, String block, Object... more) {
    return Run.canopy(
        List.of("map", design, "-o", out(), "--block", block, "--threads", 1, "--verify"),
        List.of("--report", folder.resolve("report.json")),
        List.of(more));
  }

  private double figure(String name) {
    return Document.readJson(folder.resolve("report.json")).get(name).real(0, 1e9);
  }

  /** Maps, and checks the function, every limit and the reported figures. */
  private BlockText checked(Path design, String name, Object... more) throws IOException {
    assertTrue(map(design, name, more).expect(0).out().contains("equivalent"));
    Block block = BlockFile.read(name);
    BlockText written = BlockText.read(out());
    written.instances().forEach(instance -> assertFits(written, instance, block));
    if (block.flipFlops() > 0) {
      assertEquals(
          written.latches().size(),
          written.instances().stream().mapToInt(own -> written.latchesOf(own).size()).sum());
    }
    assertFalse(written.instances().isEmpty());
    assertEquals(written.instances().size(), figure("blocks"));
    assertEquals(
        written.delay(block.delay(), block.link()) * block.timeUnit(), figure("delay"), 1e-6);
    int luts = written.instances().stream().mapToInt(instance -> instance.luts().size()).sum();
    assertEquals(block.isChained() ? luts : written.instances().size(), figure("area"));
    return written;
  }

  private static void assertFits(BlockText written, BlockText.Instance instance, Block block) {
    if (block.isChained()) {
      for (int i = 0; i < instance.luts().size(); i++) {
        assertEquals(
            instance.luts().subList(Math.max(0, i - 1), i),
            instance.feeders(instance.luts().get(i)));
        assertTrue(instance.luts().get(i).reads().size() <= block.modes().get(0).lut());
      }
      return;
    }
    List<List<String>> latches = block.flipFlops() > 0 ? written.latchesOf(instance) : List.of();
    assertTrue(latches.size() <= block.flipFlops() && BlockText.clocks(latches) <= 1);
    long outputs = instance.nets(instance.outputs()).stream().filter(written::isRead).count();
    assertTrue(outputs + latches.size() <= block.mostFunctions(), instance.toString());
    assertTrue(
        block.modes().stream()
            .anyMatch(
                mode ->
                    instance.roots().size() <= mode.functions()
                        && BlockText.inputsBesides(instance, latches) <= mode.inputs()
                        && (mode.terms() > 0
                            ? instance.terms().size() <= mode.terms()
                                && instance.roots().equals(instance.luts())
                            : instance.roots().stream()
                                .allMatch(root -> isOf(mode, instance, root)))),
        instance.toString());
    assertEquals(
        Set.copyOf(instance.outputs()),
        instance.roots().stream().map(BlockText.Lut::net).collect(Collectors.toSet()));
  }

  private static boolean isOf(Mode mode, BlockText.Instance instance, BlockText.Lut root) {
    List<BlockText.Lut> feeders = instance.feeders(root);
    int widest = mode.feeders().intStream().max().orElse(0);
    return feeders.isEmpty()
        ? root.reads().size() <= Math.max(mode.lut(), widest)
        : feeders.size() <= mode.feeders().size()
            && root.reads().size() - feeders.size() <= mode.lut() - mode.feeders().size()
            && feeders.stream()
                .allMatch(
                    feeder ->
                        feeder.reads().size() <= widest && instance.feeders(feeder).isEmpty());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "xc4000",
        "xc3000",
        "lut6_2",
        "cascade4",
        "pla",
        "tiny",
        "triple",
        "macrocell",
        "alm",
        "chain"
      })
  void everyWrittenBlockKeepsEveryLimit(String name) throws IOException {
    String block =
        OWN_BLOCKS.containsKey(name)
            ? Files.writeString(folder.resolve(name + ".yaml"), OWN_BLOCKS.get(name)).toString()
            : name;
    List<List<String>> ways =
        List.of(
            List.of("--objective", "depth"),
            List.of("--objective", "area"),
            List.of("--no-restructure"),
            List.of("--algorithm", "flowmap"));
    for (int seed = 0; seed < ways.size(); seed++) {
      checked(
          Sequentials.write(folder, 31L * name.length() + seed, 50),
          block,
          "--rollouts",
          6000,
          ways.get(seed));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "xc3000,area,blocks",
    "lut6_2,area,blocks",
    "xc4000,depth,delay",
    "cascade4,depth,delay",
    "pla,depth,delay"
  })
  void theSearchBeatsPackingAfterwards(String block, String objective, String figure)
      throws IOException {
    List<Object> budget = List.of("--objective", objective, "--rollouts", 20_000);
    double afterwards = 0;
    double direct = 0;
    // On any one design, either search may hit on a far better structure by chance.
    for (int seed = 4; seed <= 6; seed++) {
      Path design = Sequentials.write(folder, seed, 150);
      checked(design, block, budget, "--set", "logic.without=blocks");
      afterwards += figure(figure);
      checked(design, block, budget);
      direct += figure(figure);
    }
    assertTrue(direct < afterwards, direct + " against " + afterwards);
  }

  @Test
  void onTheSameGraphChainsAreLongAndPlaMapIsNoBetter() throws IOException {
    BlockText chains = checked(Run.ACCUMULATOR, "cascade4", "--no-restructure", "--rollouts", 5000);
    assertTrue(chains.instances().stream().anyMatch(chain -> chain.luts().size() > 2));
    checked(Run.MULTIPLIER, "pla", "--algorithm", "plamap");
    double blocks = figure("blocks");
    double delay = figure("delay");
    checked(Run.MULTIPLIER, "pla", "--no-restructure", "--rollouts", 20_000, "--depth", delay);
    assertTrue(figure("blocks") <= blocks && figure("delay") <= delay);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 5000})
  void aRunIsAsFastAsPlaMapAtAnyPriceOfLevels(int rollouts) throws IOException {
    checked(Run.ACCUMULATOR, "pla", "--algorithm", "plamap");
    double delay = figure("delay");
    checked(Run.ACCUMULATOR, "pla", "--rollouts", rollouts, "--set", "logic.levelPrice=0");
    assertTrue(figure("delay") <= delay, figure("delay") + " against " + delay);
  }

  @Test
  void aLimitThatOnlyWideFunctionsMeetIsMet() throws IOException {
    Path parity =
        Files.writeString(
            folder.resolve("parity.bench"),
            "abcdefghi".replaceAll("[a-i]", "INPUT($0)\n")
                + "OUTPUT(y)\ny = XOR(a, b, c, d, e, f, g, h, i)\n");
    assertEquals(1, checked(parity, "xc4000", "--depth", 1, "--rollouts", 2000).instances().size());
    String before = Files.readString(out());
    assertTrue(
        map(parity, "lut6_2", "--depth", 1, "--rollouts", 2000)
            .expect(2)
            .err()
            .contains("the least that this mapper reaches is 2"));
    assertEquals(before, Files.readString(out()));
  }

  @ParameterizedTest
  @ValueSource(strings = {"xc4000", "xc3000", "cascade4", "pla"})
  void aRunResumesAndRepeats(String block) throws IOException {
    Path design = Sequentials.write(folder, 5, 80);
    List<Object> saved = List.of("--checkpoint", folder.resolve("saved"), "--resume");
    checked(design, block, "--rollouts", 8000);
    String first = Files.readString(out());
    checked(design, block, "--rollouts", 8000, saved);
    assertEquals(first, Files.readString(out()));
    double area = figure("area");
    double delay = figure("delay");
    checked(design, block, "--rollouts", 0, saved);
    assertEquals(List.of(area, delay), List.of(figure("area"), figure("delay")));
    checked(design, block, "--rollouts", 8000, saved);
    assertTrue(figure("delay") < delay || figure("area") <= area);
    assertTrue(map(design, "lut6_2", saved).expect(2).err().contains("made with block"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"v", "json"})
  void flatFormatsNameEachLutsBlock(String format) throws IOException {
    Path flat = folder.resolve("out." + format);
    map(Run.MULTIPLIER, "xc4000", "--rollouts", 0, "-o", flat).expect(0);
    assertEquals(
        figure("luts"),
        (double)
            Files.readString(flat).lines().filter(line -> line.contains("canopy_block")).count());
  }

  @Test
  void whatDoesNotGoWithABlockIsRefused() {
    Map.<String, List<Object>>of(
            "leave k out", List.of("-k", 4),
            "LUT library",
                List.of("--lut-library", Environment.root().resolve("configs/libraries/sizes.lut")),
            "product terms", List.of("--algorithm", "plamap"),
            "stop.target", List.of("--set", "stop.target=9"),
            "one of xc4000", List.of("--block", "xc5000"))
        .forEach(
            (cause, flags) ->
                assertTrue(
                    map(Run.MULTIPLIER, "xc4000", flags.toArray()).expect(2).err().contains(cause),
                    cause));
    assertFalse(Files.exists(out()));
  }
}
