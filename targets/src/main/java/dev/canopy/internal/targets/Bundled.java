package dev.canopy.internal.targets;

import static java.util.Objects.requireNonNull;

import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.netlist.io.Text;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** The descriptions that come with Canopy, which a user may name in the place of a file. */
final class Bundled {
  private Bundled() {}

  /** {@code kind} says what the {@code names} are, and is their folder. */
  static Text read(String kind, List<String> names, String nameOrFile) {
    if (!names.contains(nameOrFile)) {
      Path file = Path.of(nameOrFile);
      if (!Files.exists(file) && nameOrFile.matches("\\w+")) {
        throw new BadInput(
            "there is no "
                + kind
                + " "
                + BadInput.quote(nameOrFile)
                + "; name a YAML file, or one of "
                + String.join(", ", names));
      }
      return Text.read(file);
    }
    String file = nameOrFile + ".yaml";
    try (InputStream bundled =
        requireNonNull(Bundled.class.getResourceAsStream(kind + "/" + file))) {
      return Text.decode(file, bundled.readAllBytes());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** A word for what a file describes. */
  static String name(Text text) {
    return text.file().replaceAll("(?s).*[/\\\\]|\\.\\w*$", "").replaceAll("\\W|^$", "_");
  }
}
