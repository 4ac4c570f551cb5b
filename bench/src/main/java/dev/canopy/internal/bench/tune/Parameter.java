package dev.canopy.internal.bench.tune;

import dev.canopy.internal.config.Keys;
import dev.canopy.internal.config.Settings;
import dev.canopy.internal.netlist.document.Document;
import dev.canopy.internal.netlist.document.Key;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleFunction;
import java.util.function.Function;
import java.util.stream.IntStream;

/** A configuration key, and the values to try for it. */
record Parameter(
    Key key, List<String> grid, Function<SplittableRandom, String> sampler, boolean logarithmic) {
  /** Reads a list, or a range such as {@code {from: 0.01, to: 1, scale: log, steps: 5}}. */
  static Parameter read(String name, Document values) {
    Key key = values.locate(() -> Keys.named(name));
    if (List.of(Keys.SEED, Keys.TIME, Keys.EFFORT, Keys.ROLLOUTS).contains(key)) {
      throw values.fault(name + " is set by 'seeds' and 'budget', and cannot be tuned");
    }
    if (!values.isMapping()) {
      List<String> listed =
          values.items().stream()
              .map(item -> Settings.DEFAULTS.with(key, item).text(key))
              .distinct()
              .toList();
      if (listed.isEmpty()) {
        throw values.fault(name + " has no values");
      }
      return new Parameter(key, listed, random -> listed.get(random.nextInt(listed.size())), false);
    }
    values.allow("from", "to", "scale", "steps");
    if (!List.of(Key.Kind.INTEGER, Key.Kind.DECIMAL, Key.Kind.REAL).contains(key.kind())) {
      throw values.fault(name + " is not a number; give a list of values");
    }
    double from = values.get("from").real(key.least(), key.most());
    double to = values.get("to").real(from, key.most());
    String scale =
        values.find("scale").map(word -> word.word("linear", "log", "integer")).orElse("linear");
    boolean logarithmic = scale.equals("log");
    if (logarithmic && from <= 0) {
      throw values.fault("a logarithmic range must start above 0");
    }
    boolean whole = scale.equals("integer") || key.kind() != Key.Kind.REAL;
    int steps =
        values
            .find("steps")
            .map(count -> count.integer(2, 10_000))
            .orElse(
                scale.equals("integer") ? (int) Math.max(2, Math.min(10_000, to - from + 1)) : 5);
    DoubleFunction<String> at =
        fraction -> {
          double value =
              logarithmic ? from * Math.pow(to / from, fraction) : from + (to - from) * fraction;
          double rounded =
              whole
                  ? Math.rint(value)
                  : new BigDecimal(value).round(new MathContext(3)).doubleValue();
          return values.locate(
              () -> Settings.DEFAULTS.with(key, Math.max(from, Math.min(to, rounded))).text(key));
        };
    List<String> grid =
        IntStream.range(0, steps)
            .mapToObj(step -> at.apply((double) step / (steps - 1)))
            .distinct()
            .toList();
    return new Parameter(key, grid, random -> at.apply(random.nextDouble()), logarithmic);
  }

  static boolean isRange(Document value) {
    return value.find("from").isPresent() || value.find("to").isPresent();
  }
}
