package dev.canopy.internal.cli;

import dev.canopy.Listener;
import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.engine.Driver;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.io.Text;
import dev.canopy.internal.run.Hooks;
import dev.canopy.internal.run.Outcome;
import dev.canopy.internal.targets.LibraryFile;
import dev.canopy.internal.targets.LutLibrary;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** One job of Yosys's {@code abc} pass. Of its script only the three file names are used. */
final class AbcScript {
  private final Text script;

  AbcScript(Path file) {
    script = Text.read(file);
  }

  /** Returns the exit code. The time limit counts from {@code started}. */
  int run(Session session, long started) {
    Settings settings = withLuts(userSettings(), file("read_lut"));
    String input = file("read_blif").toString();
    Listener warnings =
        new Listener() {
          @Override
          public void warning(String message) {
            session.warn(message);
          }
        };
    Hooks hooks =
        Hooks.none()
            .withOutput(file("write_blif"))
            .withListener(warnings)
            .withCancellation(session.deferSignals());
    hooks.checkPaths();
    Outcome outcome =
        Driver.map(input, session.readDesign(input, settings), settings, hooks, started);
    LutNetwork logic = outcome.mapped().logic();
    session.out().println("canopy: " + logic.luts() + " LUTs, depth " + logic.depth());
    outcome.verification().ifPresent(answer -> session.out().println("canopy: " + answer.text()));
    return outcome.isClean() ? 0 : Main.FAILED;
  }

  /** Yosys leaves wires undriven, which ABC ties to 0, and keeps all cells outside the file. */
  private static Settings userSettings() {
    Settings settings = Settings.DEFAULTS;
    String config = System.getenv("CANOPY_CONFIG");
    settings = config == null || config.isEmpty() ? settings : settings.withFile(Path.of(config));
    String time = System.getenv("CANOPY_TIME");
    return ConfigOptions.withFlag(
            settings, "CANOPY_TIME", "stop.time", time == null || time.isEmpty() ? null : time)
        .with(Keys.TIE_UNDRIVEN, true)
        .with(Keys.OUTSIDE_PATHS, true);
  }

  /** LUTs that all cost the same need only K; any other costs make the file a library. */
  private static Settings withLuts(Settings settings, Path file) {
    LutLibrary library = LibraryFile.read(Text.read(file)).library();
    return library.isPlain()
        ? ConfigOptions.withFlag(settings, file.toString(), "k", library.k())
        : settings.with(Keys.LIBRARY, file).with(Keys.K, Keys.K.defaultValue());
  }

  private Path file(String command) {
    Matcher call =
        Pattern.compile("(?m)(?:^|;)\\s*" + command + "\\s+(?:\"([^\"]+)\"|([^;\\n]+))")
            .matcher(script.content());
    if (!call.find()) {
      throw script.fault(
          0,
          "the script has no "
              + command
              + "; Canopy stands in only for 'abc -lut' and 'abc -luts'");
    }
    return Path.of(call.group(1) != null ? call.group(1) : call.group(2).strip());
  }
}
