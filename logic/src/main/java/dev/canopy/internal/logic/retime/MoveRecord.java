package dev.canopy.internal.logic.retime;

import dev.canopy.internal.logic.algebra.Identity;
import dev.canopy.internal.logic.algebra.Lemma;
import dev.canopy.internal.logic.algebra.Rebuilding;
import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.Limits;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.Truth;
import dev.canopy.internal.netlist.io.ByteReader;
import dev.canopy.internal.netlist.io.ByteWriter;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.InflaterInputStream;

/**
 * The record of those steps to a netlist that SAT cannot follow by itself, as one word: Base64 of a
 * zlib stream of numbers. Those are the format version and the steps, with the fields of each in
 * their order. A number has seven bits in each byte, the lowest first, and its sign in the lowest
 * of all. A list is its length and then its items, and a fanin is its distance from its gate.
 * Version 2 has a rebuilding before the retimings, and version 3 one with lemmas.
 */
public record MoveRecord(Optional<Rebuilding> rebuilding, List<RetimingStep> steps) {
  public static final MoveRecord NONE = new MoveRecord(Optional.empty(), List.of());

  private static final int PLAIN_VERSION = 1;
  private static final int REBUILT_VERSION = 2;
  private static final int LEMMA_VERSION = 3;

  public MoveRecord after(Optional<Rebuilding> first) {
    return new MoveRecord(first, steps);
  }

  public boolean isEmpty() {
    return rebuilding.isEmpty() && steps.isEmpty();
  }

  public MoveRecord then(RetimingStep step) {
    return new MoveRecord(rebuilding, Stream.concat(steps.stream(), Stream.of(step)).toList());
  }

  /** The design after all steps, unproved. */
  public Design applyTo(Design design) {
    Design moved = design;
    for (int i = 0; i < steps.size(); i++) {
      moved = steps.get(i).applyTo(moved.shell(), i + 1).design();
    }
    return moved;
  }

