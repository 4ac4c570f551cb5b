package dev.canopy.internal.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.netlist.document.Document;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code map --executor slurm} on the {@link TestCluster}. */
@Tag("alone")
class ClusterIT {
  @TempDir Path scratch;

  private Path folder;
  private final List<Run.Started> started = new ArrayList<>();

  @BeforeEach
  void prepare() throws IOException {
    folder = TestCluster.folder(scratch);
  }

  @AfterEach
  void endDrivers() {
    started.forEach(run -> run.process().destroy());
  }

  private Run.Started map(List<String> before, Object... more) throws IOException {
    Run.Started run =
        Run.start(
            folder,
            before,
            Run.LAUNCHER,
            "map",
            Run.MULTIPLIER,
            "-o",
            "out.blif",
            "-k",
            4,
            "--threads",
            1,
            "--time",
            "2m",
            "--executor",
            "slurm",
            "--report",
            "run.json",
            "--report",
            "run.html",
            "--checkpoint",
            "run.checkpoint",
            "--resume",
            Stream.of("tasks=2", "memory=1G", "poll=300ms", "patience=5s")
                .map(key -> "--set=slurm." + key)
                .toList(),
            "--set=logic.structuralShare=0",
            List.of(more));
    started.add(run);
    return run;
  }

  private List<String> queue(String states) throws Exception {
    return TestCluster.queue(scratch, states);
  }

