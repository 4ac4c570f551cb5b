package dev.canopy.internal.run;

import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.document.Document;
import dev.canopy.internal.netlist.document.Key;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.netlist.work.Lanes;
import dev.canopy.internal.targets.power.Activity;
import dev.canopy.internal.targets.power.PowerModel;
import dev.canopy.internal.targets.power.Stimulus;
import dev.canopy.internal.targets.power.VcdTrace;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.function.Function;

/** Turns settings into a model of a design's power. */
public final class PowerPlan {
  /**
   * The words of a sample, of which each holds 32 transitions; a quarter of them for a large
   * design.
   */
  private static final int WORDS = 128;

  private static final int LARGE = 200_000;

  private PowerPlan() {}

  public static PowerModel model(Design design, Settings settings, Consumer<String> warn) {
    int words = design.logic().size() > LARGE ? WORDS / 4 : WORDS;
    SplittableRandom random = new SplittableRandom(settings.number(Keys.SEED));
    Function<Key, Optional<String>> given =
        key -> Optional.of(settings.text(key)).filter(any -> settings.isSet(key));
    Optional<Path> file = given.apply(Keys.ACTIVITY).map(Path::of);
    VcdTrace.Place place =
        new VcdTrace.Place(given.apply(Keys.DUMP_SCOPE), given.apply(Keys.DUMP_CLOCK));
    List<Activity> samples;
    if (file.filter(VcdTrace::fits).isPresent()) {
      samples = VcdTrace.read(file.get(), design, place, words, random, warn);
    } else if (place.scope().isPresent() || place.clock().isPresent()) {
      throw new BadInput("power.scope and power.clock need a VCD file as power.activity");
    } else {
      Stimulus stimulus = new Stimulus(design, settings.real(Keys.PROBABILITY));
      file.map(Document::readYaml).ifPresent(stimulus::read);
      samples =
          Lanes.map(
              List.of(random.split(), random.split()),
              Plans.processor(settings).width(),
              dice -> stimulus.sample(words, dice));
    }
    return PowerModel.of(
        design.shell(), samples.get(0), samples.get(1), settings.real(Keys.WIRE_LOAD));
  }
}
