package dev.canopy.internal.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.netlist.Environment;
import dev.canopy.internal.netlist.document.Document;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Year;
import java.time.ZoneOffset;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code bench} and {@code tune} on this machine. */
@Tag("alone")
class CampaignIT {
  @TempDir Path folder;

  static Map<Path, String> storedRuns(Path results) throws IOException {
    Map<Path, String> runs = new HashMap<>();
    if (Files.isDirectory(results.resolve("runs"))) {
      try (DirectoryStream<Path> files =
          Files.newDirectoryStream(results.resolve("runs"), "*.json")) {
        for (Path file : files) {
          runs.put(file, Files.readString(file));
        }
      }
    }
    return runs;
  }

  @Test
  void aSuiteChecksEveryContenderGoesOnPastFailuresAndResumes() throws Exception {
    Environment.requireTools("berkeley-abc");
    Files.copy(
        Run.ACCUMULATOR,
        Files.createDirectory(folder.resolve("a [dir]")).resolve("=it's <b>.bench"));
    Files.writeString(
        folder.resolve("a [dir]/suite.yaml"),
        """
        circuits: '*.bench'
        k: 4
        budgets: 5000 rollouts
        seeds: [1, 2]
        baseline: daomap
        contenders:
          - mcts
          - daomap
          - {name: abc, command: [berkeley-abc, -q, 'read {input}; if -K {k}; write_blif {output}']}
          - {name: wide, command: [berkeley-abc, -q, 'read {input}; if -K 6; write_blif {output}']}
          - {name: wrong, command: [sh, -c, 'sed s/XOR/OR/ {input} > x.bench; berkeley-abc -q "read x.bench; if -K 4; write_blif {output}"']}
          - {name: absent, command: [no-such-mapper, '{output}']}
        """);
    Run run = Run.process(folder, Run.LAUNCHER, "bench", "a [dir]/suite.yaml").expect(1);
    assertTrue(run.out().contains("daomap (reimplementation)"));
    assertTrue(
        Stream.of(
                "wide failed: a LUT has 6 inputs",
                "wrong failed: not equivalent",
                "absent failed: cannot start")
            .allMatch(run.err()::contains),
        run.err());
    Path results = folder.resolve("canopy-bench");
    List<String> csv = Files.readAllLines(results.resolve("results.csv"));
    assertEquals(
        4,
        csv.stream()
            .filter(line -> line.startsWith("'=it's <b>,") && line.endsWith(",proved,"))
            .count());
    assertTrue(
        Document.readJson(results.resolve("results.json"))
                .get("contenders")
                .items()
                .get(0)
                .get("lutRatio")
                .real(0, 9)
            < 1);
    String page = Files.readString(results.resolve("report.html"));
    assertTrue(
        page.contains("&lt;b&gt;")
            && page.contains("<svg")
            && !page.contains("<b>")
            && !page.contains("http"));
    assertTrue(
        Run.process(folder, Run.LAUNCHER, "bench", "a [dir]/suite.yaml")
            .expect(1)
            .err()
            .startsWith("3 of 7 runs to do"));
  }

  @Test
  void blocksAreCountedFromTheirFilesAndPlainLutsArePacked() throws Exception {
    Files.copy(Run.ACCUMULATOR, folder.resolve("a.bench"));
    Files.copy(
        Environment.root().resolve("configs/blocks/cascade4.yaml"), folder.resolve("my.yaml"));
    Run.canopy(
            "map",
            Run.ACCUMULATOR,
            "-o",
            folder.resolve("plain.blif"),
            "-k",
            4,
            "--algorithm",
            "flowmap")
        .expect(0);
    Files.writeString(
        folder.resolve("suite.yaml"),
        """
        circuits: a.bench
        block: my.yaml
        keepNetlists: true
        contenders: [flowmap, {name: flat, command: [cp, '%s', '{output}']}]
        """
            .formatted(folder.resolve("plain.blif")));
    Run.process(folder, Run.LAUNCHER, "bench", "suite.yaml").expect(0);
    Path results = folder.resolve("canopy-bench");
    List<Document> runs = Document.readJson(results.resolve("results.json")).get("runs").items();
    BlockText written = BlockText.read(results.resolve(runs.get(0).get("netlist").text()));
    assertEquals(written.instances().size(), runs.get(0).get("figures").get("blocks").real(0, 1e6));
    assertEquals(written.delay(68, 9) / 10.0, runs.get(0).get("figures").get("delay").real(0, 1e6));
    double unlinked = 6.8 * runs.get(1).get("depth").integer(0, 100);
    assertTrue(runs.get(1).get("figures").get("delay").real(0, 1e6) < unlinked - 1);
  }

