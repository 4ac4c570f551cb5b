package dev.canopy.internal.bench;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.config.SettingsCheck;
import dev.canopy.internal.netlist.document.Document;
import dev.canopy.internal.netlist.document.Json;
import dev.canopy.internal.netlist.io.Digest;
import dev.canopy.internal.netlist.io.InputBytes;
import dev.canopy.internal.run.Budget;
import dev.canopy.internal.run.Plans;
import java.nio.file.Path;
import java.util.List;

/**
 * One run of one mapper on one circuit.
 *
 * @param command an outside mapper's words with their placeholders; empty for Canopy
 * @param id a digest of all that decides the result but the build, so that a finished trial is
 *     found again
 */
public record Trial(
    Path circuit,
    Settings settings,
    List<String> command,
    String id,
    boolean keepsNetlist,
    boolean keepsProof) {
  private static final int FORMAT_VERSION = 1;

  /** Stored results are named by ids that begin with this text, so it never changes. */
  private static final String ID_SALT = "0.1.0";

  private static final double START_SECONDS = 1;

  public static Trial of(Circuit circuit, Settings settings, List<String> command) {
    Digest digest =
        new Digest()
            .add(ID_SALT)
            .add(circuit.digest())
            .add(Json.write(settings.changes()))
            .add(Json.write(command));
    Plans.library(settings).ifPresent(spec -> digest.add(spec.digest()));
    Plans.block(settings).ifPresent(block -> digest.add(block.digest()));
    if (settings.isSet(Keys.ACTIVITY)) {
      digest.add(new String(InputBytes.read(Path.of(settings.text(Keys.ACTIVITY))), ISO_8859_1));
    }
    return new Trial(circuit.path(), settings, command, id(digest), false, false);
  }

  public Trial keepingNetlist(boolean keeps) {
    return new Trial(circuit, settings, command, id, keeps, false);
  }

  /**
   * With its netlist and the proof of that, if it is Canopy's. It is another trial, so that the
   * result without a proof stays.
   */
  public Trial keepingProof() {
    return command.isEmpty()
        ? new Trial(circuit, settings, command, id(new Digest().add(id).add("proof")), true, true)
        : this;
  }

  private static String id(Digest digest) {
    return digest.hex().substring(0, 24);
  }

  /** A rough guess, from the budget alone. */
  public double expectedSeconds() {
    Settings resolved = settings.resolved();
    double time =
        resolved.isSet(Keys.TIME) ? resolved.seconds(Keys.TIME) : Double.POSITIVE_INFINITY;
    if (resolved.isSet(Keys.EFFORT)) {
      int cores = Math.min(Budget.CORES_OF_EFFORT, resolved.integer(Keys.THREADS));
      time = Math.min(time, resolved.real(Keys.EFFORT) * Budget.CORES_OF_EFFORT / cores);
    }
    double work =
        resolved.isSet(Keys.ROLLOUTS)
            ? START_SECONDS
                + (double) resolved.number(Keys.ROLLOUTS)
                    * Plans.secondsPerRollout(resolved)
                    / resolved.integer(Keys.THREADS)
            : time;
    return command.isEmpty() && SettingsCheck.takesBudget(resolved)
        ? Math.min(time, work) + START_SECONDS / 2
        : START_SECONDS;
  }

  public String toJson() {
    return Json.write(
        Json.object(
            "version",
            FORMAT_VERSION,
            "id",
            id,
            "circuit",
            circuit.toString(),
            "settings",
            settings.changes(),
            "command",
            command,
            "keepsNetlist",
            keepsNetlist,
            "keepsProof",
            keepsProof));
  }

  public static Trial read(Path file) {
    Document json = Document.readJson(file);
    json.checkVersion(FORMAT_VERSION);
    return new Trial(
        Path.of(json.get("circuit").text()),
        Settings.DEFAULTS.with(json.get("settings")),
        json.get("command").items().stream().map(Document::text).toList(),
        json.get("id").text(),
        json.find("keepsNetlist").map(Document::flag).orElse(false),
        json.find("keepsProof").map(Document::flag).orElse(false));
  }
}
