package dev.canopy.internal.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code bench} on the {@link TestCluster}. */
@Tag("alone")
class SlurmIT {
  @TempDir Path scratch;

  private Path folder;

  @BeforeEach
  void prepare() throws IOException {
    folder = TestCluster.folder(scratch);
    Files.copy(Run.MULTIPLIER, folder.resolve("my 'circuit'.aag"));
  }

  private List<Object> bench(String seeds, int rollouts, int retries, String out)
      throws IOException {
    Files.writeString(
        folder.resolve("suite.yaml"),
        "circuits: '*.aag'\nthreads: 1\nseeds: "
            + seeds
            + "\nbudgets: "
            + rollouts
            + " rollouts\ncontenders: [mcts]\n"
            + "slurm: {partition: test, cores: 1, memory: 1G, time: 5m, poll: 300ms, retries: "
            + retries
            + "}\n");
    return List.of(
        Run.LAUNCHER,
        "bench",
        "suite.yaml",
        "--out",
        out,
        "--executor",
        out.equals("local") ? "local" : "slurm");
  }

  private List<String> queue(String states) throws Exception {
    return TestCluster.queue(scratch, states);
  }

  private List<String> results(String out) throws IOException {
    return Files.readAllLines(folder.resolve(out + "/results.csv")).stream()
        .map(line -> line.replaceFirst(",[\\d.]+,proved", ",proved"))
        .toList();
  }

  private long submitted(String out) throws IOException {
    try (Stream<Path> files = Files.list(folder.resolve(out + "/slurm"))) {
      long tasks = 0;
      for (Path list : files.filter(file -> file.toString().endsWith(".tasks")).toList()) {
        tasks += Files.readAllLines(list).size();
      }
      return tasks;
    }
  }

  /** Four tasks need two arrays, since the test cluster allows three in one. */
  @Test
  void resultsMatchLocalOnesThroughACancelledTaskAndADeadSubmitter() throws Exception {
    List<Object> command = bench("[1, 2, 3, 4]", 60_000, 2, "cluster");
    Run.Started first = Run.start(folder, command);
    first.awaitThat(() -> queue("PENDING,RUNNING").size() == 4);
    first.signal("KILL");
    Run.Started second = Run.start(folder, command);
    second.awaitThat(() -> !queue("RUNNING").isEmpty());
    Run.process(scratch, "scancel", queue("RUNNING").get(0)).expect(0);
    second.finish().expect(0);
    assertEquals(5, submitted("cluster"));
    Run.process(folder, bench("[1, 2, 3, 4]", 60_000, 2, "local")).expect(0);
    assertEquals(results("local"), results("cluster"));
  }

  @Test
  void anInterruptCancelsOnlyOurJobs() throws Exception {
    String other =
        Run.process(
                scratch, "sbatch", "--parsable", "--hold", "--job-name=canopy-other", "--wrap=true")
            .expect(0)
            .out()
            .strip();
    try {
      Run.Started run = Run.start(folder, bench("[1, 2]", 1_000_000_000, 2, "cluster"));
      run.awaitThat(() -> !queue("RUNNING").isEmpty());
      run.signal("INT").expect(130);
      assertEquals(List.of(other), queue("PENDING,RUNNING"));
      assertTrue(CampaignIT.storedRuns(folder.resolve("cluster")).isEmpty());
    } finally {
      Run.process(scratch, "scancel", other);
    }
  }

  @Test
  void aTaskThatKeepsDyingFailsAfterItsRetries() throws Exception {
    Run.Started run = Run.start(folder, bench("[1]", 1_000_000_000, 1, "cluster"));
    for (int kill = 0; kill < 2; kill++) {
      String state = kill == 0 ? "PENDING,RUNNING" : "RUNNING";
      run.awaitThat(() -> !queue(state).isEmpty());
      Run.process(scratch, "scancel", queue("PENDING,RUNNING").get(0)).expect(0);
    }
    assertTrue(
        run.finish()
            .expect(1)
            .err()
            .contains("ended 2 time(s) without a result, last as CANCELLED"));
  }

  /** The queue holds one task at a time, and the first array that it takes seems to time out. */
  @Test
  void tasksWaitForRoomAndNoneRunsTwiceWhateverTheEnvironmentSays() throws Exception {
    List<String> cramped =
        TestCluster.wrap(
            scratch,
            "sbatch",
            """
            case "$*" in *--array=0-0*) full=$(squeue --noheader) ;; *) full=yes ;; esac
            if [ -n "$full" ]; then echo "sbatch: error: QOSMaxSubmitJobPerUserLimit"; exit 1; fi
            if mkdir "$0.once" 2>/dev/null; then
              "$real" "$@" >/dev/null
              echo "sbatch: error: Socket timed out on send/recv operation"; exit 1
            fi
            exec "$real" "$@"
            """);
    Run.process(
            folder,
            cramped,
            "SBATCH_CLUSTERS=elsewhere",
            "SBATCH_EXPORT=NONE",
            bench("[1, 2, 3]", 0, 0, "cluster"))
        .expect(0);
    assertEquals(3, submitted("cluster"));
    assertEquals(3, CampaignIT.storedRuns(folder.resolve("cluster")).size());
  }

  /** The test cluster enforces no memory, so squeue is made to tell of it. */
  @Test
  void aTaskThatALimitEndedIsNotTriedAgainAndItsLogSaysWhy() throws Exception {
    List<String> strict =
        TestCluster.wrap(scratch, "squeue", "\"$real\" \"$@\" | sed s/^CANCELLED/OUT_OF_MEMORY/");
    Run.Started run =
        Run.start(
            folder, strict, "SLURM_MEM_PER_NODE=4000", bench("[1]", 1_000_000_000, 2, "cluster"));
    run.awaitThat(
        () ->
            ProcessHandle.allProcesses()
                .anyMatch(
                    process ->
                        process
                            .info()
                            .commandLine()
                            .orElse("")
                            .matches(".* -Xmx768m .* map input.aag .*")));
    Run.process(scratch, "scancel", queue("RUNNING").get(0)).expect(0);
    String said = run.finish().expect(1).err();
    Matcher log = Pattern.compile("as OUT_OF_MEMORY; raise slurm.memory; see (.*)").matcher(said);
    assertTrue(log.find(), said);
    assertTrue(Files.readString(Path.of(log.group(1))).contains("CANCELLED AT"));
    assertEquals(1, submitted("cluster"));
  }
}