  @Test
  void resultsStandBesideTheRecordsAndTheirNetlistsAreKept() throws Exception {
    Path circuit =
        Files.writeString(
            folder.resolve("a.bench"),
            "INPUT(a)\nINPUT(b)\nINPUT(c)\nOUTPUT(n)\nOUTPUT(y)\nn = NOT(a)\ny = AND(a, b, c)\n");
    String suite =
        "circuits: a.bench\nk: 2\ncontenders: [{name: ../x, algorithm: greedy, objective: area}]\n";
    Files.writeString(folder.resolve("suite.yaml"), suite);
    Run.process(folder, Run.LAUNCHER, "bench", "suite.yaml").expect(0);
    Files.writeString(
        folder.resolve("suite.yaml"),
        suite + "keepNetlists: true\nrecords: {a: {size: [2, 3], depth: [4, 1]}}\n");
    Run run = Run.process(folder, Run.LAUNCHER, "bench", "suite.yaml").expect(0);
    assertTrue(run.err().startsWith("1 of 1 runs to do"), run.err());
    String tables = run.out().replaceAll(" +", " ");
    assertTrue(tables.contains("a 2 / 3 * 2 / 2\nover the record 1.000"), tables);
    assertTrue(tables.contains("a 4 / 1 2 / 2\nover the record 2.000"), tables);
    Path results = folder.resolve("canopy-bench");
    Document json = Document.readJson(results.resolve("results.json"));
    Document stored = json.get("runs").items().get(0);
    assertEquals(
        "area", json.get("contenders").items().get(0).get("settings").get("objective").text());
    assertEquals(
        List.of("size"), stored.get("beatsRecords").items().stream().map(Document::text).toList());
    assertEquals("netlists/a-_x-1.blif", stored.get("netlist").text());
    assertEquals(3, Run.checked(circuit, results.resolve(stored.get("netlist").text()), 2).luts());
    assertTrue(Run.process(folder, Run.LAUNCHER, "bench", "suite.yaml").err().startsWith("0 of 1"));

    Environment.requireTools("python3", "berkeley-abc");
    assertTrue(
        Run.process(folder, Run.LAUNCHER, "bench", "suite.yaml", "--records")
            .expect(0)
            .out()
            .contains("Records beaten: 1"));
    String best =
        results.resolve("best_results/size/a_size_" + Year.now(ZoneOffset.UTC)).toString();
    Run.process(folder, "python3", best + ".proof/check.py", circuit, best + ".blif").expect(0);
    Run.canopy("map", circuit, "-o", folder.resolve("again.blif"), "--config", best + ".yaml")
        .expect(0);
    assertEquals(3, Run.checked(circuit, folder.resolve("again.blif"), 2).luts());
    assertTrue(
        Files.readString(results.resolve("best_results/README.md"))
            .matches("(?s).*blif +2 / 2 +2 / 3 .*"));
    assertFalse(Files.exists(results.resolve("best_results/depth")));

    Files.writeString(folder.resolve("suite.yaml"), suite + "records: {a: {size: 2}}\n");
    assertTrue(
        Run.process(folder, Run.LAUNCHER, "bench", "suite.yaml")
            .expect(2)
            .err()
            .contains("suite.yaml:4: a record is"));
  }

