package dev.canopy;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.netlist.Circuits;
import dev.canopy.internal.netlist.format.blif.WrittenLuts;
import dev.canopy.internal.netlist.io.Text;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.Tag;

/**
 * Random designs with cells, under random settings. {@code -Dcanopy.soakSeconds=N} goes on with
 * further seeds for that long.
 */
@Tag("long")
class RandomDesignsTest {
  private static final int TRIES = 45;

  @Property(seed = "1", tries = TRIES, shrinking = ShrinkingMode.OFF)
  void noResultIsWrongLoopedOrMiscounted(@ForAll long seed) throws IOException {
    checkFrom(seed, false);
  }

  /** The count of supertiles is a maximum, so the gains of two threads need not add up. */
  @Property(seed = "2", tries = TRIES / 6, shrinking = ShrinkingMode.OFF)
  void twoThreadsMayRaceForSupertiles(@ForAll long seed) throws IOException {
    checkFrom(seed, true);
  }

  private static void checkFrom(long seed, boolean racing) throws IOException {
    long ends =
        System.nanoTime()
            + Long.getLong("canopy.soakSeconds", 0) * 1_000_000_000 / (TRIES + TRIES / 6);
    Path folder = Files.createTempDirectory("canopy");
    long next = seed;
    try {
      do {
        check(new Random(next), racing, folder, "seed " + next);
        next++;
      } while (System.nanoTime() < ends);
    } finally {
      for (String name : List.of("in.blif", "out.blif", "library.yaml", "")) {
        Files.deleteIfExists(folder.resolve(name));
      }
    }
  }

  /** Sizes by their number of inputs; a size that is absent uses the next larger. */
  private record Library(NavigableMap<Integer, Integer> areas, int mostLarge, int ratio) {
    static Library random(Random random) {
      int small = 2 + random.nextInt(2);
      int large = small + 1 + random.nextInt(3);
      return switch (random.nextInt(4)) {
        case 0 ->
            new Library(
                new TreeMap<>(Map.of(small, 1 + random.nextInt(2), large, 2 + random.nextInt(3))),
                -1,
                0);
        case 1 ->
            new Library(
                new TreeMap<>(Map.of(small, 1, large, random.nextInt(2))), random.nextInt(6), 0);
        default ->
            new Library(new TreeMap<>(Map.of(small, 1, large, 1)), -1, 1 + random.nextInt(2));
      };
    }

    String yaml(Random random) {
      return "luts:\n"
          + "- {inputs: "
          + areas.firstKey()
          + ", area: "
          + areas.firstEntry().getValue()
          + "}\n"
          + "- {inputs: "
          + areas.lastKey()
          + ", area: "
          + areas.lastEntry().getValue()
          + ", delay: 1."
          + random.nextInt(6)
          + "}\n"
          + (mostLarge >= 0 ? "mostLarge: " + mostLarge + "\n" : "")
          + (ratio > 0 ? "smallPerLarge: " + ratio + "\n" : "");
    }

    void check(WrittenLuts written, Map<String, Double> figures, String label) {
      long large = written.sizes().filter(size -> size > areas.firstKey()).count();
      assertEquals(
          written.sizes().map(size -> areas.ceilingEntry(size).getValue()).sum(),
          figures.get("area"),
          0,
          label);
      assertTrue(mostLarge < 0 || large <= mostLarge, label);
      if (ratio > 0) {
        assertEquals(
            (double) Math.max(large, (written.luts() + ratio) / (ratio + 1)),
            figures.get("supertiles"),
            0,
            label);
      }
    }
  }

  private static void check(Random random, boolean racing, Path folder, String label)
      throws IOException {
    random.nextLong();
    Library library =
        racing
            ? new Library(new TreeMap<>(Map.of(2, 1, 4, 1)), -1, 1)
            : random.nextInt(5) < 2 ? Library.random(random) : null;
    String blif =
        RandomDesign.blif(
            random, (racing ? 200 : 15) + random.nextInt(random.nextBoolean() ? 60 : 500));
    int k = library != null ? library.areas().lastKey() : 3 + random.nextInt(4);
    Configuration configuration =
        Configuration.defaults()
            .with("seed", random.nextInt())
            .with("threads", racing ? 2 : 1 + random.nextInt(2))
            .with("objective", racing || random.nextBoolean() ? "area" : "depth")
            .with("stop.rollouts", racing ? 100_000 : library != null ? 20_000 : 8000);
    configuration =
        library != null
            ? configuration.with(
                "lutLibrary",
                Files.writeString(folder.resolve("library.yaml"), library.yaml(random)))
            : configuration.with("k", k);
    boolean outside = random.nextInt(3) == 0;
    boolean declared = random.nextBoolean();
    configuration = configuration.with("input.outsidePaths", outside);
    configuration = configuration.with("input.registeredCells", declared ? "MY_*" : "none");
    configuration = configuration.with("logic.levelPrice", random.nextBoolean() ? 1000 : 0.7);

    Result result =
        Mapper.of(configuration)
            .withOutput(folder.resolve("out.blif"))
            .map(Files.writeString(folder.resolve("in.blif"), blif));

    String mapped = Files.readString(folder.resolve("out.blif"));
    assertNotEquals("fault", result.stopReason(), label);
    Circuits.assertEquivalent(Circuits.parse(blif).logic(), Circuits.parse(mapped).logic());
    Set<String> registered = declared ? Set.of("SB_DFF", "MY_REG") : Set.of("SB_DFF");
    assertEquals(
        List.of(),
        RandomDesign.Wiring.of(mapped, registered, outside)
            .newLoops(RandomDesign.Wiring.of(blif, registered, outside)),
        label);
    WrittenLuts written = WrittenLuts.count(Text.read(folder.resolve("out.blif")));
    assertTrue(written.widest() <= k, label);
    assertEquals(
        List.of(written.luts(), written.depth()), List.of(result.luts(), result.depth()), label);
    if (library != null) {
      library.check(written, result.libraryFigures(), label);
    }
  }
}
