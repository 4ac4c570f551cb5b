package dev.canopy.internal.cli;

import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.netlist.io.Text;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A script that Yosys wrote for ABC. Only its files and two options are used. */
final class AbcScript {
  private static final double LONGEST_TIME = 1e8;

  private final Text script;

  AbcScript(Path file) {
    script = Text.read(file);
  }

  /** What follows the first use of a command, up to its end. */
  private Optional<String> arguments(String command) {
    Matcher call =
        Pattern.compile("(?m)(?:^|;)\\h*" + command + "\\h+((?:\"[^\"\\n]*\"|[^;\\n])++)")
            .matcher(script.content());
    return call.find() ? Optional.of(call.group(1).strip()) : Optional.empty();
  }

  boolean has(String command) {
    return arguments(command).isPresent();
  }

  /** The file that a command names, in quotes or as all that follows its flags. */
  Path file(String command) {
    String name =
        arguments(command)
            .orElseThrow(
                () ->
                    script.fault(
                        0,
                        "the script has no "
                            + command
                            + "; Canopy stands in only for 'abc9', 'abc -lut' and 'abc -luts'"))
            .replaceFirst("^(-\\w\\h+)+", "");
    return Path.of(name.replaceFirst("^\"([^\"]+)\".*", "$1"));
  }

  /** The time that follows a flag of a command. */
  OptionalDouble time(String command, String flag) {
    List<String> words = Text.words(arguments(command).orElse(""));
    if (!words.contains(flag)) {
      return OptionalDouble.empty();
    }
    String value = words.stream().skip(words.indexOf(flag) + 1L).findFirst().orElse("");
    if (!value.matches("\\d{1,9}(\\.\\d*)?") || Double.parseDouble(value) > LONGEST_TIME) {
      throw script.fault(
          0,
          "the "
              + flag
              + " of "
              + command
              + " must be a time from 0 to "
              + (long) LONGEST_TIME
              + " ps, not "
              + BadInput.quote(value));
    }
    return OptionalDouble.of(Double.parseDouble(value));
  }
}
