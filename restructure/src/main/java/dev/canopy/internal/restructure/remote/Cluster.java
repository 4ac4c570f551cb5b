package dev.canopy.internal.restructure.remote;

import dev.canopy.internal.netlist.io.ByteReader;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/**
 * Workers in other processes, which come and go. Each offers some cores. Nothing that they return
 * is trusted. Any thread may call any method.
 */
public interface Cluster {
  /** Asks for the workers. {@code warnings} may be called on any thread. */
  void start(Consumer<String> warnings);

  /** Dismisses the workers, and does not wait for them. */
  void stop();

  /** The cores that were asked for. */
  int cores();

  /** Those that have a worker now. */
  int coresUp();

  boolean isUp(int core);

  /**
   * Hands a {@link Job} to a core's worker and waits. Nothing comes back if the worker or a file is
   * lost or damaged, or once {@code abandon} says so; a caller that is unparked asks that again.
   */
  Optional<Delivery> call(int core, byte[] job, BooleanSupplier abandon);

  /** Takes note that a worker's answer was whole, but of no use. */
  void refuse(String worker, String cause);

  Account account();

  /**
   * An {@link Answer} that is whole, and to the job that was sent.
   *
   * @param queued the seconds for which the job waited for its worker's other work
   */
  record Delivery(String worker, ByteReader answer, double queued) {}
}
