package dev.canopy.internal.bench.suite;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.canopy.internal.bench.Campaign;
import dev.canopy.internal.bench.Circuit;
import dev.canopy.internal.bench.Setup;
import dev.canopy.internal.bench.Trial;
import dev.canopy.internal.bench.TrialResult;
import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.config.SettingsCheck;
import dev.canopy.internal.netlist.document.Document;
import dev.canopy.internal.netlist.document.Durations;
import dev.canopy.internal.netlist.format.DesignReader;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.netlist.io.Text;
import dev.canopy.internal.report.RunReport;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Circuits and contenders, and every trial that comparing them takes. */
public record Suite(
    Setup setup,
    List<Circuit> circuits,
    List<Entry> entries,
    Entry baseline,
    Records records,
    boolean keepsNetlists,
    boolean keepsProofs) {
  private static final String AGAINST_DAOMAP = "contenders: [mcts, daomap]\nbaseline: daomap\n";

  /** A contender at one budget: a column of the results. */
  public record Entry(
      String name, String label, Settings settings, List<String> command, boolean seeded) {}

  /** {@code folder} holds the circuits; by default it is the file's own. */
  public static Suite read(Path file, @Nullable Path folder) {
    Path home = requireNonNull(file.toAbsolutePath().getParent());
    Setup setup = setup(Document.readYaml(file), home);
    return of(
        setup, Circuit.matching(setup.file().get("circuits"), folder != null ? folder : home));
  }

  /** The search against DAOmap, with default settings, on every circuit in a folder. */
  public static Suite ofFolder(Path folder) {
    return of(
        setup(Document.yaml(new Text("the default suite", AGAINST_DAOMAP, UTF_8)), folder),
        Circuit.in(folder));
  }

  private static Setup setup(Document file, Path home) {
    return Setup.read(file, home, "contenders", "baseline", "budgets", "records", "keepNetlists");
  }

  private static Suite of(Setup setup, List<Circuit> circuits) {
    Document file = setup.file();
    List<Setup.Allotment> budgets =
        file.find("budgets").stream()
            .flatMap(list -> list.items().stream())
            .map(Setup.Allotment::read)
            .distinct()
            .toList();
    List<Entry> entries = new ArrayList<>();
    for (Document contender : file.get("contenders").items()) {
      List<Entry> more = entries(setup, contender, budgets);
      if (entries.stream().anyMatch(entry -> entry.name().equals(more.get(0).name()))) {
        throw contender.fault(
            "two contenders are named " + BadInput.quote(more.get(0).name()) + "; give one a name");
      }
      entries.addAll(more);
    }
    if (entries.isEmpty()) {
      throw file.get("contenders").fault("no contenders are named");
    }
    Entry baseline =
        file.find("baseline")
            .map(
                name ->
                    entries.stream()
                        .filter(entry -> entry.name().equals(name.text()))
                        .findFirst()
                        .orElseThrow(
                            () ->
                                name.fault("no contender is named " + BadInput.quote(name.text()))))
            .orElse(entries.get(entries.size() - 1));
    return new Suite(
        setup,
        circuits,
        entries,
        baseline,
        Records.read(file.find("records")),
        file.find("keepNetlists").map(Document::flag).orElse(false),
        false);
  }

  /**
   * The same, in which Canopy keeps what a {@link Submission} needs of each circuit that has a
   * record.
   */
  public Suite keepingProofs() {
    if (circuits.stream().noneMatch(records::has)) {
      throw setup
          .file()
          .fault("--records needs the key 'records', with an entry for one of the circuits");
    }
    if (entries.stream().anyMatch(entry -> entry.settings().flag(Keys.RETIME))) {
      throw setup
          .file()
          .fault("--records does not go with retiming, whose results have no proof for others");
    }
    return new Suite(setup, circuits, entries, baseline, records, keepsNetlists, true);
  }

  private static List<Entry> entries(
      Setup setup, Document contender, List<Setup.Allotment> budgets) {
    Map<String, Document> fields =
        contender.isMapping()
            ? contender.allow("name", "algorithm", "config", "set", "objective", "command").fields()
            : Map.of("algorithm", contender);
    Document config = fields.get("config");
    Document algorithm = fields.get("algorithm");
    Document assignments = fields.get("set");
    Settings own =
        config == null
            ? setup.settings()
            : setup.settings().withFile(setup.folder().resolve(config.text()));
    own = algorithm == null ? own : own.with(Keys.ALGORITHM, algorithm);
    own = setup.onSameProblem(assignments == null ? own : own.with(assignments));
    Document objective = fields.get("objective");
    Settings settings =
        objective == null ? own : own.with(Keys.OBJECTIVE, objective).with(Keys.DEPTH, "none");
    List<String> command = command(setup, fields.get("command"));

    Document given = fields.get("name");
    String kind =
        !command.isEmpty()
            ? DesignReader.stem(command.get(0))
            : config != null ? DesignReader.stem(config.text()) : settings.text(Keys.ALGORITHM);
    String name = given != null ? given.text() : kind;
    String label =
        command.isEmpty() && RunReport.isReimplementation(settings.text(Keys.ALGORITHM))
            ? name + " (reimplementation)"
            : name;
    boolean searches = command.isEmpty() && SettingsCheck.takesBudget(settings);
    boolean seeded = searches || command.stream().anyMatch(word -> word.contains("{seed}"));
    boolean ownBudget =
        Stream.of(Keys.TIME, Keys.ROLLOUTS)
            .anyMatch(key -> !settings.is(key, setup.settings().text(key)));
    if (budgets.isEmpty()
        || ownBudget
        || !(searches || command.stream().anyMatch(word -> word.contains("{seconds}")))) {
      return List.of(new Entry(name, label, settings, command, seeded));
    }
    return budgets.stream()
        .map(
            budget ->
                new Entry(
                    name, label + " " + budget.label(), budget.applyTo(settings), command, seeded))
        .toList();
  }

  /** A program named by a relative path is found from the suite's folder. */
  private static List<String> command(Setup setup, @Nullable Document command) {
    if (command == null) {
      return List.of();
    }
    List<String> words = new ArrayList<>(command.items().stream().map(Document::text).toList());
    if (!command.isList() || words.stream().noneMatch(word -> word.contains("{output}"))) {
      throw command.fault(
          "a command is a list of words that reads {input} and writes BLIF to {output}");
    }
    words.set(
        0,
        words.get(0).contains("/")
            ? setup.folder().resolve(words.get(0)).toString()
            : words.get(0));
    return words;
  }

  /** One trial for each seed, or a single one for a mapper that takes no seed. */
  public List<Trial> trials(Circuit circuit, Entry entry) {
    Stream<Settings> settings =
        entry.seeded()
            ? setup.seeds().stream().map(seed -> entry.settings().with(Keys.SEED, seed))
            : Stream.of(entry.settings());
    return settings
        .map(own -> Trial.of(circuit, own, entry.command()).keepingNetlist(keepsNetlists))
        .map(trial -> keepsProofs && records.has(circuit) ? trial.keepingProof() : trial)
        .toList();
  }

  /** Runs what the store lacks, and gathers all results. */
  public SuiteResults run(Campaign campaign) throws IOException {
    Map<Trial, String> labels = new LinkedHashMap<>();
    for (Circuit circuit : circuits) {
      for (Entry entry : entries) {
        trials(circuit, entry)
            .forEach(
                trial ->
                    labels.put(
                        trial,
                        circuit.name()
                            + ", "
                            + entry.label()
                            + (entry.seeded()
                                ? ", seed " + trial.settings().text(Keys.SEED)
                                : "")));
      }
    }
    List<Trial> pending = campaign.pending(labels.keySet());
    campaign.say(
        pending.size()
            + " of "
            + labels.size()
            + " runs to do: about "
            + Durations.format(pending.stream().mapToDouble(Trial::expectedSeconds).sum())
            + " on one machine");
    campaign.run(labels);
    List<SuiteResults.Run> runs = new ArrayList<>();
    for (Circuit circuit : circuits) {
      for (Entry entry : entries) {
        for (Trial trial : trials(circuit, entry)) {
          TrialResult result = campaign.result(trial);
          long seed = trial.settings().number(Keys.SEED);
          runs.add(
              new SuiteResults.Run(
                  circuit,
                  entry,
                  seed,
                  result,
                  campaign.netlist(trial, result),
                  campaign.proof(trial, result)));
        }
      }
    }
    return new SuiteResults(this, runs);
  }
}
