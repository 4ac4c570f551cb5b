package dev.canopy.internal.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The Yosys that has started this process. */
record YosysProcess(ProcessHandle handle) {
  /** Yosys's flags that take no value, and then one that quiets it. */
  private static final Pattern QUIET =
      Pattern.compile("-[QTtdSXAg]*(q.*|v\\d*)|--quiet|--verbose.*");

  /** Room for what Yosys itself says next, in the same place of a file. */
  private static final int ROOM = 1000;

  /** The nearest among this process's ancestors, if there is one. */
  static Optional<YosysProcess> find() {
    return Stream.iterate(
            ProcessHandle.current().parent(),
            Optional::isPresent,
            process -> process.flatMap(ProcessHandle::parent))
        .flatMap(Optional::stream)
        .filter(
            process ->
                process
                    .info()
                    .command()
                    .filter(command -> command.matches("(?i).*yosys[^/\\\\]*"))
                    .isPresent())
        .findFirst()
        .map(YosysProcess::new);
  }

  /** A name that no other run of Yosys has. */
  String name() {
    return handle.pid() + "-" + handle.info().startInstant().map(Instant::toEpochMilli).orElse(0L);
  }

  /** Whether it hides all that its mapper prints. */
  boolean isQuiet() {
    return Stream.of(handle.info().arguments().orElse(new String[0]))
        .anyMatch(QUIET.asMatchPredicate());
  }

  /** Writes a line to its standard error, past its log. Only Linux allows that. */
  void tell(String line) {
    Path stream = Path.of("/proc", String.valueOf(handle.pid()), "fd", "2");
    try {
      String room = Files.isRegularFile(stream) ? " ".repeat(ROOM) + "\n" : "";
      Files.writeString(stream, room + line + "\n", StandardOpenOption.APPEND);
    } catch (IOException e) {
      // The line is in the log all the same.
    }
  }
}
