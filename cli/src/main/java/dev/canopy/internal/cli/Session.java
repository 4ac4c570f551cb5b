package dev.canopy.internal.cli;

import dev.canopy.Cancellation;
import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.engine.Driver;
import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.io.InputBytes;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.concurrent.CountDownLatch;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/** The process as a command sees it: its streams, its start time and its stop signals. */
final class Session {
  static final String STANDARD_STREAM = "-";

  private final InputStream in;
  private final PrintStream out;
  private final PrintStream err;
  private final long started;
  private final Cancellation cancellation = new Cancellation();
  private final CountDownLatch finished = new CountDownLatch(1);
  private volatile boolean hasWorkToSave;
  private volatile int exitCode;
  private volatile Consumer<String> listener = line -> {};

  Session(InputStream in, PrintStream out, PrintStream err, long started) {
    this.in = in;
    this.out = out;
    this.err = err;
    this.started = started;
  }

  /**
   * On SIGINT, SIGTERM or SIGHUP the JVM runs the hook, and then exits with 128 plus the signal.
   */
  static Session ofProcess() {
    long uptime = ManagementFactory.getRuntimeMXBean().getUptime();
    Session session =
        new Session(System.in, System.out, System.err, System.nanoTime() - uptime * 1_000_000);
    Runtime.getRuntime().addShutdownHook(new Thread(session::stopAndWait, "canopy-stop"));
    return session;
  }

  private void stopAndWait() {
    cancellation.cancel();
    try {
      if (hasWorkToSave) {
        finished.await();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    // A signal's exit code promises that the result was written, so a failure overrides it.
    if (hasWorkToSave && exitCode != 0) {
      Runtime.getRuntime().halt(exitCode);
    }
  }

  /**
   * From now on a signal cancels the work and waits for it, instead of ending the process at once.
   */
  Cancellation deferSignals() {
    hasWorkToSave = true;
    return cancellation;
  }

  /** Lets a signal end the process at once again; returns false if one has come meanwhile. */
  boolean resumeSignals() {
    hasWorkToSave = false;
    return !cancellation.isCancelled();
  }

  InputStream in() {
    return in;
  }

  void finish(int code) {
    out.flush();
    exitCode = code;
    finished.countDown();
  }

  PrintStream out() {
    return out;
  }

  PrintStream err() {
    return err;
  }

  /** The {@link System#nanoTime} at which the process began. */
  long started() {
    return started;
  }

  /** Java cannot tell whether stderr alone is a terminal, so the launcher says. */
  boolean errIsTerminal() {
    return Boolean.getBoolean("canopy.terminal") && !"dumb".equals(System.getenv("TERM"));
  }

  boolean wantsColour() {
    String noColour = System.getenv("NO_COLOR");
    return errIsTerminal() && (noColour == null || noColour.isEmpty());
  }

  void complain(String message) {
    err.println("canopy: " + message);
    listener.accept("canopy: " + message);
  }

  /** Gives each warning and error to a listener too. */
  void repeatComplaintsTo(Consumer<String> newListener) {
    listener = newListener;
  }

  void warn(String message) {
    complain("warning: " + message);
  }

  /** Says when the settings' time limit, counted from the start of the process, has passed. */
  BooleanSupplier timeIsUp(Settings settings) {
    double seconds =
        settings.isSet(Keys.TIME) ? settings.seconds(Keys.TIME) : Double.POSITIVE_INFINITY;
    return () -> (System.nanoTime() - started) / 1e9 >= seconds;
  }

  /** The name of an input in messages. */
  static String nameOf(String file) {
    return file.equals(STANDARD_STREAM) ? "<stdin>" : file;
  }

  byte[] read(String file) {
    return file.equals(STANDARD_STREAM)
        ? InputBytes.read(nameOf(file), in)
        : InputBytes.read(Path.of(file));
  }

  Design readDesign(String file, Settings settings) {
    return Driver.read(nameOf(file), read(file), settings);
  }

  /** Fails if anything written to standard output was lost. */
  void checkOut() throws IOException {
    if (out.checkError()) {
      throw new IOException("cannot write to standard output");
    }
  }
}
