package dev.canopy.internal.nextpnr;

import dev.canopy.internal.netlist.io.BadInput;
import java.io.IOException;
import java.util.List;
import java.util.OptionalInt;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;

/** Runs one program to its end, without a shell. */
public final class NextpnrProcess {
  private static final long POLL_MILLIS = 20;

  /** The time that a process has to end by itself, in which {@code srun} cancels its job. */
  private static final long GRACE_MILLIS = 2000;

  private NextpnrProcess() {}

  /**
   * Its exit code, or nothing if {@code stop} has ended it and all its children.
   *
   * @param heard whether it has this process's streams
   */
  public static OptionalInt run(List<String> words, boolean heard, BooleanSupplier stop) {
    ProcessBuilder builder = new ProcessBuilder(words);
    // A launcher of bin/nextpnr then starts the real program, and no second search.
    builder.environment().put("CANOPY_CLOSING", "1");
    Process process;
    try {
      process =
          (heard
                  ? builder.inheritIO()
                  : builder
                      .redirectErrorStream(true)
                      .redirectOutput(ProcessBuilder.Redirect.DISCARD))
              .start();
      process.getOutputStream().close();
    } catch (IOException e) {
      throw new BadInput(
          "cannot start "
              + BadInput.quote(words.get(0))
              + "; install it, or put its folder on the PATH");
    }
    try {
      while (!process.waitFor(POLL_MILLIS, TimeUnit.MILLISECONDS)) {
        if (stop.getAsBoolean()) {
          return OptionalInt.empty();
        }
      }
      return OptionalInt.of(process.exitValue());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return OptionalInt.empty();
    } finally {
      end(process);
    }
  }

  private static void end(Process process) {
    if (process.isAlive()) {
      List<ProcessHandle> all =
          Stream.concat(Stream.of(process.toHandle()), process.descendants()).toList();
      all.forEach(ProcessHandle::destroy);
      process.onExit().completeOnTimeout(process, GRACE_MILLIS, TimeUnit.MILLISECONDS).join();
      all.forEach(ProcessHandle::destroyForcibly);
    }
  }
}