  public String text() {
    ByteWriter numbers = new ByteWriter();
    numbers.number(
        rebuilding
            .map(own -> own.lemmas().isEmpty() ? REBUILT_VERSION : LEMMA_VERSION)
            .orElse(PLAIN_VERSION));
    rebuilding.ifPresent(own -> add(numbers, own));
    numbers.number(steps.size());
    for (RetimingStep step : steps) {
      add(numbers, step.movable().stream());
      add(numbers, step.before());
      add(
          numbers,
          step.flipFlops().stream()
              .mapToInt(
                  made ->
                      8 * made.like()
                          + (made.same() ? 4 : 0)
                          + (made.initial() ? 2 : 0)
                          + (made.resetValue() ? 1 : 0)));
      add(numbers, step.after());
      add(numbers, step.origins().intStream());
      add(numbers, step.lags().intStream());
    }
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (OutputStream out = new DeflaterOutputStream(bytes)) {
      out.write(numbers.toBytes());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return Base64.getEncoder().encodeToString(bytes.toByteArray());
  }

  private static void add(ByteWriter numbers, Rebuilding rebuilding) {
    add(numbers, rebuilding.before());
    numbers.number(rebuilding.identities().size());
    for (Identity identity : rebuilding.identities()) {
      add(numbers, identity.given().intStream());
      add(numbers, identity.made().intStream());
      IntList order = identity.order();
      add(
          numbers,
          IntStream.range(0, order.size())
              .map(i -> order.getInt(i) - (i == 0 ? 0 : order.getInt(i - 1))));
    }
    if (!rebuilding.lemmas().isEmpty()) {
      numbers.number(rebuilding.lemmas().size());
    }
    for (Lemma lemma : rebuilding.lemmas()) {
      Stream.of(lemma.cut(), lemma.assumed(), lemma.given(), lemma.made())
          .forEach(literals -> add(numbers, literals.intStream()));
    }
  }

  private static void add(ByteWriter numbers, IntStream items) {
    numbers.numbers(items.toArray());
  }

  private static void add(ByteWriter numbers, LutNetwork network) {
    numbers.number(network.inputs());
    numbers.number(network.gateCount());
    for (int node = network.firstGate(); node < network.size(); node++) {
      int gate = node;
      add(numbers, Arrays.stream(network.fanins(node)).map(fanin -> gate - fanin));
      Arrays.stream(network.table(node)).forEach(numbers::number);
    }
    add(numbers, Arrays.stream(network.outputs()));
  }

  /**
   * Reads a record, of which the networks are sound but nothing else is checked.
   *
   * @throws IllegalArgumentException with the cause, if it is damaged or too new
   */
  public static MoveRecord parse(String text) {
    try (InputStream packed =
        new InflaterInputStream(new ByteArrayInputStream(Base64.getDecoder().decode(text)))) {
      return new Reader(new ByteReader(packed.readNBytes(Limits.FILE_BYTES))).moves();
    } catch (UnsupportedOperationException e) {
      throw new IllegalArgumentException("it needs a newer Canopy", e);
    } catch (IOException | IllegalArgumentException | ByteReader.Garbled e) {
      throw new IllegalArgumentException("it is damaged or cut short", e);
    }
  }

  private record Reader(ByteReader in) {
    MoveRecord moves() {
      long version = in.number();
      if (version < PLAIN_VERSION || version > LEMMA_VERSION) {
        throw new UnsupportedOperationException();
      }
      Optional<Rebuilding> rebuilding =
          version > PLAIN_VERSION
              ? Optional.of(rebuilding(version == LEMMA_VERSION))
              : Optional.empty();
      List<RetimingStep> steps = new ArrayList<>();
      for (int left = in.count(); left > 0; left--) {
        BitSet movable = new BitSet();
        Arrays.stream(list(0, Limits.ELEMENTS)).forEach(movable::set);
        LutNetwork before = network();
        List<RetimingStep.Made> made =
            Arrays.stream(list(0, Integer.MAX_VALUE))
                .mapToObj(
                    bits ->
                        new RetimingStep.Made(
                            bits / 8, (bits & 4) != 0, (bits & 2) != 0, (bits & 1) != 0))
                .toList();
        steps.add(
            new RetimingStep(
                movable,
                before,
                made,
                network(),
                IntArrayList.wrap(list(before.firstGate(), before.size() - 1)),
                IntArrayList.wrap(list(-2 * RegisterGraph.LONGEST, 2 * RegisterGraph.LONGEST))));
      }
      return new MoveRecord(rebuilding, steps);
    }

    private Rebuilding rebuilding(boolean withLemmas) {
      LutNetwork before = network();
      List<Identity> identities = new ArrayList<>();
      for (int left = in.count(); left > 0; left--) {
        IntList given = literals(before);
        IntList made = literals(before);
        int[] order = list(-2 * before.size(), 2 * before.size());
        Arrays.parallelPrefix(order, Integer::sum);
        if (Arrays.stream(order)
            .map(Math::abs)
            .anyMatch(node -> !before.isGate(node) || node >= before.size())) {
          throw new IllegalArgumentException();
        }
        identities.add(new Identity(given, made, IntArrayList.wrap(order)));
      }
      List<Lemma> lemmas = new ArrayList<>();
      for (int left = withLemmas ? in.count() : 0; left > 0; left--) {
        lemmas.add(
            new Lemma(literals(before), literals(before), literals(before), literals(before)));
      }
      return new Rebuilding(before, identities, lemmas);
    }

    private IntList literals(LutNetwork network) {
      return IntArrayList.wrap(list(0, 2 * network.size() - 1));
    }

    private LutNetwork network() {
      int inputs = in.within(0, Limits.ELEMENTS + 1L);
      int size = inputs + 1 + in.count();
      int[][] fanins = new int[size][];
      long[][] tables = new long[size][];
      Arrays.fill(fanins, new int[0]);
      Arrays.fill(tables, new long[0]);
      for (int node = inputs + 1; node < size; node++) {
        int gate = node;
        int width = in.within(1, Limits.WIDEST_LUT + 1L);
        fanins[node] =
            IntStream.generate(() -> gate - in.within(1, gate + 1L)).limit(width).toArray();
        long[] words = LongStream.generate(in::number).limit(Truth.words(width)).toArray();
        tables[node] = width >= 6 ? words : Truth.of(width, minterm -> Truth.bit(words, minterm));
      }
      return new LutNetwork(inputs, fanins, tables, list(0, 2 * size - 1));
    }

    private int[] list(int least, int most) {
      return in.numbers(least, most + 1L);
    }
  }
}
