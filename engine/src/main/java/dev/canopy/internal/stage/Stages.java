package dev.canopy.internal.stage;

import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.config.SettingsCheck;
import dev.canopy.internal.netlist.Aig;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The stages that settings call for. They follow the first cover.
 *
 * @param opening those that find a structure, and run once
 * @param levels those that buy delay
 * @param closing the one that takes the rest of the budget, if the settings take one
 */
public record Stages(List<Stage> opening, List<Stage> levels, List<Stage> closing) {

  /**
   * {@code variants} are the user's own; {@code opened} says that a resumed run has already
   * restructured.
   */
  public static Stages of(
      Settings settings, SubjectCovers covers, List<Aig> variants, boolean opened) {
    if (!SettingsCheck.takesBudget(settings)) {
      return only(List.of());
    }
    if (settings.is(Keys.ALGORITHM, "exact")) {
      return only(List.of(new ExactSearch(covers)));
    }
    if (!settings.flag(Keys.RESTRUCTURE)) {
      return only(List.of(new BoundarySearch(covers, 1)));
    }
    Stage prelude = new BoundarySearch(covers, settings.real(Keys.STRUCTURAL_SHARE));
    Choosing choices = new Choosing(variants);
    List<Stage> opening = new ArrayList<>();
    Reusing reusing = new Reusing();
    if (settings.isSet(Keys.FROM)) {
      opening.add(reusing);
    }
    if (!opened) {
      Collapsing collapsing = new Collapsing();
      Summing sums = new Summing(choices);
      if (settings.flag(Keys.SELL_LEVELS)) {
        opening.add(new Relaxing());
      }
      opening.add(collapsing.unless(reusing::succeeded));
      Stream.of(
              choices.rewriting(),
              sums,
              prelude.unless(() -> sums.succeeded() || choices.hasShrunkFar()),
              choices,
              new Rebuilding())
          .map(
              stage ->
                  stage.unless(
                      () -> variants.isEmpty() && (collapsing.succeeded() || reusing.succeeded())))
          .forEach(opening::add);
    } else if (!variants.isEmpty()) {
      opening.addAll(List.of(choices.rewriting(), choices));
    }
    return new Stages(
        opening, List.of(new DepthOptimisation(choices::result)), List.of(new Restructuring()));
  }

  /** Those that go on from a restructured netlist, for another objective than it was made for. */
  static Stages refining() {
    return new Stages(
        List.of(), List.of(new DepthOptimisation(Optional::empty)), List.of(new Restructuring()));
  }

  private static Stages only(List<Stage> closing) {
    return new Stages(List.of(), List.of(), closing);
  }

  Stages withoutLevels() {
    return new Stages(opening, List.of(), closing);
  }

  List<Stage> beforeClosing() {
    return Stream.concat(opening.stream(), levels.stream()).toList();
  }

  public List<Stage> inOrder() {
    return Stream.of(opening, levels, closing).flatMap(List::stream).toList();
  }
}
