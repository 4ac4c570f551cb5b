package dev.canopy.internal.restructure.live;

import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.LutNetworkBuilder;
import dev.canopy.internal.netlist.PathRule;
import dev.canopy.internal.netlist.Truth;
import dev.canopy.internal.netlist.work.Step;
import dev.canopy.internal.targets.Bill;
import dev.canopy.internal.targets.CarryLuts;
import dev.canopy.internal.targets.LutLibrary;
import dev.canopy.internal.targets.PortTimes;
import dev.canopy.internal.targets.Target;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntArrays;
import it.unimi.dsi.fastutil.ints.IntLinkedOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * One live graph under one delay limit, with the regions that are out. It cuts regions and puts
 * replacements in, each at a cost that follows the region. For one thread at a time.
 */
final class Board {
  final LiveGraph graph;
  final LiveTiming timing;
  final Growth growth;
  final Prospects prospects;
  final Twins twins;
  final Cones cones;
  final int delay;
  final List<Region> out = new ArrayList<>();
  final BitSet marked = new BitSet();

  private final Target target;
  private final Claims claims;
  private final Detours detours;

  /** Scratch: a region's own literal for each of its nodes. */
  private final int[] local;

  Board(LutNetwork network, Target target, int delay, KeptLuts kept) {
    this.target = target;
    this.delay = delay;
    Step.REGION_LUT.spend(network.gateCount());
    graph = new LiveGraph(network, target);
    claims = new Claims(graph.capacity);
    timing = new LiveTiming(graph, claims, target, target.times(delay));
    BitSet fixed = new BitSet();
    IntStream.concat(
            network.coneOf(target.rules().sensitiveSinks()).stream(), kept.in(network).stream())
        .filter(network::isGate)
        .forEach(lut -> fixed.set(lut - network.firstGate() + graph.firstLut));
    growth = new Growth(graph, claims, fixed);
    detours = new Detours(graph, timing);
    prospects = new Prospects(graph);
    twins = new Twins(graph, growth::isFree);
    local = new int[graph.capacity];
    cones = new Cones(this);
  }

  /** Sorts LUTs so that fanins come before their readers. */
  int[] sorted(int[] luts) {
    IntArrays.stableSort(luts, (a, b) -> Integer.compare(timing.level[a], timing.level[b]));
    return luts;
  }

  /** The places of those LUTs that something outside them needs. */
  BitSet outputsOf(int[] luts) {
    Int2IntOpenHashMap innerReaders = new Int2IntOpenHashMap();
    for (int lut : luts) {
      for (int fanin : graph.fanins[lut]) {
        innerReaders.addTo(fanin, 1);
      }
    }
    BitSet outputs = new BitSet();
    for (int i = 0; i < luts.length; i++) {
      outputs.set(
          i, claims.holds[luts[i]] > 0 || graph.readerCount(luts[i]) > innerReaders.get(luts[i]));
    }
    return outputs;
  }

  Region cut(int[] luts, double share) {
    return cut(luts, outputsOf(sorted(luts)), share);
  }

  /**
   * Takes some free LUTs, with fanins before readers. Where a path leaves them and returns, the
   * slack on it goes to the logic before the return by the part {@code share}, and to the logic
   * after by the rest.
   *
   * @param outputPlaces at least {@link #outputsOf} them
   */
  Region cut(int[] luts, BitSet outputPlaces, double share) {
    return cut(luts, outputPlaces, false, new int[0], share);
  }

  /**
   * Takes a cone, with its root, the only output, last. The region's logic gets a copy of the
   * {@code shared} LUTs, which stay in the netlist.
   */
  Region cutCone(int[] luts, int[] shared) {
    BitSet root = new BitSet();
    root.set(luts.length - 1);
    return cut(luts, root, true, shared, 0);
  }

