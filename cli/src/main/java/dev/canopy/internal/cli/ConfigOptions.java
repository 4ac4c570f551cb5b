package dev.canopy.internal.cli;

import dev.canopy.internal.config.Settings;
import dev.canopy.internal.netlist.document.Document;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.netlist.io.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that set any configuration key. */
final class ConfigOptions {
  @Option(
      names = "--config",
      paramLabel = "FILE.yaml",
      order = 50,
      description = "A configuration file. Flags override it.")
  private List<String> files = new ArrayList<>();

  @Option(
      names = "--set",
      paramLabel = "KEY=VALUE",
      order = 51,
      description = "Sets one key; 'canopy config' lists them.")
  private List<String> assignments = new ArrayList<>();

  /** The files that a command reads: its input, and these. */
  List<String> inputsWith(String input) {
    return Stream.concat(Stream.of(input), files.stream()).toList();
  }

  /** The defaults, then the files, then each {@code --set}. */
  Settings settings(Session session, Settings defaults) {
    Settings settings = defaults;
    for (String file : files) {
      settings =
          settings.withFile(Document.yaml(Text.decode(Session.nameOf(file), session.read(file))));
    }
    for (String assignment : assignments) {
      int equals = assignment.indexOf('=');
      if (equals < 0) {
        throw new BadInput("--set takes KEY=VALUE, not " + BadInput.quote(assignment));
      }
      settings =
          withFlag(
              settings,
              "--set",
              assignment.substring(0, equals).strip(),
              assignment.substring(equals + 1));
    }
    return settings;
  }

  /** Sets a key if its flag was given; a fault names the flag. */
  static Settings withFlag(Settings settings, String flag, String key, @Nullable Object value) {
    try {
      return value == null ? settings : settings.with(key, value);
    } catch (BadInput e) {
      throw new BadInput(flag + ": " + e.getMessage());
    }
  }
}
