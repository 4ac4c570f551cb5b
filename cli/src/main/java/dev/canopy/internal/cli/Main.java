package dev.canopy.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.report.Build;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.file.InvalidPathException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;

/** The {@code canopy} command: dispatches, and turns every failure into one message and a code. */
@Command(
    name = "canopy",
    description = "Maps logic netlists to K-input lookup tables.",
    mixinStandardHelpOptions = true,
    versionProvider = Main.Version.class,
    scope = ScopeType.INHERIT,
    usageHelpWidth = 100,
    exitCodeListHeading = "%nExit codes:%n",
    exitCodeList = {
      "0:done",
      "1:verify found a difference, or a run failed",
      "2:bad input or usage",
      "130, 143:stopped by a signal, with the best result written"
    })
public final class Main {
  static final int FAILED = 1;
  static final int BAD_INPUT = 2;

  private Main() {}

  static final class Version implements IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {"canopy " + Build.version()};
    }
  }

  public static void main(String[] arguments) {
    Session session = Session.ofProcess();
    int code = FAILED;
    try {
      code = run(session, arguments);
    } finally {
      session.finish(code);
    }
    System.exit(code);
  }

  static int run(Session session, String... arguments) {
    try {
      CommandLine line = commandLine(session, arguments.length == 0 ? "" : arguments[0]);
      if (arguments.length == 0) {
        line.usage(session.err());
        return BAD_INPUT;
      }
      return line.execute(arguments);
    } catch (OutOfMemoryError e) {
      long megabytes = Runtime.getRuntime().maxMemory() >> 20;
      session.complain(
          "out of memory: the heap of "
              + megabytes
              + " MB is too small for this run. Give it more, as in CANOPY_JAVA_OPTS=-Xmx"
              + Math.max(2, megabytes / 256)
              + "g, or lower cuts.limit");
      return FAILED;
    }
  }

  /** Sets up only the command that was asked for, if there is one, to start sooner. */
  static CommandLine commandLine(Session session, String wanted) {
    Map<String, Supplier<Object>> commands = new LinkedHashMap<>();
    commands.put("map", () -> new MapCommand(session));
    commands.put("close", () -> new CloseCommand(session));
    commands.put("optimize", () -> new OptimizeCommand(session));
    commands.put("timing", () -> new TimingCommand(session));
    commands.put("pack", () -> new PackCommand(session));
    commands.put("embed", () -> new EmbedCommand(session));
    commands.put("refine", () -> new RefineCommand(session));
    commands.put("bound", () -> new BoundCommand(session));
    commands.put("stats", () -> new StatsCommand(session));
    commands.put("verify", () -> new VerifyCommand(session));
    commands.put("bench", () -> new BenchCommand(session));
    commands.put("tune", () -> new TuneCommand(session));
    commands.put("trial", () -> new TrialCommand(session));
    commands.put("worker", WorkerCommand::new);
    commands.put("config", () -> new ConfigCommand(session));
    commands.put("completion", () -> new CompletionCommand(session));
    commands.put("abc", () -> new AbcCommand(session));
    CommandLine line = new CommandLine(new Main());
    commands.forEach(
        (name, command) -> {
          if (name.equals(wanted) || !commands.containsKey(wanted)) {
            line.addSubcommand(name, command.get());
          }
        });
    // All from the name of nextpnr on is its own, with or without "--".
    Optional.ofNullable(line.getSubcommands().get("close"))
        .ifPresent(close -> close.setStopAtPositional(true));
    line.setExpandAtFiles(false)
        .setOverwrittenOptionsAllowed(true)
        .setCaseInsensitiveEnumValuesAllowed(true);
    line.setOut(new PrintWriter(session.out(), true, UTF_8))
        .setErr(new PrintWriter(session.err(), true, UTF_8));
    line.setColorScheme(CommandLine.Help.defaultColorScheme(CommandLine.Help.Ansi.OFF));
    line.setParameterExceptionHandler((fault, arguments) -> usageFault(session, fault));
    return line.setExecutionExceptionHandler((fault, command, parsed) -> failure(session, fault));
  }

  private static int usageFault(Session session, ParameterException fault) {
    String hint = "";
    if (fault instanceof CommandLine.UnmatchedArgumentException unmatched
        && !unmatched.getUnmatched().isEmpty()) {
      List<String> known = new ArrayList<>(fault.getCommandLine().getSubcommands().keySet());
      known.addAll(fault.getCommandLine().getCommandSpec().optionsMap().keySet());
      hint = BadInput.suggest(unmatched.getUnmatched().get(0), known);
    }
    session.complain(
        fault.getMessage()
            + hint
            + " (see '"
            + fault.getCommandLine().getCommandSpec().qualifiedName()
            + " --help')");
    return BAD_INPUT;
  }

  private static int failure(Session session, Exception fault) {
    if (fault.getCause() instanceof OutOfMemoryError error) {
      throw error;
    }
    if (fault instanceof BadInput || fault instanceof InvalidPathException) {
      session.complain(String.valueOf(fault.getMessage()));
      return BAD_INPUT;
    }
    if (fault instanceof IOException || fault instanceof UncheckedIOException) {
      session.complain(String.valueOf(fault.getMessage()));
    } else {
      session.complain("internal error; please report it with the input and the lines below");
      fault.printStackTrace(session.err());
    }
    return FAILED;
  }
}
