package dev.canopy.internal.bench.suite;

import dev.canopy.internal.bench.Circuit;
import dev.canopy.internal.bench.Tables;
import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.netlist.io.AtomicFile;
import dev.canopy.internal.report.Build;
import dev.canopy.internal.save.ProofFolder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Year;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/**
 * Canopy's netlists that beat a record, with their proofs and their method, laid out as in the EPFL
 * table's repository. Nothing is sent anywhere.
 */
public final class Submission {
  private static final String METHOD =
      """
      # Netlists that beat a record

      %s made each from the original circuit, with the settings in the YAML file beside it:
      `canopy map ORIGINAL -o NETLIST.blif --config NETLIST.yaml`. A run with an effort repeats exactly.

      A Monte-Carlo tree search chooses among covers, resubstitution, rewriting and collapsing. Sums and products are found by
      their function and built anew. Each step is proved by SAT, by truth tables or by algebra.

      `cec` alone may not finish on such a netlist. The folder beside it has a chain of netlists that leads to it, and a
      checker that needs only Python and ABC: `python3 NETLIST.proof/check.py ORIGINAL NETLIST.blif`.

      LUTs of one input are not counted.

      ```
      %s```
      """;

  private Submission() {}

  /** Returns how many there are. */
  public static int write(SuiteResults results, Path folder, Year year) throws IOException {
    Records records = results.suite().records();
    List<List<String>> rows =
        new ArrayList<>(List.of(List.of("netlist", "LUTs / depth", "record", "seconds")));
    for (Records.Kind kind : Records.Kind.values()) {
      for (Circuit circuit : results.suite().circuits()) {
        Optional<SuiteResults.Run> best =
            results.runs().stream()
                .filter(
                    run ->
                        run.circuit().equals(circuit)
                            && run.proof().isPresent()
                            && records.beats(circuit, kind, Records.Entry.of(run.result())))
                .min(Comparator.comparing(run -> Records.Entry.of(run.result()), kind.order()));
        if (best.isPresent()) {
          String name =
              kind.word()
                  + "/"
                  + circuit.name().replaceAll("[^\\w-]+", "_")
                  + "_"
                  + kind.word()
                  + "_"
                  + year;
          Files.createDirectories(folder.resolve(kind.word()));
          write(best.get(), folder, name);
          rows.add(
              List.of(
                  name + ".blif",
                  Records.Entry.of(best.get().result()).text(),
                  records.find(circuit, kind).orElseThrow().text(),
                  Tables.fixed(best.get().result().seconds(), 0)));
        }
      }
    }
    if (rows.size() > 1) {
      AtomicFile.write(
          folder.resolve("README.md"),
          METHOD.formatted("Canopy " + Build.version(), Tables.aligned(rows)));
    }
    return rows.size() - 1;
  }

  private static void write(SuiteResults.Run run, Path folder, String name) throws IOException {
    ProofFolder.copy(run.proof().orElseThrow(), folder.resolve(name + ".proof"));
    AtomicFile.write(
        folder.resolve(name + ".blif"), out -> Files.copy(run.netlist().orElseThrow(), out));
    Settings settings = run.entry().settings().with(Keys.SEED, run.seed());
    AtomicFile.write(
        folder.resolve(name + ".yaml"),
        settings.yaml(key -> !settings.is(key, Settings.DEFAULTS.text(key))));
  }
}
