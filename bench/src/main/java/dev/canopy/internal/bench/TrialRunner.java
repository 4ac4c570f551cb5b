package dev.canopy.internal.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.canopy.Cancellation;
import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.engine.Driver;
import dev.canopy.internal.logic.proof.PortMatching;
import dev.canopy.internal.logic.proof.Verdict;
import dev.canopy.internal.logic.proof.Verification;
import dev.canopy.internal.logic.retime.RetimingProof;
import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.document.Document;
import dev.canopy.internal.netlist.format.DesignReader;
import dev.canopy.internal.netlist.format.ReadOptions;
import dev.canopy.internal.netlist.format.RecordText;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.netlist.io.InputBytes;
import dev.canopy.internal.report.Build;
import dev.canopy.internal.run.Curve;
import dev.canopy.internal.run.Plans;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Runs a mapper as a process of its own, then counts and checks the file that it wrote. Canopy and
 * outside commands get the same treatment.
 *
 * @param canopy the command that starts Canopy
 * @param store where netlists are kept
 */
public record TrialRunner(List<String> canopy, ResultStore store, Cancellation cancellation) {
  private static final String PROOF = "proof";
  private static final double PROOF_SECONDS = 60;

  /** An outside command, or a run without a time limit, is stopped after this long. */
  private static final double LONGEST_SECONDS = 24 * 3600;

  private static final Set<Integer> SIGNAL_CODES = Set.of(129, 130, 143);