  private Region cut(int[] luts, BitSet outputPlaces, boolean cone, int[] shared, double share) {
    int[] all =
        shared.length == 0
            ? luts
            : sorted(IntStream.concat(Arrays.stream(shared), Arrays.stream(luts)).toArray());
    IntLinkedOpenHashSet read = new IntLinkedOpenHashSet();
    IntOpenHashSet inside = new IntOpenHashSet(all);
    for (int lut : all) {
      for (int fanin : graph.fanins[lut]) {
        if (fanin != 0 && !inside.contains(fanin)) {
          read.add(fanin);
        }
      }
    }
    for (int lut : luts) {
      claims.taken[lut] = true;
    }
    int[] inputs = read.toIntArray();
    int[] outputs = outputPlaces.stream().map(place -> luts[place]).toArray();
    PathRule returning = detours.find(luts, inputs, outputs);
    int[] outside = Arrays.stream(outputs).map(timing::requiredOutside).toArray();
    int[] arrivals = new int[inputs.length];
    int[] due = new int[outputs.length];
    Arrays.setAll(
        arrivals, i -> scheduled(inputs[i], returning.guardedInputs().get(i) ? share : 0));
    Arrays.setAll(
        due, o -> returning.watchedOutputs().get(o) ? scheduled(outputs[o], share) : outside[o]);
    PortTimes times =
        timing.isTimed() ? PortTimes.of(arrivals, due) : PortTimes.within(PortTimes.NEVER);
    LutNetwork logic = extract(all, inputs, outputs);
    Bill copies = new Bill(target.library());
    Arrays.stream(shared).forEach(lut -> graph.charge(copies, lut, 0, 1));
    Task task =
        new Task(
            logic,
            libraryFor(logic).withCarryLuts(carryLutsOf(inside, inputs, outputs)),
            times,
            withCells(returning, inputs, outputs),
            cone,
            copies.cost());
    Region region =
        new Region(
            task, this, luts, Arrays.stream(inputs).map(Lit::of).toArray(), outputs, outside);
    promise(region);
    return region;
  }

  /** One share for all nodes gives times that rise along every edge as they must. */
  private int scheduled(int node, double share) {
    int arrival = timing.arrival[node];
    long slack = Math.max(0, Math.min(timing.required[node], PortTimes.LOOSE) - arrival);
    return timing.isTimed() ? arrival + (int) (slack * (long) (1024 * share) / 1024) : 0;
  }

  private PathRule withCells(PathRule returning, int[] inputs, int[] outputs) {
    BitSet guarded = new BitSet();
    BitSet watched = new BitSet();
    IntStream.range(0, inputs.length).filter(i -> timing.fed[inputs[i]]).forEach(guarded::set);
    IntStream.range(0, outputs.length).filter(o -> timing.feeds[outputs[o]]).forEach(watched::set);
    PathRule cells = new PathRule(guarded, watched);
    return cells.forbidsNothing() ? returning : cells.and(returning);
  }

  private CarryLuts carryLutsOf(IntSet inside, int[] inputs, int[] outputs) {
    if (target.carryLuts().isEmpty()) {
      return CarryLuts.NONE;
    }
    BitSet registered = new BitSet();
    IntStream.range(0, outputs.length)
        .filter(o -> graph.isRegistered(outputs[o], inside::contains))
        .forEach(registered::set);
    return target.carryLuts().within(inputs, sum -> graph.readerCount(sum) == 1, registered);
  }

  private LutLibrary libraryFor(LutNetwork logic) {
    LutLibrary library = target.library();
    return library.mostLarge() == LutLibrary.PLENTY
        ? library
        : library.withMostLarge(
            Bill.ofGates(library, logic).large()
                + Math.max(0, library.mostLarge() - graph.bill.large()));
  }

