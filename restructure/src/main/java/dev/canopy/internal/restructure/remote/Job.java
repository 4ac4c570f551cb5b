package dev.canopy.internal.restructure.remote;

import dev.canopy.internal.logic.proof.Trail;
import dev.canopy.internal.logic.rewrite.Structures;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.NetworkTable;
import dev.canopy.internal.netlist.io.ByteReader;
import dev.canopy.internal.netlist.io.ByteWriter;
import dev.canopy.internal.restructure.live.Task;
import dev.canopy.internal.restructure.tactic.Tactic;
import dev.canopy.internal.restructure.tools.Toolkit;
import dev.canopy.internal.restructure.tools.Workbench;
import dev.canopy.internal.search.Limit;
import dev.canopy.internal.targets.LutLibrary;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;
import java.util.function.DoubleSupplier;

/**
 * One tactic on one region, with all that another process needs to apply it.
 *
 * @param logic the task's, or what earlier tactics have made of it
 */
public record Job(Tactic tactic, LutNetwork logic, Task task, Toolkit tools, Terms terms) {
  /**
   * A long tactic ends once the run has less than this part of its own time left, for its proof.
   */
  public static final double PROOF_SHARE = 0.2;

  /**
   * For how long to go on, in seconds.
   *
   * @param rate the gain for work that other regions would bring
   * @param leastWork what it takes for the driver to keep up
   * @param work the region's share
   * @param secondsLeft of the run, when the job was sent
   */
  public record Terms(
      long seed,
      double rate,
      double visits,
      double leastWork,
      double work,
      long rollouts,
      double secondsLeft) {
    /** The seconds after which even a tactic that keeps to no share of work is stopped. */
    public double longest() {
      return Double.isFinite(work) ? 60 + 2 * Math.max(0, work) : 600;
    }
  }

  public byte[] toBytes() {
    ByteWriter out = new ByteWriter();
    out.text(tactic.name());
    task.write(out);
    new NetworkTable(task.logic()).write(logic, out);
    tools.write(out);
    out.fields(terms);
    return out.toBytes();
  }

  /**
   * Reads a job for a worker that keeps its {@code structures} from one to the next.
   *
   * @param fit that of the run's block
   */
  public static Job read(byte[] bytes, Structures structures, Optional<LutLibrary.Fit> fit) {
    ByteReader in = new ByteReader(bytes);
    String name = in.text();
    Tactic tactic =
        Tactic.all().stream()
            .filter(own -> own.name().equals(name))
            .findFirst()
            .orElseThrow(() -> new ByteReader.Garbled("a tactic is unknown"));
    Task task = Task.read(in, fit);
    return new Job(
        tactic,
        new NetworkTable(task.logic()).read(in),
        task,
        Toolkit.read(in, structures),
        in.fields(Terms.class));
  }

  /**
   * Applies the tactic here, {@code queued} seconds after the job came; returns the {@link Answer}.
   */
  public byte[] run(double queued, BooleanSupplier stop) {
    long started = System.nanoTime();
    DoubleSupplier seconds = () -> (System.nanoTime() - started) / 1e9;
    double most = Math.min(terms.longest(), (terms.secondsLeft() - queued) / (1 + PROOF_SHARE));
    Limit limit =
        Limit.ofRollouts(terms.rollouts())
            .until(() -> stop.getAsBoolean() || seconds.getAsDouble() >= most);
    Workbench.Pace pace =
        new Workbench.Pace(seconds, terms.rate(), terms.visits(), terms.leastWork(), terms.work());
    Trail trail = new Trail();
    LutNetwork made =
        tactic.apply(
            logic,
            new Workbench(task, tools, limit, new SplittableRandom(terms.seed()), 1, pace, trail));
    return new Answer(
            made, made.equals(logic) ? new Trail() : trail, limit.spent(), seconds.getAsDouble())
        .toBytes(logic);
  }
}
