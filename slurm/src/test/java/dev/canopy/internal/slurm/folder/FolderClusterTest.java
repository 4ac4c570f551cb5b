package dev.canopy.internal.slurm.folder;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.netlist.io.ByteWriter;
import dev.canopy.internal.report.Build;
import dev.canopy.internal.restructure.remote.Account;
import dev.canopy.internal.restructure.remote.Cluster;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Each side of the folder, with the test playing the other by hand. */
@Timeout(60)
class FolderClusterTest {
  private static final Briefing BRIEFING = new Briefing(1, 1.5, "");

  @TempDir Path scratch;

  private final List<String> warnings = new CopyOnWriteArrayList<>();
  private RunFolder folder;
  private FolderCluster cluster;
  private Roster roster;
  private long pulses;

  @BeforeEach
  void start() {
    folder = RunFolder.create(scratch, Optional.of(scratch.resolve("out.blif")));
    cluster =
        new FolderCluster(
            folder,
            1,
            BRIEFING,
            new Launcher() {
              @Override
              public void start(RunFolder any, Roster own) {
                roster = own;
              }

              @Override
              public void stop() {}

              @Override
              public void await() {}
            });
    cluster.start(warnings::add);
  }

  @AfterEach
  void closeAndLeaveNothing() {
    cluster.close();
    assertFalse(Files.exists(folder.root()));
  }

  private static void await(Callable<Boolean> condition) throws Exception {
    while (!condition.call()) {
      Thread.sleep(5);
    }
  }

  private boolean beat(String worker, String build) throws IOException {
    Files.createDirectories(folder.desk(worker));
    new Message(build, folder.name(), pulses++, new byte[0]).overwrite(folder.pulse(worker));
    return true;
  }

  private CompletableFuture<Optional<Cluster.Delivery>> call() throws Exception {
    await(() -> beat("a", Build.id()) && cluster.isUp(0));
    CompletableFuture<Optional<Cluster.Delivery>> call =
        CompletableFuture.supplyAsync(() -> cluster.call(0, new byte[] {1}, () -> false));
    await(() -> !RunFolder.numbers(folder.desk("a")).isEmpty());
    return call;
  }

  private Message answer(String run, long number) {
    ByteWriter body = new ByteWriter();
    ByteWriter answer = new ByteWriter();
    answer.number(7);
    body.bytes(answer.toBytes());
    body.real(0);
    return new Message(Build.id(), run, number, body.toBytes());
  }

  private Account.Worker worker() {
    return cluster.account().statement().workers().get(0);
  }

  @Test
  void onlyAWholeAnswerToThisJobOfThisRunIsDelivered() throws Exception {
    CompletableFuture<Optional<Cluster.Delivery>> call = call();
    answer(folder.name(), 1).post(folder.answer(1));
    assertEquals(7, call.get().orElseThrow().answer().number());
    call = call();
    answer(folder.name(), 1).post(folder.answer(2));
    assertEquals(Optional.empty(), call.get());
    call = call();
    answer("another run", 3).post(folder.answer(3));
    assertEquals(Optional.empty(), call.get());
    call = call();
    Path draft = scratch.resolve("draft");
    answer(folder.name(), 4).overwrite(draft);
    Files.move(Files.write(draft, Arrays.copyOf(Files.readAllBytes(draft), 20)), folder.answer(4));
    assertEquals(Optional.empty(), call.get());
    assertEquals(3, worker().refused());
    assertEquals(List.of("worker a: an answer is stale; it is left out"), warnings);
  }

  @Test
  void everyChangedByteDamagesAMessage() throws IOException {
    Path file = scratch.resolve("message");
    answer("run", 1).overwrite(file);
    byte[] whole = Files.readAllBytes(file);
    for (int at = 0; at < whole.length; at++) {
      byte[] bytes = whole.clone();
      bytes[at] ^= 4;
      assertEquals(Optional.empty(), Message.read(Files.write(file, bytes)));
    }
    assertEquals(1, Message.read(Files.write(file, whole)).orElseThrow().number);
  }

  @Test
  void aSilentWorkerLosesItsJobAndItsCoreToALateOne() throws Exception {
    assertEquals(Optional.empty(), call().get());
    await(() -> !cluster.isUp(0));
    assertEquals(List.of("a"), roster.takeDismissed());
    assertEquals(1, worker().lost());
    await(() -> beat("b", Build.id()) && cluster.isUp(0));
    assertEquals(Optional.of("b"), roster.at(0));
  }

  @Test
  void anJobThatALivingWorkerNeverNamesIsGivenUp() throws Exception {
    CompletableFuture<Optional<Cluster.Delivery>> call = call();
    await(() -> beat("a", Build.id()) && call.isDone());
    assertEquals(Optional.empty(), call.get());
    assertTrue(cluster.isUp(0));
    assertEquals(List.of(), RunFolder.numbers(folder.desk("a")));
  }

  @Test
  void aWorkerOfAnotherBuildIsRefusedByBothSides() throws Exception {
    BadInput refusal = assertThrows(BadInput.class, new FolderWorker(folder, "a", "older")::run);
    assertTrue(refusal.getMessage().contains("'older'"));
    await(() -> !warnings.isEmpty());
    assertTrue(warnings.get(0).contains("another build"), warnings.get(0));
    assertEquals(0, cluster.coresUp());
    assertEquals(Roster.Standing.FOREIGN, roster.ended("a"));
  }

  @Test
  void aWorkerReturnsADamagedJobAndEndsWhenTheDriverFallsSilent() throws Exception {
    RunFolder other = RunFolder.create(scratch, Optional.empty());
    new Message(Build.id(), other.name(), 0, BRIEFING.toBytes()).overwrite(other.pulse());
    FutureTask<Boolean> worker =
        new FutureTask<>(
            () -> {
              new FolderWorker(other, "a", Build.id()).run();
              return true;
            });
    new Thread(worker).start();
    await(() -> Files.exists(other.pulse("a")));
    Files.writeString(other.job("a", 1), "no message");
    assertTrue(worker.get());
    assertEquals(0, Message.read(other.answer(1)).orElseThrow().body.length);
  }

  @Test
  void onlyRunsWithTheSameOutputArePredecessors() throws IOException {
    RunFolder.create(scratch, Optional.of(scratch.resolve("other.blif")));
    RunFolder.create(scratch, Optional.empty());
    assertEquals(
        List.of(folder),
        RunFolder.create(scratch, Optional.of(scratch.resolve("./out.blif"))).predecessors());
  }
}
