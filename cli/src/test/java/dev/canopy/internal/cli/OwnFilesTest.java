package dev.canopy.internal.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.canopy.internal.netlist.Environment;
import dev.canopy.internal.netlist.io.Text;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A run overwrites none of its inputs. */
class OwnFilesTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "blocks/pla.yaml|map IN --block FILE -o FILE",
        "libraries/sizes.lut|map IN --lut-library FILE -o OUT --checkpoint FILE --resume",
        "quick.yaml|map IN --config FILE -o FILE",
        "quick.yaml|map IN --objective power --activity FILE -o OUT --report FILE",
        "quick.yaml|map IN --choices FILE -o FILE",
        "quick.yaml|map IN --set block=FILE -o LINK",
        "quick.yaml|bound IN --config FILE --report FILE",
        "memories/flex10k.yaml|embed IN --memory FILE --count 1 -o FILE",
        "devices/hx8k.yaml|refine IN --placed IN --device FILE -o OUT --script FILE"
      })
  void noOutputMayBeAnInput(String sample, String command) throws IOException {
    Path given = Environment.root().resolve("configs").resolve(sample);
    Path file = Files.copy(given, folder.resolve("mine.json"));
    Path link = Files.createSymbolicLink(folder.resolve("link.blif"), file);
    Map<String, Object> words =
        Map.of(
            "IN",
            Run.MULTIPLIER,
            "FILE",
            file,
            "block=FILE",
            "block=" + file,
            "LINK",
            link,
            "OUT",
            folder.resolve("out.json"));
    String said =
        Run.canopy(
                Text.words(command).stream().map(word -> words.getOrDefault(word, word)).toList())
            .expect(2)
            .err();
    assertTrue(said.contains("writing it would overwrite the input " + file), said);
    assertEquals(-1, Files.mismatch(given, file));
  }
}
