package dev.canopy.internal.targets;

import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.Packing;
import dev.canopy.internal.netlist.Shell;
import dev.canopy.internal.netlist.io.Digest;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * A kind of logic block. Times are in whole units.
 *
 * @param name one word
 * @param timeUnit the user's time for one unit
 * @param delay from a signal to the output of a block that reads it
 * @param link the same over the fast link by which blocks form chains; 0 if there is none
 * @param flipFlops 0 if latches lie outside the blocks
 */
public record Block(
    String name, List<Mode> modes, double timeUnit, int delay, int link, int flipFlops) {
  /** The parts of a block in which the search counts a function's area. */
  private static final int PARTS = 20;

  /** All that decides a mapping. */
  public String digest() {
    Digest digest = new Digest().add(String.valueOf(timeUnit)).add(delay, link, flipFlops);
    for (Mode mode : modes) {
      digest.add(mode.functions(), mode.lut(), mode.terms(), mode.inputs());
      digest.add(mode.feeders().toIntArray());
    }
    return digest.hex();
  }

  public boolean isChained() {
    return link > 0;
  }

  /** What a function can be built in. In a chain, two LUTs together hold some wider ones. */
  public List<Mode> shapes() {
    int lut = modes.get(0).lut();
    return isChained()
        ? List.of(modes.get(0), new Mode(1, lut, IntList.of(lut), 0, 2 * lut - 1))
        : modes;
  }

  /** The most inputs with which every function fits. */
  public int plainSize() {
    return modes.stream().mapToInt(Mode::plainSize).max().orElseThrow();
  }

  /** The most inputs of a function that is one LUT, or one sum of products. */
  int widestLut() {
    return hasTerms() ? plainSize() : modes.stream().mapToInt(Mode::lut).max().orElseThrow();
  }

  public int widest() {
    return shapes().stream().mapToInt(Mode::widest).max().orElseThrow();
  }

  public int mostFunctions() {
    return modes.stream().mapToInt(Mode::functions).max().orElseThrow();
  }

  public boolean hasTerms() {
    return modes.get(0).terms() > 0;
  }

  /** The mode in which two LUTs go together only if they have inputs in common. */
  public Optional<Mode> sharingMode() {
    return modes.stream()
        .filter(mode -> mode.functions() == 2 && mode.lut() > 0 && mode.sharesInputs())
        .findFirst()
        .filter(mode -> mostFunctions() == 2 && widest() == plainSize());
  }

  /**
   * A LUT library that estimates what each function will cost, for sizes up to {@code k}. Those
   * above the {@link #plainSize} are large.
   */
  public LibrarySpec library(int k, LutLibrary.Fit fit) {
    int[] areas = new int[k + 1];
    int[][] delays = new int[k + 1][0];
    for (int size = 1; size <= k; size++) {
      boolean twoLinked = isChained() && size > plainSize();
      areas[size] = twoLinked ? 2 * PARTS : (int) Math.round(PARTS * share(size));
      delays[size] = new int[size];
      Arrays.fill(delays[size], delay + (twoLinked ? link : 0));
      if (isChained() && !twoLinked && size > 1) {
        delays[size][0] = link;
      }
    }
    int step = Arrays.stream(areas).reduce(0, Block::gcd);
    Arrays.setAll(areas, size -> areas[size] / step);
    return new LibrarySpec(
        name,
        new LutLibrary(areas, delays, Math.min(k, plainSize()), LutLibrary.PLENTY, 0).withFit(fit),
        (double) step / PARTS,
        timeUnit,
        Map.of(),
        Map.of(),
        Map.of(),
        Surroundings.NONE);
  }

  private static int gcd(int a, int b) {
    return b == 0 ? a : gcd(b, a % b);
  }

  /** A function of this size may need the dearest mode, unless a cheaper one holds them all. */
  private double share(int size) {
    double sure =
        modes.stream()
            .filter(mode -> size <= mode.plainSize())
            .mapToDouble(mode -> mode.share(size))
            .min()
            .orElse(1);
    double possible =
        modes.stream()
            .filter(mode -> size <= mode.widest())
            .mapToDouble(mode -> mode.share(size))
            .max()
            .orElse(1);
    return Math.max(1.0 / PARTS, Math.min(sure, possible));
  }

  /** What a packing costs: its blocks, each of a chain counted. */
  private int area(Packing packing) {
    return isChained() ? packing.logic().gateCount() : packing.groups().size();
  }

  /** With a delay of no less than {@code period}, which is late beyond {@code limit}. */
  Price price(Packing packing, Shell shell, int period, int limit) {
    int area = area(packing);
    int time = packing.delay(shell, delay, link);
    LutNetwork logic = packing.logic();
    return new Price(
        logic.luts(),
        0,
        0,
        area,
        area,
        Math.max(period, time),
        Math.max(0, time - limit),
        logic.edges());
  }

  Map<String, Double> figures(Packing packing, Shell shell) {
    return figures(packing.groups().size(), area(packing), packing.delay(shell, delay, link));
  }

  /** The figures of a netlist in the user's units. A chain counts as one of the {@code groups}. */
  public Map<String, Double> figures(int groups, int area, int time) {
    Map<String, Double> figures = new LinkedHashMap<>();
    figures.put("blocks", (double) groups);
    figures.put("area", (double) area);
    figures.put("delay", Math.rint(time * timeUnit * 1e4) / 1e4);
    return figures;
  }
}