  private List<Path> runFolders() throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files.filter(Files::isDirectory).toList();
    }
  }

  /** The jobs or the answers in a folder of the one run. */
  private List<Path> letters(String place) throws IOException {
    return runFolders().stream()
        .flatMap(
            run ->
                Stream.ofNullable(
                    run.resolve(place).toFile().listFiles((any, name) -> name.matches("\\d+"))))
        .flatMap(Stream::of)
        .map(File::toPath)
        .toList();
  }

  /** Waits until two workers, of which none is among {@code gone}, have each had a job. */
  private List<String> awaitWork(Run.Started run, List<String> gone) throws Exception {
    Set<String> busy = new LinkedHashSet<>();
    run.awaitThat(
        () -> {
          for (String worker : queue("RUNNING")) {
            if (!gone.contains(worker) && !letters("workers/" + worker).isEmpty()) {
              busy.add(worker);
            }
          }
          return busy.size() >= 2;
        });
    return List.copyOf(busy);
  }

  private void send(String signal, long pid) throws Exception {
    Run.process(scratch, "sh", "-c", "kill -" + signal + " " + pid).expect(0);
  }

  private long pidOf(String worker) {
    return ProcessHandle.allProcesses()
        .filter(
            process ->
                process
                    .info()
                    .arguments()
                    .map(List::of)
                    .filter(words -> words.containsAll(List.of("worker", worker)))
                    .isPresent())
        .findFirst()
        .orElseThrow()
        .pid();
  }

  /** The driver is held, so that an answer lies in the folder for long enough. */
  private void damageAnAnswer(Run.Started run) throws Exception {
    run.awaitThat(
        () -> {
          send("STOP", run.process().pid());
          Thread.sleep(500);
          for (Path answer : letters("answers")) {
            byte[] bytes = Files.readAllBytes(answer);
            bytes[bytes.length / 2] ^= 1;
            Files.write(answer, bytes);
          }
          send("CONT", run.process().pid());
          Thread.sleep(300);
          return Files.readString(run.err()).contains("an answer is damaged");
        });
  }

  private Document checkedReport() throws Exception {
    assertEquals(
        Run.checked(Run.MULTIPLIER, folder.resolve("out.blif"), 4).luts(),
        Run.field(folder.resolve("run.json"), "luts"));
    assertEquals(List.of(), queue("PENDING,RUNNING"));
    assertEquals(List.of(), runFolders());
    return Document.readJson(folder.resolve("run.json"));
  }

  @Test
  void aKilledWorkerAHangingOneAndADamagedAnswerCostOnlyTheirOwnWork() throws Exception {
    Run.Started run = map(List.of());
    List<String> first = awaitWork(run, List.of());
    damageAnAnswer(run);
    send("KILL", pidOf(first.get(0)));
    send("STOP", pidOf(first.get(1)));
    awaitWork(run, first);
    Run ended = run.signal("INT").expect(130);
    assertTrue(ended.err().contains("worker " + first.get(0) + " ended as FAILED"), ended.err());
    assertTrue(ended.err().contains("worker " + first.get(1) + " has been silent"), ended.err());
    assertTrue(ended.err().contains("/2 workers saved"), ended.err());
    List<Document> workers = checkedReport().get("cluster").get("workers").items();
    assertEquals(4, workers.size());
    assertTrue(workers.stream().anyMatch(worker -> worker.get("refused").integer(0, 99) > 0));
    assertTrue(Files.readString(folder.resolve("run.html")).contains("<td>" + first.get(0)));
    assertTrue(
        Run.canopy("verify", Run.MULTIPLIER, folder.resolve("out.blif"))
            .expect(0)
            .out()
            .startsWith("equivalent"));
  }

  @Test
  void workersOfAKilledDriverEndByThemselvesAndTheRunResumes() throws Exception {
    Run.Started killed = map(List.of());
    List<String> first = awaitWork(killed, List.of());
    killed.signal("KILL");
    for (int i = 0; !queue("COMPLETED").containsAll(first); i++) {
      assertTrue(i < 600, "the workers go on");
      Thread.sleep(100);
    }
    int saved = Run.checked(Run.MULTIPLIER, folder.resolve("out.blif"), 4).luts();
    Run.Started resumed = map(List.of());
    awaitWork(resumed, first);
    resumed.signal("INT").expect(130);
    assertTrue(checkedReport().get("startLuts").integer(0, 9999) <= saved);
  }

  @Test
  void theDriverSearchesAloneWhileNoWorkerStarts() throws Exception {
    List<String> held = TestCluster.wrap(scratch, "sbatch", "exec \"$real\" --hold \"$@\"");
    Run run = map(held, "--time", "none", "--rollouts", 150_000).finish().expect(0);
    assertTrue(run.err().contains("no worker had started"), run.err());
    Document report = checkedReport();
    assertTrue(
        report.get("gains").items().stream()
            .anyMatch(
                gain ->
                    gain.get("stage").text().equals("regions")
                        && gain.get("gain").real(-1e9, 1e9) > 0));
  }

  @Test
  void whatSlurmOrTheSettingsRefuseEndsTheRunBeforeItWrites() throws Exception {
    Files.writeString(folder.resolve("out.blif"), "earlier");
    assertTrue(
        map(List.of(), "--set=slurm.partition=absent")
            .finish()
            .expect(1)
            .err()
            .contains("invalid partition"));
    assertTrue(
        map(List.of(), "--no-restructure")
            .finish()
            .expect(2)
            .err()
            .contains("needs restructuring"));
    assertEquals("earlier", Files.readString(folder.resolve("out.blif")));
    assertEquals(List.of(), runFolders());
  }

  @Test
  void closeRoutesInJobsOfTheirOwn() throws Exception {
    Board board = new Board(folder, Toolchain.CURRENT, "ice40", Board.NEAR);
    board
        .tools
        .run(
            folder,
            "canopy",
            "close",
            "--effort",
            40,
            "--executor",
            "slurm",
            "--",
            board.wrapped("echo \"${SLURM_JOB_ID:-here}\" >>jobs"))
        .expect(0);
    board.assertClosed();
    List<String> jobs = Files.readAllLines(folder.resolve("jobs"));
    assertTrue(
        jobs.size() > 2 && jobs.lastIndexOf("here") == 0 && Set.copyOf(jobs).size() == jobs.size(),
        jobs.toString());
    board.assertNothingIsLeft();
    assertEquals(List.of(), TestCluster.queue(scratch, "PENDING,RUNNING"));
  }
}
