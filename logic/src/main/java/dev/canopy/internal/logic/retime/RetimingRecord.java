package dev.canopy.internal.logic.retime;

import dev.canopy.internal.netlist.Design;
import dev.canopy.internal.netlist.Limits;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.Truth;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.io.BufferedOutputStream;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.InflaterInputStream;

/**
 * The record of the steps that led to a retimed design, as one word: Base64 of a zlib stream of
 * numbers. Those are the format version and the steps, with the fields of each in their order. A
 * number has seven bits in each byte, the lowest first, and its sign in the lowest of all. A list
 * is its length and then its items, and a fanin is its distance from its gate.
 */
public record RetimingRecord(List<RetimingStep> steps) {
  public static final RetimingRecord NONE = new RetimingRecord(List.of());

  private static final int FORMAT_VERSION = 1;

  public RetimingRecord then(RetimingStep step) {
    return new RetimingRecord(Stream.concat(steps.stream(), Stream.of(step)).toList());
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
    LongArrayList numbers = LongArrayList.of(FORMAT_VERSION, steps.size());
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
    try (OutputStream out = new BufferedOutputStream(new DeflaterOutputStream(bytes))) {
      for (long number : numbers) {
        long rest = (number << 1) ^ (number >> 63);
        for (; (rest >>> 7) != 0; rest >>>= 7) {
          out.write((int) rest | 0x80);
        }
        out.write((int) rest);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return Base64.getEncoder().encodeToString(bytes.toByteArray());
  }

  private static void add(LongArrayList numbers, IntStream items) {
    int[] all = items.toArray();
    numbers.add(all.length);
    Arrays.stream(all).forEach(numbers::add);
  }

  private static void add(LongArrayList numbers, LutNetwork network) {
    numbers.add(network.inputs());
    numbers.add(network.gateCount());
    for (int node = network.firstGate(); node < network.size(); node++) {
      int gate = node;
      add(numbers, Arrays.stream(network.fanins(node)).map(fanin -> gate - fanin));
      Arrays.stream(network.table(node)).forEach(numbers::add);
    }
    add(numbers, Arrays.stream(network.outputs()));
  }

  /**
   * Reads a record, of which the networks are sound but nothing else is checked.
   *
   * @throws IllegalArgumentException with the cause, if it is damaged or too new
   */
  public static RetimingRecord parse(String text) {
    try (InputStream packed =
        new InflaterInputStream(new ByteArrayInputStream(Base64.getDecoder().decode(text)))) {
      return new Reader(ByteBuffer.wrap(packed.readNBytes(Limits.FILE_BYTES))).moves();
    } catch (UnsupportedOperationException e) {
      throw new IllegalArgumentException("it needs a newer Canopy", e);
    } catch (IOException | IllegalArgumentException | BufferUnderflowException e) {
      throw new IllegalArgumentException("it is damaged or cut short", e);
    }
  }

  private record Reader(ByteBuffer in) {
    RetimingRecord moves() {
      if (number() != FORMAT_VERSION) {
        throw new UnsupportedOperationException();
      }
      List<RetimingStep> steps = new ArrayList<>();
      for (int left = count(); left > 0; left--) {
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
      return new RetimingRecord(steps);
    }

    private LutNetwork network() {
      int inputs = within(0, Limits.ELEMENTS);
      int size = inputs + 1 + count();
      int[][] fanins = new int[size][];
      long[][] tables = new long[size][];
      Arrays.fill(fanins, new int[0]);
      Arrays.fill(tables, new long[0]);
      for (int node = inputs + 1; node < size; node++) {
        int gate = node;
        int width = within(1, Limits.WIDEST_LUT);
        fanins[node] = IntStream.generate(() -> gate - within(1, gate)).limit(width).toArray();
        long[] words = LongStream.generate(this::number).limit(Truth.words(width)).toArray();
        tables[node] = width >= 6 ? words : Truth.of(width, minterm -> Truth.bit(words, minterm));
      }
      return new LutNetwork(inputs, fanins, tables, list(0, 2 * size - 1));
    }

    private int[] list(int least, int most) {
      int[] items = new int[count()];
      Arrays.setAll(items, i -> within(least, most));
      return items;
    }

    private int count() {
      return within(0, in.remaining());
    }

    private int within(int least, int most) {
      long number = number();
      if (number < least || number > most) {
        throw new IllegalArgumentException();
      }
      return (int) number;
    }

    private long number() {
      long bits = 0;
      for (int shift = 0, next = -1; next < 0; shift += 7) {
        next = in.get();
        bits |= (next & 0x7fL) << shift;
      }
      return (bits >>> 1) ^ -(bits & 1);
    }
  }
}
