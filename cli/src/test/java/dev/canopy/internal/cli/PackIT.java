package dev.canopy.internal.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PackIT {
  @TempDir Path folder;

  private Path out() {
    return folder.resolve("out.blif");
  }

  private Run pack(Path design, int size, int inputs, Object... more) {
    return Run.canopy(
        List.of("pack", design, "-o", out(), "--size", size, "--inputs", inputs),
        List.of("--report", folder.resolve("report.json"), "--rollouts", 40_000),
        List.of(more));
  }

  private int field(String name) {
    return Run.field(folder.resolve("report.json"), name);
  }

  /** Packs, and checks the function, every limit and the reported figures. */
  private BlockText checked(Path design, int size, int inputs, Object... more) throws IOException {
    pack(design, size, inputs, more).expect(0);
    Run.canopy("verify", design, out()).expect(0);
    BlockText written = BlockText.read(out());
    int latches = 0;
    for (BlockText.Instance cluster : written.instances()) {
      List<List<String>> own = written.latchesOf(cluster);
      latches += own.size();
      assertTrue(cluster.luts().size() <= size && BlockText.clocks(own) <= 1);
      assertEquals(
          own.size(), own.stream().map(latch -> written.driven(latch.get(0))).distinct().count());
      assertTrue(own.stream().noneMatch(latch -> written.isRead(written.driven(latch.get(0)))));
      assertTrue(
          BlockText.inputsBesides(
                  cluster, List.of(more).contains("--latch-feedback") ? own : List.of())
              <= inputs);
    }
    assertEquals(written.latches().size(), latches);
    assertEquals(written.instances().size(), field("clusters"));
    assertEquals(written.delay(1, 0), field("depth"));
    assertEquals(
        written.instances().stream().mapToInt(cluster -> cluster.luts().size()).sum(),
        field("elements"));
    return written;
  }

  @ParameterizedTest
  @CsvSource({"1,4", "2,5", "4,6", "4,10", "10,22"})
  void everyWrittenClusterKeepsEveryLimit(int size, int inputs) throws IOException {
    for (int seed = 0; seed < 6; seed++) {
      Path design = Sequentials.write(folder, 100L * inputs + seed, 120);
      String feedback = seed % 2 == 0 ? "--latch-feedback" : "--quiet";
      checked(design, size, inputs, feedback, "--method", "tvpack");
      assertEquals(0, field("copies"));
      checked(design, size, inputs, feedback);
      assertTrue(field("depth") <= field("leastDepth"));
    }
  }

  private Path mappedMultiplier() {
    Path mapped = folder.resolve("mapped.blif");
    Run.canopy("map", Run.MULTIPLIER, "-o", mapped, "-k", 4, "--rollouts", 0).expect(0);
    return mapped;
  }

  @Test
  void depthIsShallowerThanTvPackAndALimitBuysClusters() throws IOException {
    Path mapped = mappedMultiplier();
    checked(mapped, 4, 10, "--method", "tvpack");
    int clusters = field("clusters");
    int depth = field("depth");
    assertEquals(Run.checked(Run.MULTIPLIER, mapped, 4).luts(), field("luts"));
    assertTrue(4 * clusters < 1.1 * field("elements"));
    checked(mapped, 4, 10);
    assertTrue(field("depth") < depth && field("clusters") <= 1.3 * clusters);
    String first = Files.readString(out());
    checked(mapped, 4, 10);
    assertEquals(first, Files.readString(out()));
    checked(mapped, 4, 10, "--depth", 99);
    assertTrue(field("copies") == 0 && field("clusters") <= clusters);
  }

  @Test
  void yosysJsonComesBackWithItsClusters() throws IOException {
    Path mapped = folder.resolve("mapped.json");
    Path packed = folder.resolve("packed.json");
    Run.canopy(
            "map", Run.ACCUMULATOR, "-o", mapped, "-k", 4, "--rollouts", 0, "--latch-clock", "clk")
        .expect(0);
    pack(mapped, 4, 10, "-o", packed, "--report", folder.resolve("page.html")).expect(0);
    Run.canopy("verify", mapped, packed).expect(0);
    assertEquals(
        field("luts"),
        Files.readString(packed).lines().filter(line -> line.contains("canopy_block")).count());
    assertTrue(Files.readString(folder.resolve("page.html")).contains("utilisation"));
  }

  @Test
  void badRequestsLeaveTheOutputAlone() throws IOException {
    Path mapped = mappedMultiplier();
    Files.writeString(out(), "mine");
    assertTrue(
        pack(mapped, 4, 3)
            .expect(2)
            .err()
            .matches("(?s).*mapped.blif:\\d+: the LUT .* has 4 inputs.*"));
    assertTrue(pack(Run.MULTIPLIER, 4, 10).expect(2).err().contains("map it first"));
    assertTrue(pack(mapped, 4, 10, "--depth", 1).expect(2).err().contains("the least is"));
    assertTrue(pack(mapped, 0, 10).expect(2).err().contains("--size"));
    assertTrue(
        pack(mapped, 4, 10, "--depth", 9, "--method", "tvpack")
            .expect(2)
            .err()
            .contains("needs the method"));
    assertEquals("mine", Files.readString(out()));
  }
}
