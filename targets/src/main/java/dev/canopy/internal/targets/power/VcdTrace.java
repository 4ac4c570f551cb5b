package dev.canopy.internal.targets.power;

import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.netlist.state.Control;
import dev.canopy.internal.netlist.state.FlipFlop;
import dev.canopy.internal.netlist.state.Machine;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;

/**
 * Samples transitions from a value change dump. A cycle has the values just before an edge of the
 * clock; without a clock, each time at which a source changes is one. An unknown value is 0, and no
 * transition spans a {@code $dumpoff}.
 */
public final class VcdTrace {
  /** The gates that may be simulated for flip-flops that the dump lacks. */
  private static final double MOST_WORK = 3e8;

  private static final int FEWEST_CYCLES = 1000;

  /** Where in a dump the design is; what is missing is guessed. */
  public record Place(Optional<String> scope, Optional<String> clock) {}

  private final String file;
  private final Design design;
  private final List<String> sources;
  private final Consumer<String> warn;
  private final Machine machine;
  private final SplittableRandom random;
  private final int words;

  /** Pairs of cycles, drawn evenly from all. */
  private final List<List<BitSet>> sample = new ArrayList<>();

  private final BitSet dumped = new BitSet();

  /** The last cycle, unless a gap in the dump has come since. */
  private Optional<BitSet> previous = Optional.empty();

  /** Whether {@code $dumpoff} holds now, and whether it has held since the last time. */
  private boolean off;

  private boolean paused;
  private long transitions;
  private boolean simulates;
  private long cycles;

  private VcdTrace(
      String file, Design design, int words, SplittableRandom random, Consumer<String> warn) {
    this.file = file;
    this.design = design;
    this.words = words;
    this.random = random;
    this.warn = warn;
    sources = design.shell().sources();
    machine = new Machine(design.shell(), design.logic());
  }

  /**
   * Whether a file starts as a dump does. It refuses an empty one, which could be meant as either.
   */
  public static boolean fits(Path path) {
    try (InputStream in = open(path)) {
      String first = new VcdWords(path.toString(), in).next();
      if (first.isEmpty()) {
        throw new BadInput(
            path.toString(),
            1,
            "the file is empty; it must hold a VCD dump, or the inputs' activities in YAML");
      }
      return first.startsWith("$");
    } catch (IOException e) {
      throw unreadable(path, e);
    }
  }

  /**
   * Two samples of so many words. They share no transition, unless the dump is too short for that.
   */
  public static List<Activity> read(
      Path path,
      Design design,
      Place place,
      int words,
      SplittableRandom random,
      Consumer<String> warn) {
    VcdTrace trace = new VcdTrace(path.toString(), design, words, random, warn);
    try (InputStream in = open(path)) {
      trace.read(new VcdWords(path.toString(), in), place);
    } catch (IOException e) {
      throw unreadable(path, e);
    }
    int size = trace.sample.size();
    int each = Math.min(size, words * Long.SIZE / 2);
    return List.of(trace.activity(0, each), trace.activity(size - each, size));
  }

  private static InputStream open(Path path) throws IOException {
    InputStream in = new BufferedInputStream(Files.newInputStream(path));
    try {
      in.mark(2);
      boolean packed = in.read() + (in.read() << Byte.SIZE) == GZIPInputStream.GZIP_MAGIC;
      in.reset();
      return packed ? new GZIPInputStream(in) : in;
    } catch (IOException e) {
      in.close();
      throw e;
    }
  }

  private static BadInput unreadable(Path path, IOException cause) {
    return new BadInput(path.toString(), 0, "cannot read it: " + BadInput.reason(cause));
  }

  private void read(VcdWords text, Place place) throws IOException {
    VcdHeader header = new VcdHeader(text);
    String scope = place.scope().orElseGet(() -> header.likeliestScope(sources));
    if (place.scope().isPresent() && !header.scopes().contains(scope)) {
      throw new BadInput(
          file,
          0,
          "the dump has no scope "
              + BadInput.quote(scope)
              + BadInput.suggest(scope, header.scopes()));
    }
    Optional<Control.Signal> edge = edge(place.clock());
    List<String> nets =
        Stream.concat(sources.stream(), edge.map(Control.Signal::net).stream()).toList();
    Map<String, List<VcdHeader.Bit>> bits = header.bits(scope, nets);
    bits.values().forEach(own -> own.forEach(bit -> dumped.set(bit.net())));
    int clock = edge.map(own -> nets.indexOf(own.net())).orElse(-1);
    checkCoverage(
        scope, clock < 0 || dumped.get(clock) ? Optional.empty() : Optional.of(nets.get(clock)));
    long most =
        simulates
            ? Math.max(FEWEST_CYCLES, (long) (MOST_WORK / design.logic().size()))
            : Long.MAX_VALUE;

    BitSet settled = new BitSet();
    BitSet values = new BitSet();
    boolean falls = edge.map(Control.Signal::low).orElse(false);
    // What stands before the first time, and then at it, is where the signals start.
    readChanges(text, bits, values);
    boolean more = readChanges(text, bits, values);
    settled.or(values);
    while (more && cycles < most) {
      boolean known = !off;
      paused = off;
      more = readChanges(text, bits, values);
      if (known
          && (clock < 0
              ? paused || !values.equals(settled)
              : !paused && settled.get(clock) == falls && values.get(clock) != falls)) {
        cycle(settled);
      }
      previous = paused ? Optional.empty() : previous;
      settled = (BitSet) values.clone();
    }
    if (clock < 0 && !off) {
      cycle(settled);
    }
    if (cycles >= most) {
      warn.accept(
          file
              + ": only the first "
              + most
              + " cycles count, since flip-flops that the dump lacks are simulated");
    }
    if (sample.isEmpty()) {
      throw new BadInput(
          file,
          0,
          "the dump has fewer than two cycles"
              + edge.map(own -> " of " + BadInput.quote(own.net())).orElse(""));
    }
    Collections.shuffle(sample, new Random(random.nextLong()));
  }