  private LutNetwork extract(int[] luts, int[] inputs, int[] outputs) {
    Step.REGION_LUT.spend(luts.length);
    for (int i = 0; i < inputs.length; i++) {
      local[inputs[i]] = Lit.of(i + 1);
    }
    LutNetworkBuilder builder = new LutNetworkBuilder(inputs.length);
    for (int lut : luts) {
      int[] reads = graph.fanins[lut].clone();
      Arrays.setAll(reads, pin -> local[reads[pin]]);
      local[lut] = builder.add(reads, graph.tables[lut]);
    }
    return builder.build(Arrays.stream(outputs).map(output -> local[output]).toArray());
  }

  private void promise(Region region) {
    PortTimes times = region.task().times();
    for (int lut : region.luts) {
      claims.promisedArrival[lut] = timing.arrival[lut];
    }
    for (int i = 0; i < region.inputs.length; i++) {
      claims.hold(Lit.node(region.inputs[i]), times.isTimed() ? times.arrival(i) : PortTimes.NEVER);
    }
    for (int o = 0; o < region.outputs.length; o++) {
      claims.hold(region.outputs[o], PortTimes.NEVER);
      claims.promisedArrival[region.outputs[o]] = times.isTimed() ? times.required(o) : 0;
    }
    out.add(region);
    if (timing.isTimed()) {
      Arrays.stream(region.inputs).map(Lit::node).forEach(timing::touchBelow);
      Arrays.stream(region.outputs).forEach(timing::touchAbove);
      timing.settle();
    }
  }

  /**
   * Whether a replacement closes no loop in the netlist as it is now, which other regions have
   * changed.
   */
  boolean closesNoLoop(Region region, LutNetwork replacement) {
    int[] inputs = Arrays.stream(region.inputs).map(Lit::node).toArray();
    // An input can even have become one of the region's own outputs.
    IntOpenHashSet inside = new IntOpenHashSet(region.luts);
    return Arrays.stream(inputs).noneMatch(inside::contains)
        && withCells(detours.find(region.luts, inputs, region.outputs), inputs, region.outputs)
            .isKept(region.task().logic(), replacement);
  }

  /** The bill of the whole netlist with a replacement, before any LUT outside falls away. */
  Bill billWith(Region region, LutNetwork replacement) {
    Bill bill = graph.bill.copy();
    LutLibrary library = region.task().library();
    if (!library.carryLuts().isEmpty()) {
      bill.addExtra(
          Bill.ofGates(library, replacement).extra()
              - Bill.ofGates(library, region.task().logic()).extra());
    }
    for (int lut : region.luts) {
      graph.charge(bill, lut, graph.polarities(Lit.of(lut)), -1);
    }
    int[] polarities = new int[replacement.size()];
    for (int o = 0; o < region.outputs.length; o++) {
      int literal = replacement.output(o);
      int phase =
          literal
              ^ (Lit.node(literal) == 0 || replacement.isGate(Lit.node(literal))
                  ? 0
                  : region.inputs[Lit.node(literal) - 1]);
      polarities[Lit.node(literal)] |=
          graph.polarities(Lit.of(region.outputs[o], Lit.isComplemented(phase)));
    }
    for (int node = 1; node < replacement.size(); node++) {
      if (replacement.isGate(node)) {
        bill.add(replacement.width(node), polarities[node] == 3 ? 2 : 1);
      } else if (polarities[node] != 0) {
        int input = Lit.node(region.inputs[node - 1]);
        graph.charge(bill, input, graph.polarities(Lit.of(input)), -1);
        graph.charge(bill, input, graph.polarities(Lit.of(input)) | polarities[node], 1);
      }
    }
    return bill;
  }

  boolean hasRoomFor(Region region, LutNetwork replacement) {
    return graph.spare() + region.luts.length - region.outputs.length >= replacement.gateCount();
  }

  /** Ends a region's claim, and leaves its LUTs as they were. */
  void release(Region region) {
    end(region);
    finish(region, region.luts, new int[0]);
  }