  /** Returns nothing if a signal or the cancellation stopped the trial: it then has no result. */
  public Optional<TrialResult> run(Trial trial) throws IOException {
    Path scratch = Files.createTempDirectory("canopy-trial");
    try {
      return run(trial, scratch);
    } catch (BadInput e) {
      return Optional.of(
          TrialResult.failed(String.valueOf(e.getMessage()).replace(scratch + File.separator, "")));
    } finally {
      try (Stream<Path> files = Files.walk(scratch)) {
        for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
          Files.deleteIfExists(file);
        }
      }
    }
  }

  private Optional<TrialResult> run(Trial trial, Path scratch) throws IOException {
    byte[] circuit = InputBytes.read(trial.circuit());
    Design design = Driver.read(trial.circuit().toString(), circuit, trial.settings());
    // Fixed names in a scratch folder keep the user's paths out of other tools' scripts.
    String extension =
        trial
            .circuit()
            .toString()
            .toLowerCase(Locale.ROOT)
            .replaceFirst("\\.gz$", "")
            .replaceFirst("(?s).*?(\\.[a-z]+)?$", "$1");
    String input = "input" + extension;
    Files.write(scratch.resolve(input), circuit);
    Path log = scratch.resolve("log");
    long started = System.nanoTime();
    Process process;
    try {
      process =
          new ProcessBuilder(command(trial, input, scratch))
              .directory(scratch.toFile())
              .redirectErrorStream(true)
              .redirectOutput(log.toFile())
              .start();
    } catch (IOException e) {
      return Optional.of(
          TrialResult.failed(
              "cannot start " + (trial.command().isEmpty() ? canopy : trial.command()).get(0)));
    }
    process.getOutputStream().close();
    boolean ended = await(process, Math.max(LONGEST_SECONDS, 2 * trial.expectedSeconds()));
    double seconds = (System.nanoTime() - started) / 1e9;
    if (cancellation.isCancelled() || (ended && SIGNAL_CODES.contains(process.exitValue()))) {
      return Optional.empty();
    }
    if (!ended || process.exitValue() != 0 || !Files.exists(scratch.resolve("output.blif"))) {
      String said =
          new String(Files.readAllBytes(log), UTF_8)
              .lines()
              .filter(line -> !line.isBlank())
              .reduce("", (earlier, later) -> ": " + BadInput.quote(later));
      return Optional.of(
          TrialResult.failed(
              (!ended
                      ? "out of time"
                      : process.exitValue() != 0
                          ? "exit code " + process.exitValue()
                          : "no output file")
                  + said));
    }
    TrialResult result = judge(trial, design, scratch, seconds);
    if (cancellation.isCancelled()) {
      return Optional.empty();
    }
    if (trial.keepsProof() && result.isOk()) {
      store.putProof(trial, scratch.resolve(PROOF));
    }
    if (trial.keepsNetlist() && result.isOk()) {
      store.putNetlist(trial, scratch.resolve("output.blif"));
    }
    return Optional.of(result);
  }

  private List<String> command(Trial trial, String input, Path scratch) throws IOException {
    Settings settings = trial.settings();
    if (trial.command().isEmpty()) {
      Files.writeString(
          scratch.resolve("settings.yaml"),
          (trial.keepsProof() ? settings.with(Keys.PROOF, PROOF) : settings).yaml(key -> true));
      return Stream.concat(
              canopy.stream(),
              Stream.of(
                  "map",
                  input,
                  "-o",
                  "output.blif",
                  "--config",
                  "settings.yaml",
                  "--report",
                  "report.json",
                  "--quiet"))
          .toList();
    }
    Settings resolved = settings.resolved();
    if (settings.isSet(Keys.LIBRARY)) {
      Files.copy(Path.of(settings.text(Keys.LIBRARY)), scratch.resolve("library"));
    }
    Map<String, String> values =
        Map.of(
            "library",
            "library",
            "input",
            input,
            "output",
            "output.blif",
            "k",
            settings.text(Keys.K),
            "seed",
            settings.text(Keys.SEED),
            "threads",
            resolved.text(Keys.THREADS),
            "seconds",
            String.valueOf(
                Math.round(
                    Math.ceil(
                        resolved.isSet(Keys.TIME)
                            ? resolved.seconds(Keys.TIME)
                            : resolved.isSet(Keys.EFFORT)
                                ? resolved.real(Keys.EFFORT)
                                : LONGEST_SECONDS))));
    Pattern placeholder = Pattern.compile("\\{(\\w+)}");
    return trial.command().stream()
        .map(
            word ->
                placeholder
                    .matcher(word)
                    .replaceAll(
                        found ->
                            Matcher.quoteReplacement(
                                values.getOrDefault(found.group(1), found.group()))))
        .toList();
  }

  private boolean await(Process process, double seconds) {
    long started = System.nanoTime();
    try {
      while (!cancellation.isCancelled() && (System.nanoTime() - started) / 1e9 < seconds) {
        if (process.waitFor(50, TimeUnit.MILLISECONDS)) {
          return true;
        }
      }
    } catch (InterruptedException e) {
      cancellation.cancel();
    }
    process.descendants().forEach(ProcessHandle::destroyForcibly);
    process.destroyForcibly().onExit().join();
    return false;
  }

  private TrialResult judge(Trial trial, Design design, Path scratch, double seconds) {
    Path output = scratch.resolve("output.blif");
    byte[] bytes = InputBytes.read(output);
    Design mapped = DesignReader.read(output.toString(), bytes, ReadOptions.STRICT);
    Count cost = Count.of(output, trial.settings());
    long started = System.nanoTime();
    Optional<String> moves = RecordText.find(bytes);
    Verification verification =
        new RetimingProof(
                Plans.assumptions(trial.settings()),
                () ->
                    cancellation.isCancelled()
                        || (System.nanoTime() - started) / 1e9 > PROOF_SECONDS)
            .ofFile(
                design,
                Optional.empty(),
                mapped,
                bytes,
                moves.filter(RetimingProof::mayRetime).isEmpty()
                    && PortMatching.needsPositions(design, mapped));
    if (verification.verdict() == Verdict.DIFFERENT) {
      return TrialResult.failed(
          "not equivalent: " + verification.text().lines().findFirst().orElseThrow());
    }
    List<Curve.Point> curve =
        trial.command().isEmpty()
            ? TrialResult.curve(Document.readJson(scratch.resolve("report.json")))
            : List.of();
    return new TrialResult(
        "",
        cost.luts(),
        cost.depth(),
        cost.edges(),
        cost.inverters(),
        cost.figures(),
        seconds,
        verification.verdict() == Verdict.EQUIVALENT,
        curve,
        Build.hardware(),
        Build.id());
  }
}
