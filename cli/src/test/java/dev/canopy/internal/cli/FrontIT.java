package dev.canopy.internal.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.netlist.Environment;
import dev.canopy.internal.netlist.document.Document;
import dev.canopy.internal.netlist.format.blif.WrittenLuts;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FrontIT {
  @TempDir Path folder;

  private Run map(String front, Object... more) {
    return Run.canopy(
        List.of("map", Run.ACCUMULATOR, "-o", folder.resolve("out.blif"), "--threads", 1),
        List.of("--front", folder.resolve(front), "--report", folder.resolve("report.json")),
        List.of(more));
  }

  private List<Document> points() {
    return Document.readJson(folder.resolve("report.json")).get("front").items();
  }

  private Set<Path> files(String front) throws IOException {
    try (Stream<Path> files = Files.list(folder.resolve(front))) {
      return files.collect(Collectors.toSet());
    }
  }

  @Test
  void everyPointIsRightAndNoneBeatsAnother() throws IOException {
    Path page = folder.resolve("front/report.html");
    Run run = map("front", "-k", 4, "--rollouts", 150_000, "--report", page).expect(0);
    assertTrue(points().size() >= 3, run.out());
    assertTrue(Run.field(folder.resolve("report.json"), "rollouts") <= 150_000);
    List<Path> listed = new ArrayList<>(List.of(page));
    WrittenLuts before = null;
    for (Document point : points()) {
      Path file = Path.of(point.get("file").text());
      WrittenLuts cost = Run.checked(Run.ACCUMULATOR, file, 4);
      assertEquals(String.valueOf(cost.luts()), point.get("luts").text());
      assertEquals(folder.resolve("front/depth-" + cost.depth() + ".blif"), file);
      assertTrue(before == null || (cost.luts() < before.luts() && cost.depth() > before.depth()));
      assertTrue(run.out().contains(file.toString()));
      assertTrue(Files.readString(page).contains(file.toString()));
      listed.add(file);
      before = cost;
    }
    assertEquals(Set.copyOf(listed), files("front"));
  }

  @Test
  void theResultIsThePointThatMeetsTheLimitAndTheRunRepeats() throws IOException {
    map("first", "-k", 4, "--rollouts", 40_000, "--objective", "area").expect(0);
    Document smallest = points().get(points().size() - 1);
    assertEquals(
        smallest.get("luts").integer(0, 9999),
        Run.checked(Run.ACCUMULATOR, folder.resolve("out.blif"), 4).luts());
    map("second", "-k", 4, "--rollouts", 40_000, "--objective", "area").expect(0);
    assertEquals(files("first").size(), files("second").size());
    for (Path file : files("first")) {
      assertEquals(-1, Files.mismatch(file, folder.resolve("second").resolve(file.getFileName())));
    }
    int limit = points().get(1).get("depth").integer(0, 99);
    map("third", "-k", 4, "--rollouts", 40_000, "--depth", limit).expect(0);
    WrittenLuts result = Run.checked(Run.ACCUMULATOR, folder.resolve("out.blif"), 4);
    Path twin = folder.resolve("third/depth-" + result.depth() + ".blif");
    assertTrue(result.depth() <= limit);
    assertEquals(Run.checked(Run.ACCUMULATOR, twin, 4).luts(), result.luts());
  }

  @Test
  void underALibraryThePointsGoByDelay() {
    Path library = Environment.root().resolve("configs/libraries/sizes.lut");
    map("front", "--lut-library", library, "--rollouts", 40_000).expect(0);
    assertTrue(points().size() >= 2);
    double area = Double.POSITIVE_INFINITY;
    for (Document point : points()) {
      Path file = folder.resolve("front/delay-" + point.get("delay").text() + ".blif");
      assertEquals(
          Run.checked(Run.ACCUMULATOR, file, 6)
              .sizes()
              .map(size -> size < 5 ? 1 : 2 * size - 8)
              .sum(),
          point.get("area").real(0, 9999));
      assertTrue(point.get("area").real(0, 9999) < area);
      area = point.get("area").real(0, 9999);
    }
  }

  @Test
  void nothingIsOverwrittenAndClashesAreRefused() throws IOException {
    Path earlier = Files.createDirectory(folder.resolve("old")).resolve("depth-3.blif");
    Files.writeString(earlier, "mine");
    assertTrue(map("old").expect(2).err().contains("depth-3.blif: the front could overwrite it"));
    assertEquals("mine", Files.readString(earlier));
    Map.<String, List<Object>>of(
            "could overwrite", List.of("--checkpoint", folder.resolve("new/depth-4.blif")),
            "needs restructuring", List.of("--no-restructure"),
            "needs an effort, a time", List.of("--time", "none"),
            "stop.target", List.of("--set", "stop.target=9"),
            "--resume", List.of("--checkpoint", folder.resolve("saved"), "--resume"))
        .forEach(
            (cause, flags) ->
                assertTrue(map("new", flags.toArray()).expect(2).err().contains(cause), cause));
    assertFalse(Files.exists(folder.resolve("out.blif")));
  }
}
