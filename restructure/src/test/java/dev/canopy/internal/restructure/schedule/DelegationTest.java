package dev.canopy.internal.restructure.schedule;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.logic.rewrite.Structures;
import dev.canopy.internal.netlist.Circuits;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.io.ByteReader;
import dev.canopy.internal.restructure.Benches;
import dev.canopy.internal.restructure.live.LiveNetlist;
import dev.canopy.internal.restructure.remote.Account;
import dev.canopy.internal.restructure.remote.Answer;
import dev.canopy.internal.restructure.remote.Cluster;
import dev.canopy.internal.restructure.remote.Job;
import dev.canopy.internal.restructure.tactic.Tactic;
import dev.canopy.internal.search.Limit;
import dev.canopy.internal.targets.Target;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;

class DelegationTest {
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

  /** Returns the LUTs that were saved. */
  private static int search(Cluster cluster) {
    LutNetwork start = Benches.mapped(Benches.repeated(Circuits.multiplier(12), 5));
    assertTrue(start.luts() > Excursion.LARGEST);
    Target target = Benches.target(start, false, true, false);
    LiveNetlist live = new LiveNetlist(start, target);
    RegionSearch.Options options =
        new RegionSearch.Options(
            Tactic.all(), false, 0.1, Limit.NONE, 0, 1, () -> Double.POSITIVE_INFINITY, 0);
    new RegionSearch(
            live, target, Benches.tools(1, 1), options, Limit.ofRollouts(30_000), new Ledger())
        .run(Optional.of(cluster), () -> {});
    Benches.assertKept(target, start, live.snapshot());
    return start.luts() - live.luts();
  }

  @Test
  void whileCoresAreUpAllTheGainIsTheirs() {
    Account account = new Account(2);
    int saved = search(new Cores(2, UnaryOperator.identity(), account));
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
}
