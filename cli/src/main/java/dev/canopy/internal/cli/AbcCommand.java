package dev.canopy.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.canopy.internal.netlist.io.BadInput;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Takes the place of ABC in Yosys, which names one script, or sends several on stdin. */
@Command(
    name = "abc",
    description =
        "Runs the job of Yosys's 'abc9' or 'abc -lut K'; Yosys calls it through bin/canopy-abc.")
final class AbcCommand implements Callable<Integer> {
  @Option(names = "-s", description = "Accepted as ABC does, and ignored.")
  boolean noStartupFile;

  @Option(
      names = "-f",
      paramLabel = "SCRIPT",
      description =
          "The script that Yosys wrote. Without it, 'source SCRIPT' lines are read from stdin.")
  private @Nullable Path script;

  private final Session session;

  AbcCommand(Session session) {
    this.session = session;
  }

  @Override
  public Integer call() throws IOException {
    YosysProcess.find()
        .filter(YosysProcess::isQuiet)
        .ifPresent(yosys -> session.repeatComplaintsTo(yosys::tell));
    if (script != null) {
      return new YosysJob(session, script, session.started()).run();
    }
    BufferedReader commands = new BufferedReader(new InputStreamReader(session.in(), UTF_8));
    int number = 0;
    for (String line = commands.readLine(); line != null; line = commands.readLine()) {
      number++;
      String command = line.strip();
      if (command.equals("quit")) {
        break;
      }
      if (command.startsWith("source ")) {
        Path file =
            Path.of(command.substring("source ".length()).strip().replaceAll("^\"|\"$", ""));
        int code = new YosysJob(session, file, System.nanoTime()).run();
        if (code != 0 || !session.resumeSignals()) {
          return code;
        }
        // Yosys waits for this line, and then keeps the process for its next module.
        session.out().println("YOSYS_ABC_DONE");
        session.checkOut();
      } else if (!command.isEmpty() && !command.equals("empty")) {
        throw new BadInput(
            "<stdin>",
            number,
            "Canopy takes 'empty' and 'source SCRIPT' here, not " + BadInput.quote(command));
      }
    }
    return 0;
  }
}
