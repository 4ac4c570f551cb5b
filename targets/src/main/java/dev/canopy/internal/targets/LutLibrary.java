package dev.canopy.internal.targets;

import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.io.ByteReader;
import dev.canopy.internal.netlist.io.ByteWriter;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The area and the pin delays of each LUT size, in whole units, and what a fabric has of the large
 * ones. Immutable.
 */
public final class LutLibrary {
  /** The most inputs that a LUT of a library may have. */
  public static final int WIDEST = 11;

  /** No limit on large LUTs. */
  public static final int PLENTY = Integer.MAX_VALUE;

  /** Says which functions a large LUT can hold. Any thread may ask. */
  public interface Fit {
    boolean admits(long[] table, int size);
  }

  private final int[] areas;
  private final int[][] delays;
  private final int smallSize;
  private final int mostLarge;
  private final int ratio;
  private final boolean plain;
  private final CarryLuts carryLuts;
  private final @Nullable Fit fit;

  /**
   * The arrays are indexed by a function's number of inputs, from 1.
   *
   * @param delays the delays of the pins in use, fastest first
   * @param smallSize a LUT of more inputs is large
   * @param ratio the small LUTs beside each large one in a supertile; 0 if there are no supertiles
   */
  public LutLibrary(int[] areas, int[][] delays, int smallSize, int mostLarge, int ratio) {
    this(areas, delays, smallSize, mostLarge, ratio, CarryLuts.NONE, null);
  }

  private LutLibrary(
      int[] areas,
      int[][] delays,
      int smallSize,
      int mostLarge,
      int ratio,
      CarryLuts carryLuts,
      @Nullable Fit fit) {
    this.fit = fit;
    this.carryLuts = carryLuts;
    this.areas = areas;
    this.delays = delays;
    this.smallSize = smallSize;
    this.mostLarge = mostLarge;
    this.ratio = ratio;
    plain =
        mostLarge == PLENTY
            && ratio == 0
            && !isChoosy()
            && IntStream.range(1, areas.length)
                .allMatch(
                    size ->
                        areas[size] == 1
                            && Arrays.stream(delays[size]).allMatch(delay -> delay == 1));
  }

  /** Every LUT of up to K inputs has area 1 and delay 1. */
  public static LutLibrary plain(int k) {
    int[] ones = IntStream.rangeClosed(0, k).map(size -> Math.min(1, size)).toArray();
    return new LutLibrary(
        ones,
        IntStream.rangeClosed(0, k)
            .mapToObj(size -> Arrays.copyOfRange(ones, 1, size + 1))
            .toArray(int[][]::new),
        k,
        PLENTY,
        0);
  }

  /** LUTs of these areas, by their inputs, whose pins are all alike. */
  public static LutLibrary uniform(int[] areas, IntUnaryOperator delay) {
    int[][] delays = new int[areas.length][];
    Arrays.setAll(
        delays, size -> IntStream.range(0, size).map(pin -> delay.applyAsInt(size)).toArray());
    return new LutLibrary(areas, delays, areas.length - 1, PLENTY, 0);
  }

  /** The library with large LUTs dearer and slower, to steer a mapper that knows no limits. */
  public LutLibrary discouragingLarge(int areaScale, int largeArea, int extraDelay) {
    int[] dearer =
        IntStream.range(0, areas.length)
            .map(size -> isLarge(size) ? largeArea : areaScale * areas[size])
            .toArray();
    int[][] slower =
        IntStream.range(0, areas.length)
            .mapToObj(
                size ->
                    Arrays.stream(delays[size])
                        .map(delay -> delay + (isLarge(size) ? extraDelay : 0))
                        .toArray())
            .toArray(int[][]::new);
    return new LutLibrary(dearer, slower, smallSize, mostLarge, ratio);
  }

  /** The same library with one area for all its LUTs. */
  public LutLibrary withEqualAreas(int area) {
    int[] equal = IntStream.range(0, areas.length).map(size -> size == 0 ? 0 : area).toArray();
    return new LutLibrary(equal, delays, smallSize, mostLarge, ratio, carryLuts, fit);
  }

  /** The same library without its LUTs of more than {@code most} inputs. */
  public LutLibrary upTo(int most) {
    if (most >= k()) {
      return this;
    }
    return new LutLibrary(
        Arrays.copyOf(areas, most + 1),
        Arrays.copyOf(delays, most + 1),
        Math.min(most, smallSize),
        most > smallSize ? mostLarge : PLENTY,
        most > smallSize ? ratio : 0,
        carryLuts,
        fit);
  }

  public LutLibrary withMostLarge(int most) {
    return new LutLibrary(areas, delays, smallSize, most, ratio, carryLuts, fit);
  }

  /** The library for one piece of logic, by whose ports the carry LUTs go. */
  public LutLibrary withCarryLuts(CarryLuts own) {
    return own.isEmpty() && carryLuts.isEmpty()
        ? this
        : new LutLibrary(areas, delays, smallSize, mostLarge, ratio, own, fit);
  }

  LutLibrary withFit(Fit own) {
    return new LutLibrary(areas, delays, smallSize, mostLarge, ratio, carryLuts, own);
  }