  @Test
  void anotherBuildsResultsAreUsedOnlyWhenAskedFor() throws Exception {
    Files.copy(Run.ACCUMULATOR, folder.resolve("a.bench"));
    Files.writeString(folder.resolve("suite.yaml"), "circuits: a.bench\ncontenders: [greedy]\n");
    Run.process(folder, Run.LAUNCHER, "bench", "suite.yaml").expect(0);
    Path results = folder.resolve("canopy-bench");
    Path own = storedRuns(results).keySet().iterator().next();
    Path sample = Environment.root().resolve("bench/src/test/resources/format-1/result.json");
    Path old =
        Files.copy(
            sample, own.resolveSibling(own.getFileName().toString().replaceFirst("\\.\\w+", "")));
    String build = Document.readJson(own).get("build").text();
    Files.delete(own);
    Supplier<Document> run =
        () -> Document.readJson(results.resolve("results.json")).get("runs").items().get(0);

    Run.process(folder, Run.LAUNCHER, "bench", "suite.yaml", "--reuse-other-builds").expect(0);
    assertEquals("unknown", run.get().get("build").text());
    assertEquals(Document.readJson(sample).get("luts").text(), run.get().get("luts").text());
    Run.process(folder, Run.LAUNCHER, "bench", "suite.yaml").expect(0);
    assertEquals(build, run.get().get("build").text());
    assertEquals(Set.of(own, old), storedRuns(results).keySet());
  }

  @Test
  void aSolverThatCannotLoadGetsOneMessage() throws Exception {
    Run run =
        Run.process(
                folder,
                "env",
                "CANOPY_JAVA_OPTS=-Djava.io.tmpdir=/dev/null/none",
                Run.LAUNCHER,
                "map",
                Run.ACCUMULATOR,
                "-o",
                "out.blif",
                "-k",
                4,
                "--algorithm",
                "exact",
                "--rollouts",
                100,
                "-q")
            .expect(2);
    assertTrue(run.err().contains("native library") && run.err().lines().count() == 1, run.err());
  }

  @Test
  void anInterruptedTuningRepeatsNothingAndLeavesABadStart() throws Exception {
    Path space = Environment.root().resolve("configs/tuning/examples.yaml");
    Path results = folder.resolve("canopy-tune");
    Run.Started first = Run.start(folder, Run.LAUNCHER, "tune", space);
    first.awaitThat(() -> storedRuns(results).size() >= 4);
    assertTrue(
        first.signal("INT").expect(130).err().lines().findFirst().orElseThrow().contains("about "));
    Map<Path, String> before = storedRuns(results);
    Run second = Run.process(folder, Run.LAUNCHER, "tune", space).expect(0);
    Map<Path, String> after = storedRuns(results);
    assertTrue(after.entrySet().containsAll(before.entrySet()));
    assertEquals(
        after.size() - before.size(),
        second.err().lines().filter(line -> line.startsWith("[")).count());

    Path held = Environment.root().resolve("examples/accumulator.bench");
    List<Object> map =
        List.of(
            "map",
            held,
            "-o",
            folder.resolve("out.blif"),
            "--rollouts",
            20_000,
            "--threads",
            1,
            "--config",
            results.resolve("best.yaml"));
    Run.canopy(map).expect(0);
    int tuned = Run.checked(held, folder.resolve("out.blif"), 6).luts();
    Run.canopy(map, "--set", "cuts.limit=1", "--set", "search.reach=0").expect(0);
    assertTrue(tuned < Run.checked(held, folder.resolve("out.blif"), 6).luts());
    assertTrue(
        Stream.of("Validation", "95% interval", "parameter&#x27;s effect")
            .allMatch(Files.readString(results.resolve("report.html"))::contains));
  }

  @Test
  void onlyTheExactAlgorithmLoadsTheSolver() throws Exception {
    for (String algorithm : List.of("mcts", "exact")) {
      Run.process(
              folder,
              "env",
              "CANOPY_JAVA_OPTS=-Xlog:class+load:file=" + algorithm + ".log",
              Run.LAUNCHER,
              "map",
              Run.ACCUMULATOR,
              "-o",
              "out.blif",
              "-k",
              4,
              "--algorithm",
              algorithm,
              "--time",
              "6s")
          .expect(0);
      Run.checked(Run.ACCUMULATOR, folder.resolve("out.blif"), 4);
      assertEquals(
          algorithm.equals("exact"),
          Files.readString(folder.resolve(algorithm + ".log"))
              .contains("com.google.ortools.Loader"));
    }
  }
}
