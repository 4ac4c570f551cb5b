package dev.canopy.internal.blocks;

import dev.canopy.internal.logic.mapped.Draft;
import dev.canopy.internal.logic.sat.LutFunction;
import dev.canopy.internal.netlist.Isop;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.Terms;
import dev.canopy.internal.netlist.Truth;
import dev.canopy.internal.targets.Block;
import dev.canopy.internal.targets.Mode;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import it.unimi.dsi.fastutil.objects.Object2IntOpenHashMap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Turns each function of a netlist into the LUTs that a block needs for it. One that no block holds
 * is split on a variable until its parts fit.
 */
final class Unfolding {
  private static final int[] NONE = {};
  private static final long[] AND = Truth.of(2, row -> row == 3);
  private static final long[] UNLESS = Truth.of(2, row -> row == 2);
  private static final long[] OR = Truth.of(2, row -> row != 0);
  private static final long[] CHOICE = Truth.of(3, row -> ((row >> (1 + (row & 1))) & 1) != 0);

  final Draft draft;
  final List<Member> members = new ArrayList<>();
  final int[] outputs;

  private final Block block;
  private final List<Mode> shapes;
  private final Object2IntOpenHashMap<IntList> termNumbers = new Object2IntOpenHashMap<>();

  /** In a chain, the earliest that each node can arrive. */
  private final IntArrayList times = new IntArrayList();

  /** {@code logic} is as it would be written. */
  Unfolding(Block block, LutNetwork logic) {
    this.block = block;
    shapes = block.shapes();
    draft = new Draft(logic.inputs());
    times.size(logic.firstGate());
    int[] literals = Lit.tableWithInputs(logic.size(), logic.inputs());
    for (int node = logic.firstGate(); node < logic.size(); node++) {
      int[] reads = logic.fanins(node).clone();
      Arrays.setAll(reads, pin -> Lit.node(literals[reads[pin]]));
      literals[node] = Lit.of(add(reads, logic.table(node)));
      draft.setOrigin(Lit.node(literals[node]), node);
    }
    outputs = Lit.map(literals, logic.outputs());
  }

  /** A bit for each mode that holds a LUT of so many inputs as it is. */
  int modesFor(int size, int terms) {
    int modes = 0;
    for (int i = 0; i < block.modes().size(); i++) {
      Mode mode = block.modes().get(i);
      int widest =
          mode.terms() > 0
              ? mode.widest()
              : mode.feeders().intStream().reduce(mode.lut(), Math::max);
      modes |= size <= widest && terms <= mode.terms() ? 1 << i : 0;
    }
    return modes;
  }

  private int add(int[] reads, long[] table) {
    int[] terms = block.hasTerms() ? terms(reads, table) : NONE;
    int modes = modesFor(reads.length, terms.length);
    if (modes != 0) {
      return enter(new int[] {addLut(reads, table, 0)}, reads, modes, terms);
    }
    for (int i : mostFunctionsFirst()) {
      Optional<Match> match = match(reads, table, shapes.get(i));
      if (match.isPresent()) {
        if (!Arrays.equals(match.get().function(reads.length), table)) {
          throw new IllegalStateException("the LUTs of a block differ from their function");
        }
        return enter(addLuts(match.get(), reads), reads, 1 << i, NONE);
      }
    }
    return split(reads, table);
  }

  private List<Integer> mostFunctionsFirst() {
    return IntStream.range(0, shapes.size())
        .filter(i -> !shapes.get(i).feeders().isEmpty())
        .boxed()
        .sorted(Comparator.comparingInt(i -> -shapes.get(i).functions()))
        .toList();
  }

  private int[] terms(int[] reads, long[] table) {
    int[] literals = Arrays.stream(reads).map(Lit::of).toArray();
    return Terms.of(table, reads.length)
        .cubes()
        .intStream()
        .mapToObj(
            cube -> IntArrayList.toList(Arrays.stream(Isop.literals(cube, literals)).sorted()))
        .mapToInt(term -> termNumbers.computeIfAbsent(term, any -> termNumbers.size()))
        .toArray();
  }

  private Optional<Match> match(int[] reads, long[] table, Mode mode) {
    return block.isChained()
        ? Matcher.all(table, reads.length, mode).stream()
            .min(Comparator.comparingInt(match -> arrival(match, reads)))
        : Matcher.first(table, reads.length, mode);
  }

  private int arrival(Match match, int[] reads) {
    int[] fed = LutFunction.reduced(Bits.select(reads, match.sets[0]), match.tables[0]).fanins;
    int arrival = Chains.earliest(block, fed, times.elements()) + block.link();
    for (int signal : Bits.select(reads, match.sets[1])) {
      arrival = Math.max(arrival, times.getInt(signal) + block.delay());
    }
    return arrival;
  }

  private int enter(int[] luts, int[] reads, int modes, int[] terms) {
    members.add(new Member(luts, reads, modes, terms));
    return luts[luts.length - 1];
  }

  private int addLut(int[] reads, long[] table, int inner) {
    times.add(Chains.earliest(block, reads, times.elements()));
    return draft.add(reads, table, inner);
  }

  /** Each LUT keeps only the pins that it needs. */
  private int[] addLuts(Match match, int[] reads) {
    List<LutFunction> feeders = new ArrayList<>();
    long[] outer = match.tables[match.feeders()];
    for (int i = 0; i < match.feeders(); i++) {
      LutFunction feeder = LutFunction.reduced(Bits.select(reads, match.sets[i]), match.tables[i]);
      outer =
          feeder.fanins.length > 0 ? outer : Truth.cofactor(outer, i, Truth.bit(feeder.table, 0));
      feeders.add(feeder);
    }
    IntArrayList luts = new IntArrayList();
    IntArrayList pins = new IntArrayList();
    for (int i = 0; i < feeders.size(); i++) {
      if (Truth.dependsOn(outer, i)) {
        luts.add(addLut(feeders.get(i).fanins, feeders.get(i).table, 0));
      }
      pins.add(luts.isEmpty() ? 0 : luts.topInt());
    }
    pins.addElements(pins.size(), Bits.select(reads, match.sets[match.feeders()]));
    LutFunction last = LutFunction.reduced(pins.toIntArray(), outer);
    luts.add(addLut(last.fanins, last.table, (1 << luts.size()) - 1));
    return luts.toIntArray();
  }

  private int split(int[] reads, long[] table) {
    int variable = reads.length - 1;
    int select = reads[variable];
    int low = addCofactor(reads, Truth.cofactor(table, variable, false));
    int high = addCofactor(reads, Truth.cofactor(table, variable, true));
    return block.plainSize() >= 3
        ? add(new int[] {select, low, high}, CHOICE)
        : add(
            new int[] {add(new int[] {select, low}, UNLESS), add(new int[] {select, high}, AND)},
            OR);
  }

  /** A constant still reads one signal, as every LUT must. */
  private int addCofactor(int[] reads, long[] table) {
    LutFunction function = LutFunction.reduced(reads, table);
    return add(
        function.fanins.length == 0 ? new int[] {reads[0]} : function.fanins, function.table);
  }
}
