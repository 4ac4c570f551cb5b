package dev.canopy.internal.schedule;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.PlanKeys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.logic.rewrite.Structures;
import dev.canopy.internal.netlist.Circuits;
import dev.canopy.internal.netlist.GateGraph;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.netlist.io.ByteReader;
import dev.canopy.internal.restructure.remote.Account;
import dev.canopy.internal.restructure.remote.Answer;
import dev.canopy.internal.restructure.remote.Cluster;
import dev.canopy.internal.restructure.remote.Job;
import dev.canopy.internal.restructure.tools.Workbench;
import dev.canopy.internal.run.Hooks;
import dev.canopy.internal.run.Outcome;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;

class ClusterTest {
  /** Cores that work on the calling thread. What the first one makes is tampered with. */
  private record Cores(int coresUp, UnaryOperator<LutNetwork> tampering, Account account)
      implements Cluster {
    @Override
    public void start(Consumer<String> warnings) {}

    @Override
    public void stop() {}

    @Override
    public int cores() {
      return 2;
    }

    @Override
    public boolean isUp(int core) {
      return core < coresUp;
    }

    @Override
    public Optional<Delivery> call(int core, byte[] bytes, BooleanSupplier abandon) {
      Job job = Job.read(bytes, new Structures(), Optional.empty());
      byte[] answer = job.run(0, abandon);
      if (core == 0) {
        Answer honest = Answer.read(new ByteReader(answer), job.logic());
        answer =
            new Answer(
                    tampering.apply(honest.logic()),
                    honest.trail(),
                    honest.rollouts(),
                    honest.seconds())
                .toBytes(job.logic());
      }
      return Optional.of(new Delivery("core " + core, new ByteReader(answer), 0));
    }

    @Override
    public void refuse(String worker, String cause) {
      account.refused(worker);
    }
  }

  private static final Settings SETTINGS =
      Runs.AREA
          .with(Keys.ROLLOUTS, 30_000)
          .with(Keys.THREADS, 1)
          .with(Keys.STRUCTURAL_SHARE, 0)
          .with(PlanKeys.REACH, 0.1);

  /** Returns the LUTs that tactics saved. */
  private static double search(Cluster cluster) {
    Outcome outcome =
        Runs.map(
            Runs.gates(Circuits.multiplier(7), 20), SETTINGS, Hooks.none().withCluster(cluster));
    assertTrue(outcome.start().luts() > Workbench.SMALLEST_SHARED);
    return Runs.gains(outcome).values().stream().mapToDouble(gain -> gain).sum();
  }

  @Test
  void whileCoresAreUpAllTheGainIsTheirs() {
    Account account = new Account(2);
    double saved = search(new Cores(2, UnaryOperator.identity(), account));
    assertTrue(saved > 0);
    assertEquals(saved, account.statement().gain());
    assertTrue(account.statement().workers().stream().allMatch(worker -> worker.refused() == 0));
  }

  @Test
  void withoutWorkersTheDriverSearches() {
    Account account = new Account(2);
    assertTrue(search(new Cores(0, UnaryOperator.identity(), account)) > 0);
    assertEquals(List.of(), account.statement().workers());
  }

  @Test
  void wrongLogicFromAWorkerIsRefusedAndEndsNoRun() {
    Account account = new Account(2);
    UnaryOperator<LutNetwork> wrong =
        logic -> logic.withOutputs(new int[logic.outputCount()]).pruned(new int[logic.size()]);
    assertEquals(0, search(new Cores(1, wrong, account)));
    assertTrue(account.statement().workers().get(0).refused() > 0);
  }

  @Test
  void anEffortIsRefusedSinceNoRunOnAClusterRepeats() {
    Hooks hooks = Hooks.none().withCluster(new Cores(0, UnaryOperator.identity(), new Account(2)));
    GateGraph logic = Runs.gates(Circuits.adder(2), 1);
    assertTrue(
        assertThrows(BadInput.class, () -> Runs.map(logic, Runs.AREA.with(Keys.EFFORT, 1), hooks))
            .getMessage()
            .contains("give --time"));
  }
}