  /** The named clock, or else that of most flip-flops. */
  private Optional<Control.Signal> edge(Optional<String> named) {
    Map<Control.Signal, Long> counts =
        FlipFlop.allOf(design.shell()).stream()
            .flatMap(own -> own.control().clock().stream())
            .filter(own -> named.map(own.net()::equals).orElse(!own.net().equals("NIL")))
            .collect(Collectors.groupingBy(own -> own, LinkedHashMap::new, Collectors.counting()));
    return counts.entrySet().stream()
        .max(Map.Entry.comparingByValue())
        .map(Map.Entry::getKey)
        .or(() -> named.map(net -> new Control.Signal(net, false)));
  }

  private void checkCoverage(String scope, Optional<String> missingClock) {
    if (dumped.isEmpty()) {
      throw new BadInput(
          file, 0, "the dump has none of the design's inputs or flip-flops, by their names");
    }
    if (missingClock.isPresent()) {
      throw new BadInput(
          file,
          0,
          "the scope "
              + BadInput.quote(scope)
              + " has no clock "
              + BadInput.quote(missingClock.get())
              + "; set power.clock or power.scope");
    }
    int[] missing =
        IntStream.range(0, sources.size()).filter(source -> !dumped.get(source)).toArray();
    int[] free = Arrays.stream(missing).filter(machine::isFree).toArray();
    simulates = free.length < missing.length;
    if (free.length > 0) {
      warn.accept(
          file
              + ": "
              + free.length
              + " input(s) or outputs of cells are not in the scope "
              + BadInput.quote(scope)
              + " and count as random, the first being "
              + BadInput.quote(sources.get(free[0])));
    }
  }

  /** Takes the changes up to the next time; false at the end of the file. */
  private boolean readChanges(VcdWords text, Map<String, List<VcdHeader.Bit>> bits, BitSet values)
      throws IOException {
    for (String word = text.next(); !word.isEmpty(); word = text.next()) {
      switch (Character.toLowerCase(word.charAt(0))) {
        case '#' -> {
          return true;
        }
        case '$' -> {
          off = word.equals("$dumpoff") || (off && !word.equals("$dumpon"));
          paused |= off;
          if (word.equals("$comment")) {
            text.untilEnd(word);
          }
        }
        case 'r', 's' -> text.next();
        case 'b' -> change(text, bits, text.next(), word.substring(1), values);
        case '0', '1', 'x', 'z', 'u', 'w', 'l', 'h', '-' ->
            change(text, bits, word.substring(1), word.substring(0, 1), values);
        default -> throw text.fault("a time or a value belongs here, not " + BadInput.quote(word));
      }
    }
    return false;
  }

  private static void change(
      VcdWords text,
      Map<String, List<VcdHeader.Bit>> bits,
      String code,
      String value,
      BitSet values) {
    List<VcdHeader.Bit> own = bits.get(code);
    if (own == null) {
      throw text.fault(
          code.isEmpty()
              ? "a value has no code; the file may be cut short"
              : "no $var has the code " + BadInput.quote(code));
    }
    for (VcdHeader.Bit bit : own) {
      values.set(
          bit.net(),
          bit.place() < value.length()
              && "1hH".indexOf(value.charAt(value.length() - 1 - bit.place())) >= 0);
    }
  }

  private void cycle(BitSet values) {
    BitSet now = new BitSet();
    for (int source = 0; source < sources.size(); source++) {
      if (dumped.get(source) || machine.isFree(source)) {
        machine.set(
            source, (dumped.get(source) ? values.get(source) : random.nextBoolean()) ? -1L : 0);
      }
      now.set(source, machine.source(source) != 0);
    }
    if (simulates) {
      machine.settle();
      machine.tick();
    }
    previous.ifPresent(before -> draw(List.of(before, now)));
    previous = Optional.of(now);
    cycles++;
  }

  private void draw(List<BitSet> transition) {
    int room = words * Long.SIZE;
    transitions++;
    if (sample.size() < room) {
      sample.add(transition);
    } else if (random.nextLong(transitions) < room) {
      sample.set(random.nextInt(room), transition);
    }
  }

  private Activity activity(int from, int to) {
    long[] rows = new long[sources.size() * words];
    for (int i = 0; i < to - from; i++) {
      for (int half = 0; half < 2; half++) {
        BitSet ones = sample.get(from + i).get(half);
        for (int source = ones.nextSetBit(0); source >= 0; source = ones.nextSetBit(source + 1)) {
          rows[source * words + 2 * (i / Long.SIZE) + half] |= 1L << i;
        }
      }
    }
    return new Activity(rows, words, to - from);
  }
}
