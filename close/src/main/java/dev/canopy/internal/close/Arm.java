package dev.canopy.internal.close;

import dev.canopy.internal.device.PlacementSearch;
import dev.canopy.internal.nextpnr.Routed;
import dev.canopy.internal.placement.Placement;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;

/** A kind of try. Each ends with routing, and UCT chooses among them by what that gains. */
enum Arm {
  /** Goes on with the logic, by the corrected constraints, and then as {@link #PLACE}. */
  OPTIMIZE {
    @Override
    double prior(Standing now) {
      return !now.hasTimeFor(2 * now.size() + now.placing() + now.routing())
          ? 0
          : now.best().isEmpty() ? 4 : 0.8;
    }

    @Override
    Try plan(Standing now, Steps steps, SplittableRandom random) {
      double free = now.search(4 * now.size(), now.placing() + now.routing());
      return new Try(
          free + now.placing() + now.routing(),
          () -> {
            Base base = steps.optimized(now, Optional.empty(), 0.75 * free, 1, seed(random));
            return new Try.Result(
                base.fits()
                    ? placed(now, steps, Optional.of(base), 0.25 * free, random)
                    : Optional.empty(),
                Optional.of(base));
          });
    }
  },

  /** Refines a new placement of an optimised netlist. */
  PLACE {
    @Override
    double prior(Standing now) {
      return now.latest().filter(Base::fits).isPresent()
              && now.hasTimeFor(now.placing() + now.routing())
          ? 1
          : 0;
    }

    @Override
    Try plan(Standing now, Steps steps, SplittableRandom random) {
      Optional<Base> base =
          now.best().flatMap(Build::base).filter(any -> random.nextBoolean()).or(now::latest);
      double seconds = now.refines() ? now.search(now.size(), now.placing() + now.routing()) : 0;
      return Try.of(
          seconds + now.placing() + now.routing(), () -> placed(now, steps, base, seconds, random));
    }
  },

  /** Refines the best placement further, with the delays that its routing has shown. */
  REFINE {
    @Override
    double prior(Standing now) {
      return now.refines() && now.placement().isPresent() && now.hasTimeFor(now.routing())
          ? 1.5
          : 0;
    }

    @Override
    Try plan(Standing now, Steps steps, SplittableRandom random) {
      double seconds = now.search(now.size(), now.routing());
      Build best = now.best().orElseThrow();
      Placement start = now.placement().orElseThrow();
      double heat = best.recipe().equals(Recipe.PLAIN) ? 1 : 0.4 + 0.4 * random.nextDouble();
      PlacementSearch.Plan plan =
          PlacementSearch.Plan.of(
              false,
              heat,
              best.base()
                  .map(Base::cells)
                  .or(() -> now.aims().reference().map(Routed::cells))
                  .orElseThrow());
      return Try.of(
          seconds + now.routing(),
          () ->
              steps.routed(
                  now.aims(),
                  seeded(steps.refined(now.aims(), start, plan, seconds, seed(random)), random),
                  best.base(),
                  now.routing()));
    }
  },

  /** The best build with another seed, and perhaps with the router's rip-up by timing. */
  ROUTE {
    @Override
    double prior(Standing now) {
      return now.best().isPresent() && now.left() > now.routing() ? 0.7 : 0;
    }

    @Override
    Try plan(Standing now, Steps steps, SplittableRandom random) {
      Build best = now.best().orElseThrow();
      boolean ripsUp =
          now.aims().shortfall(best.routed()) < NEAR
              && !now.aims().wantsSpeed()
              && random.nextBoolean()
              && now.left() > RIP_UP * now.routing();
      Recipe recipe =
          best.recipe()
              .with(
                  ripsUp
                      ? Map.of("seed", "" + seed(random), "tmg-ripup", "")
                      : Map.of("seed", "" + seed(random)));
      double seconds =
          (ripsUp ? RIP_UP : 1) * now.routing() + (recipe.files().size() > 1 ? 0 : now.placing());
      return Try.of(seconds, () -> steps.routed(now.aims(), List.of(recipe), best.base(), seconds));
    }
  };

  /** Routing with rip-up is taken to last so many times as long. */
  private static final double RIP_UP = 4;

  /** It goes on for as long as any path misses, and so is only for a miss below this logarithm. */
  private static final double NEAR = 0.04;

  /** The gain for work to expect before the run has learned better, and 0 if it does not suit. */
  abstract double prior(Standing now);

  /** The try has the dice to itself. */
  abstract Try plan(Standing now, Steps steps, SplittableRandom random);

  String word() {
    return name().toLowerCase(Locale.ROOT);
  }

  static int seed(SplittableRandom random) {
    return random.nextInt(1, 1_000_000);
  }

  private static List<Recipe> seeded(List<Recipe> recipes, SplittableRandom random) {
    Map<String, String> options = Map.of("seed", "" + seed(random));
    return recipes.stream().map(recipe -> recipe.with(options)).toList();
  }

  /** If nextpnr takes no refined placement, it routes its own. */
  private static Optional<Build> placed(
      Standing now, Steps steps, Optional<Base> base, double seconds, SplittableRandom random) {
    Recipe own =
        new Recipe(
            base.map(netlist -> Map.of(Recipe.NETLIST, netlist.netlist().bytes())).orElse(Map.of()),
            Map.of("seed", "" + seed(random)));
    List<Recipe> recipes = new ArrayList<>();
    if (now.refines()) {
      steps
          .placed(now, own)
          .ifPresent(
              start ->
                  recipes.addAll(
                      seeded(
                          steps.refined(
                              now.aims(),
                              start,
                              PlacementSearch.Plan.of(false, 1, start.cells()),
                              seconds,
                              seed(random)),
                          random)));
    }
    recipes.add(own);
    return steps.routed(now.aims(), recipes, base, now.placing() + now.routing());
  }
}
