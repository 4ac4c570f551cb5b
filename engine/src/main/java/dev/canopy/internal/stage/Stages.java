package dev.canopy.internal.stage;

import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.config.SettingsCheck;
import dev.canopy.internal.netlist.Aig;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The stages that settings call for, in order. They follow the first cover. */
public final class Stages {
  private Stages() {}

  /**
   * {@code variants} are the user's own; {@code opened} says that a resumed run has already
   * restructured.
   */
  public static List<Stage> of(
      Settings settings, SubjectCovers covers, List<Aig> variants, boolean opened) {
    if (!SettingsCheck.takesBudget(settings)) {
      return List.of();
    }
    if (settings.is(Keys.ALGORITHM, "exact")) {
      return List.of(new ExactSearch(covers));
    }
    if (!settings.flag(Keys.RESTRUCTURE)) {
      return List.of(new BoundarySearch(covers, 1));
    }
    Stage prelude = new BoundarySearch(covers, settings.real(Keys.STRUCTURAL_SHARE));
    Choosing choices = new Choosing(variants);
    List<Stage> stages = new ArrayList<>();
    if (!opened) {
      Collapsing collapsing = new Collapsing();
      Summing sums = new Summing(choices);
      stages.add(collapsing);
      Stream.of(
              choices.rewriting(),
              sums,
              prelude.unless(() -> sums.succeeded() || choices.hasShrunkFar()),
              choices)
          .map(stage -> stage.unless(() -> variants.isEmpty() && collapsing.succeeded()))
          .forEach(stages::add);
    } else if (!variants.isEmpty()) {
      stages.addAll(List.of(choices.rewriting(), choices));
    }
    stages.addAll(List.of(new Quickening(choices::result), new Restructuring()));
    return stages;
  }

  /** Those that go on from a restructured netlist, for another objective than it was made for. */
  static List<Stage> refining() {
    return List.of(new Quickening(Optional::empty), new Restructuring());
  }
}
