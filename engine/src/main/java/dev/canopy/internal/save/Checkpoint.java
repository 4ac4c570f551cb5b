package dev.canopy.internal.save;

import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.cover.Cover;
import dev.canopy.internal.logic.Subject;
import dev.canopy.internal.logic.retime.MoveRecord;
import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.GateGraph;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.document.Key;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.netlist.io.Digest;
import dev.canopy.internal.run.Solution;
import dev.canopy.internal.targets.LibrarySpec;
import dev.canopy.internal.targets.Target;
import it.unimi.dsi.fastutil.ints.IntList;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * What a later run needs in order to go on. It holds the subject graph itself, so it stays valid if
 * a later release splits gates differently.
 *
 * @param circuit a digest of the design's logic and of the names at its edge
 * @param settings the keys that define the problem, with their values
 * @param cover the best cover of the subject graph
 * @param literals for each node of the subject graph, the equal literal of the best network, if
 *     known
 * @param moves those that lead to the best network, if it is retimed or has rebuilt arithmetic
 */
public record Checkpoint(
    String circuit,
    Map<String, String> settings,
    Subject subject,
    Cover cover,
    LutNetwork best,
    IntList literals,
    long rollouts,
    Optional<MoveRecord> moves) {
  /**
   * What Canopy knows of a device changes between releases, and a run goes on under the newer
   * figures. Earlier releases wrote a digest of theirs.
   */
  private static final String OF_DEVICE = "that of the device";

  private static final List<Key> PROBLEM_KEYS =
      List.of(
          Keys.K,
          Keys.OBJECTIVE,
          Keys.DEPTH,
          Keys.PERIOD,
          Keys.ALGORITHM,
          Keys.RESTRUCTURE,
          Keys.DECOMPOSITION,
          Keys.EXACT_RULE,
          Keys.RETIME);

  /**
   * The values that define a problem. A library or a block counts by its contents, wherever its
   * file lies.
   */
  public static Map<String, String> problem(Settings settings, Target target) {
    Map<String, String> problem = new LinkedHashMap<>();
    problem.put(
        Keys.BLOCK.name(),
        target
            .packer()
            .map(packer -> "block " + packer.block().digest().substring(0, 16))
            .orElse("none"));
    PROBLEM_KEYS.forEach(key -> problem.put(key.name(), settings.text(key)));
    problem.put(
        Keys.LIBRARY.name(),
        target
            .spec()
            .filter(any -> target.packer().isEmpty())
            .map(
                library ->
                    library.file().equals(LibrarySpec.OF_DEVICE)
                        ? OF_DEVICE
                        : "library " + library.digest().substring(0, 16))
            .orElse("none"));
    return problem;
  }

  public static Checkpoint of(
      Design design,
      Map<String, String> problem,
      Subject subject,
      Cover cover,
      Solution best,
      MoveRecord moves,
      long rollouts) {
    return new Checkpoint(
        digest(design),
        problem,
        subject,
        cover,
        best.network(),
        best.literals(),
        rollouts,
        Optional.of(moves).filter(own -> !own.isEmpty()));
  }

  /**
   * Refuses a checkpoint of another circuit or another problem. A key that it lacks has its
   * default.
   */
  public void checkBelongsTo(Path file, Design design, Map<String, String> problem) {
    if (!circuit.equals(digest(design))) {
      throw new BadInput(file.toString(), 0, "this checkpoint belongs to another circuit");
    }
    problem.forEach(
        (key, now) -> {
          String then = settings.getOrDefault(key, Keys.named(key).defaultValue());
          // Libraries once had no restructuring, and a run may always go on from a plain cover.
          boolean opens =
              key.equals(Keys.RESTRUCTURE.name())
                  && then.equals("false")
                  && !"none".equals(problem.get(Keys.LIBRARY.name()));
          if (!now.equals(then)
              && !opens
              && !(now.equals(OF_DEVICE) && then.startsWith("library "))) {
            throw new BadInput(
                file.toString(),
                0,
                "this checkpoint was made with " + key + " = " + then + ", not " + now);
          }
        });
  }

  /**
   * Part of the file format: a change here, or in how files become gate graphs, needs a migration.
   */
  private static String digest(Design design) {
    GateGraph logic = design.logic();
    Digest digest =
        new Digest()
            .add(String.join(" ", design.shell().sources()))
            .add(String.join(" ", design.shell().sinks()));
    for (int node = logic.firstGate(); node < logic.size(); node++) {
      digest.add(logic.isXor(node) ? 1 : 0).add(logic.fanins(node));
    }
    return digest.add(logic.outputs()).hex();
  }
}
