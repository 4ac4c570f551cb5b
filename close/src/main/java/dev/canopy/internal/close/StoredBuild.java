package dev.canopy.internal.close;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.canopy.internal.netlist.document.Document;
import dev.canopy.internal.netlist.document.Json;
import dev.canopy.internal.netlist.format.json.ModuleFile;
import dev.canopy.internal.netlist.format.json.RawModule;
import dev.canopy.internal.netlist.io.Digest;
import dev.canopy.internal.netlist.io.Text;
import dev.canopy.internal.nextpnr.Dialect;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A recipe as files, for the kept folder and for the checkpoint. Immutable.
 *
 * @param design a digest of the user's netlist
 * @param problem one of that, of nextpnr's options and of all other files that it reads
 * @param tries those of all runs so far
 * @param optimized the netlist that the recipe was made of, or else the last optimised one
 */
record StoredBuild(
    String design,
    String problem,
    long tries,
    Optional<Recipe> recipe,
    Optional<ModuleFile> optimized) {
  static final String INDEX = "build.json";
  static final String OPTIMIZED = "optimized.json";
  private static final int FORMAT_VERSION = 1;

  Map<String, byte[]> files() {
    Map<String, byte[]> files = new TreeMap<>(recipe.map(Recipe::files).orElse(Map.of()));
    optimized.ifPresent(netlist -> files.put(OPTIMIZED, netlist.bytes()));
    Map<String, String> digests = new TreeMap<>();
    files.forEach((name, bytes) -> digests.put(name, new Digest().add(bytes).hex()));
    Map<String, Object> index =
        Json.object(
            "version",
            FORMAT_VERSION,
            "design",
            design,
            "problem",
            problem,
            "tries",
            tries,
            "files",
            digests);
    recipe.ifPresent(
        own ->
            index.put(
                "options",
                own.options().entrySet().stream()
                    .map(option -> option.getKey() + "=" + option.getValue())
                    .sorted()
                    .toList()));
    files.put(INDEX, Json.write(index).getBytes(UTF_8));
    return files;
  }

  /**
   * {@code place} names the folder or the checkpoint, and {@code read} gives the bytes of one of
   * its files.
   */
  static StoredBuild read(String place, Dialect dialect, Function<String, byte[]> read) {
    Document index = Document.yaml(Text.decode(place + "/" + INDEX, read.apply(INDEX)));
    index.checkVersion(FORMAT_VERSION);
    Map<String, byte[]> files = new HashMap<>();
    index
        .get("files")
        .allow(
            Stream.concat(Recipe.names(dialect).stream(), Stream.of(OPTIMIZED))
                .toArray(String[]::new))
        .fields()
        .forEach(
            (name, digest) -> {
              byte[] bytes = read.apply(name);
              if (!new Digest().add(bytes).hex().equals(digest.text())) {
                throw digest.fault(name + " has changed since it was written");
              }
              files.put(name, bytes);
            });
    Optional<ModuleFile> optimized =
        Optional.ofNullable(files.remove(OPTIMIZED))
            .map(bytes -> RawModule.read(place + "/" + OPTIMIZED, bytes).source());
    return new StoredBuild(
        index.get("design").text(),
        index.get("problem").text(),
        index.get("tries").number(0, Long.MAX_VALUE / 2),
        index
            .find("options")
            .map(
                options ->
                    new Recipe(
                        files,
                        options.items().stream()
                            .map(StoredBuild::option)
                            .collect(
                                Collectors.toMap(
                                    Map.Entry::getKey, Map.Entry::getValue, (a, b) -> a)))),
        optimized);
  }

  private static Map.Entry<String, String> option(Document item) {
    Matcher option = Pattern.compile("(seed|tmg-ripup)=(\\d{0,9})").matcher(item.text());
    if (!option.matches()) {
      throw item.fault("Canopy sets no such option");
    }
    return Map.entry(option.group(1), option.group(2));
  }
}