  private void end(Region region) {
    out.remove(region);
    for (int lut : region.luts) {
      claims.taken[lut] = false;
    }
    Arrays.stream(region.inputs).map(Lit::node).forEach(claims::release);
    Arrays.stream(region.outputs).forEach(claims::release);
  }

  /** Ends a region's claim with other LUTs in its place; returns those. */
  int[] replace(Region region, LutNetwork replacement) {
    Step.REGION_LUT.spend(region.luts.length);
    end(region);
    int[] read =
        Arrays.stream(region.luts).flatMap(lut -> Arrays.stream(graph.fanins[lut])).toArray();
    IntOpenHashSet outputs = new IntOpenHashSet(region.outputs);
    for (int lut : region.luts) {
      if (outputs.contains(lut)) {
        graph.setLut(lut, new int[0], new long[1]);
      } else {
        graph.remove(lut);
      }
    }
    // An output keeps its number and its function wherever it can, so that its readers stay as they
    // are.
    int[] literals = new int[replacement.size()];
    System.arraycopy(region.inputs, 0, literals, 1, region.inputs.length);
    for (int o = 0; o < region.outputs.length; o++) {
      int node = Lit.node(replacement.output(o));
      if (replacement.isGate(node) && literals[node] == 0) {
        literals[node] = Lit.of(region.outputs[o], Lit.isComplemented(replacement.output(o)));
      }
    }
    int[] made = new int[replacement.gateCount()];
    for (int node = replacement.firstGate(); node < replacement.size(); node++) {
      made[node - replacement.firstGate()] = insert(replacement, node, literals);
    }
    for (int o = 0; o < region.outputs.length; o++) {
      int literal = Lit.map(literals, replacement.output(o));
      if (literal != Lit.of(region.outputs[o])) {
        giveWay(region.outputs[o], literal);
      }
    }
    finish(region, made, read);
    return made;
  }

  private int insert(LutNetwork replacement, int node, int[] literals) {
    literals[node] = literals[node] != 0 ? literals[node] : Lit.of(graph.allocate());
    int[] reads = replacement.fanins(node).clone();
    long[] table = Truth.notIf(replacement.table(node), Lit.isComplemented(literals[node]));
    for (int pin = 0; pin < reads.length; pin++) {
      table = Lit.isComplemented(literals[reads[pin]]) ? Truth.flip(table, pin) : table;
      reads[pin] = Lit.node(literals[reads[pin]]);
    }
    int lut = Lit.node(literals[node]);
    graph.setLut(lut, reads, table);
    timing.forget(lut);
    timing.lookDown(lut);
    twins.add(lut);
    return lut;
  }

  private void giveWay(int node, int literal) {
    timing.touchReaders(node);
    timing.touchBelow(Lit.node(literal));
    graph.redirect(node, literal);
    claims.move(node, Lit.node(literal));
    for (Region other : out) {
      int[] inputs = other.inputs;
      for (int i = 0; claims.holds[Lit.node(literal)] > 0 && i < inputs.length; i++) {
        inputs[i] = Lit.node(inputs[i]) == node ? literal ^ (inputs[i] & 1) : inputs[i];
      }
    }
    graph.remove(node);
  }

  /** Removes the LUTs that nothing needs any more, and brings the times up to date. */
  private void finish(Region region, int[] luts, int[] onceRead) {
    IntArrayList suspects = new IntArrayList(onceRead);
    suspects.addElements(suspects.size(), luts);
    Arrays.stream(region.inputs).map(Lit::node).forEach(suspects::add);
    while (!suspects.isEmpty()) {
      int node = suspects.popInt();
      if (growth.isFree(node) && graph.readerCount(node) == 0 && claims.holds[node] == 0) {
        suspects.addElements(suspects.size(), graph.fanins[node]);
        graph.remove(node);
      } else {
        timing.touchBelow(node);
      }
    }
    for (int lut : luts) {
      timing.touchAbove(lut);
      timing.touchReaders(lut);
    }
    timing.settle();
  }
}
