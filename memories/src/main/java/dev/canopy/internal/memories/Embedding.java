package dev.canopy.internal.memories;

import dev.canopy.internal.logic.mapped.Draft;
import dev.canopy.internal.logic.mapped.Pace;
import dev.canopy.internal.netlist.CellPaths;
import dev.canopy.internal.netlist.Lit;
import dev.canopy.internal.netlist.LutNetwork;
import dev.canopy.internal.netlist.MappedDesign;
import dev.canopy.internal.netlist.Packing;
import dev.canopy.internal.netlist.rules.HardwareRules;
import dev.canopy.internal.targets.Memory;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * A netlist with some of its logic in arrays.
 *
 * @param model the same with flip-flops and wide LUTs for its clocked arrays, which can be
 *     simulated
 * @param depth in LUT levels, with the arrays' delays
 * @param leftForStart the flip-flops that no array could take, since they must work at once
 */
public record Embedding(
    MappedDesign written,
    MappedDesign model,
    List<Array> arrays,
    int luts,
    int depth,
    long steps,
    int leftForStart) {

  /** One array in use, by its nets. */
  public record Array(int words, int width, List<String> inputs, List<String> outputs) {}

  /**
   * What to put the logic into.
   *
   * @param startsInReset whether the design waits until clocked arrays can be read
   */
  public record Request(
      Memory memory,
      int count,
      boolean keepDepth,
      boolean startsInReset,
      boolean synchronousPorts) {}

  public static Embedding of(
      MappedDesign given,
      Request request,
      HardwareRules rules,
      CellPaths paths,
      Pace pace,
      long seed) {
    Memory memory = request.memory();
    SplittableRandom random = new SplittableRandom(seed);
    Frames frames = new Frames(given, rules, request);
    Filling filling =
        new Filling(given.shell(), frames, memory, paths, request.keepDepth(), random);
    RomSearch search = new RomSearch(frames, filling, memory, request.count(), pace, random);
    if (request.count() > 0) {
      search.run();
    }
    if (!filling.isAllowed()) {
      throw new IllegalStateException(
          "the arrays close a loop or miss the depth, and were not written");
    }
    List<Rom> roms =
        filling.roms.stream()
            .map(
                rom ->
                    new Rom(
                        rom.inputs(),
                        IntArrayList.toList(
                            rom.outputs()
                                .intStream()
                                .filter(
                                    output -> filling.usage.isNeeded(frames.real.getInt(output))))))
            .filter(rom -> !rom.outputs().isEmpty())
            .toList();
    MappedDesign written =
        memory.clocked()
            ? new ClockedRoms(given, frames, filling.usage, roms, memory, true).design()
            : packed(given, frames, filling, roms, memory);
    int inArrays = memory.clocked() ? 0 : roms.stream().mapToInt(rom -> rom.outputs().size()).sum();
    return new Embedding(
        written,
        memory.clocked()
            ? new ClockedRoms(given, frames, filling.usage, roms, memory, false).design()
            : written,
        roms.stream().map(rom -> array(given, frames, rom, memory)).toList(),
        written.logic().gateCount() - inArrays,
        filling.timing.depth(filling.usage),
        search.steps(),
        frames.leftForStart);
  }

  private static Array array(MappedDesign given, Frames frames, Rom rom, Memory memory) {
    int width = memory.width(rom.inputs().size());
    Function<IntList, List<String>> nets =
        nodes -> nodes.intStream().map(frames.real::getInt).mapToObj(given::name).toList();
    return new Array(
        1 << memory.addressBits(width), width, nets.apply(rom.inputs()), nets.apply(rom.outputs()));
  }

  /** Each output of an asynchronous array is a LUT on all of its inputs, and the array a block. */
  private static MappedDesign packed(
      MappedDesign given, Frames frames, Filling filling, List<Rom> roms, Memory memory) {
    LutNetwork logic = given.logic();
    Map<Integer, Rom> romOf = new HashMap<>();
    roms.forEach(rom -> rom.outputs().intStream().forEach(output -> romOf.put(output, rom)));
    Draft draft = new Draft(logic.inputs());
    int[] literals = Lit.tableWithInputs(logic.size(), logic.inputs());
    for (int node :
        filling.timing.order().filter(logic::isGate).filter(filling.usage::isNeeded).toArray()) {
      Rom rom = romOf.get(node);
      IntStream reads = rom == null ? Arrays.stream(logic.fanins(node)) : rom.inputs().intStream();
      int made =
          draft.add(
              reads.map(fanin -> Lit.node(literals[fanin])).toArray(),
              rom == null ? logic.table(node) : frames.table(rom, node),
              0);
      draft.setOrigin(made, node);
      literals[node] = Lit.of(made);
    }
    List<Packing.Group> groups =
        roms.stream()
            .map(
                rom ->
                    IntArrayList.toList(
                        rom.outputs()
                            .intStream()
                            .map(output -> Lit.node(literals[output]))
                            .sorted()))
            .map(luts -> new Packing.Group(luts, IntList.of(), List.of()))
            .toList();
    return given.packed(
        draft.packing(memory.name(), Lit.map(literals, logic.outputs()), groups, false));
  }
}