  /** Whether its large LUTs hold only some functions. */
  public boolean isChoosy() {
    return fit != null && smallSize < k();
  }

  /** Whether a LUT of this size can hold the function. */
  public boolean admits(long[] table, int size) {
    return fit == null || size <= smallSize || fit.admits(table, size);
  }

  public CarryLuts carryLuts() {
    return carryLuts;
  }

  public boolean hasUnequalPins() {
    return IntStream.rangeClosed(1, k())
        .anyMatch(size -> delays[size][0] != delays[size][size - 1]);
  }

  public boolean isPlain() {
    return plain;
  }

  public int k() {
    return areas.length - 1;
  }

  public int smallSize() {
    return smallSize;
  }

  /**
   * The small LUT that takes in a signal for the least area, which is the size to shape logic for.
   * Where the widest are built from several others, as on Xilinx and ECP5, it is well below them.
   */
  public int thriftySize() {
    int best = smallSize;
    for (int size = smallSize - 1; size >= 2; size--) {
      best = (long) areas[size] * (best - 1) < (long) areas[best] * (size - 1) ? size : best;
    }
    return best;
  }

  public int mostLarge() {
    return mostLarge;
  }

  public int ratio() {
    return ratio;
  }

  public boolean isLarge(int size) {
    return size > smallSize;
  }

  /** 0 for size 0, which stands for no LUT. */
  public int area(int size) {
    return areas[size];
  }

  /** The delay of the pin that the signal of this rank gets; rank 0 is the latest signal. */
  public int delay(int size, int rank) {
    return delays[size][rank];
  }

  /** The delay from one fanin of a LUT, when nodes arrive at these times. */
  public int delay(int[] fanins, int pin, int[] arrivals) {
    int[] pins = delays[fanins.length];
    if (pins[0] == pins[pins.length - 1]) {
      return pins[0];
    }
    int own = arrivals[fanins[pin]];
    int rank = 0;
    for (int i = 0; i < fanins.length; i++) {
      rank += arrivals[fanins[i]] > own || (arrivals[fanins[i]] == own && i < pin) ? 1 : 0;
    }
    return pins[rank];
  }

  /** When a LUT on these fanins answers. */
  public int arrival(int[] fanins, int[] arrivals) {
    int latest = 0;
    for (int pin = 0; pin < fanins.length; pin++) {
      latest = Math.max(latest, arrivals[fanins[pin]] + delay(fanins, pin, arrivals));
    }
    return latest;
  }

  /** When each node of a network arrives. */
  public int[] arrivals(LutNetwork network, PortTimes times) {
    int[] arrivals = times.arrivals(network);
    for (int node = network.firstGate(); node < network.size(); node++) {
      arrivals[node] = arrival(network.fanins(node), arrivals);
    }
    return arrivals;
  }

  public int fastestPin() {
    return IntStream.rangeClosed(Math.min(2, k()), k())
        .map(size -> delays[size][0])
        .min()
        .orElseThrow();
  }

  public int slowestPin() {
    return IntStream.rangeClosed(1, k()).map(size -> delays[size][size - 1]).max().orElseThrow();
  }

  /** When a LUT's output arrives, with the latest input on the fastest pin (PinMap's rule). */
  public int arrival(int[] times, int size) {
    int[] pins = delays[size];
    int latest = 0;
    for (int i = 0; i < size; i++) {
      latest =
          Math.max(latest, times[i] + pins[pins[0] == pins[size - 1] ? 0 : rank(times, size, i)]);
    }
    return latest;
  }

  /** How many inputs come before this one in the choice of pins. */
  public static int rank(int[] times, int size, int index) {
    int rank = 0;
    for (int i = 0; i < size; i++) {
      rank += times[i] > times[index] || (times[i] == times[index] && i < index) ? 1 : 0;
    }
    return rank;
  }

  /** He's count: a large LUT may also stand in for a small one. */
  public int supertiles(int luts, int large) {
    return Math.max(large, (luts + ratio) / (ratio + 1));
  }

  /** What a mapper minimises: the area, or else supertiles before rounding, and then LUTs. */
  public long cost(long area, int luts, int large) {
    return ratio == 0 ? area : 4 * Math.max((ratio + 1L) * large, luts) + luts + large;
  }

  /** Packs all but its {@link Fit}. */
  public void write(ByteWriter out) {
    out.numbers(areas);
    Arrays.stream(delays).forEach(out::numbers);
    out.number(smallSize);
    out.number(mostLarge);
    out.number(ratio);
    carryLuts.write(out);
    out.flag(fit != null);
  }

  /** {@code fit} is taken if the library had one. */
  public static LutLibrary read(ByteReader in, Optional<Fit> fit) {
    int[] areas = in.numbers();
    int[][] delays = new int[areas.length][];
    Arrays.setAll(delays, size -> in.numbers());
    return new LutLibrary(
        areas,
        delays,
        in.integer(),
        in.integer(),
        in.integer(),
        CarryLuts.read(in),
        in.flag() ? fit.orElseThrow(() -> new ByteReader.Garbled("the run has no block")) : null);
  }
}
