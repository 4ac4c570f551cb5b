package dev.canopy.internal.config;

import dev.canopy.internal.cover.CutOptions;
import dev.canopy.internal.netlist.document.Key;
import dev.canopy.internal.netlist.io.BadInput;
import dev.canopy.internal.restructure.tools.Technique;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The table of all configuration keys. Released keys keep their names and meanings. */
public final class Keys {
  private static final Map<String, Key> TABLE = new LinkedHashMap<>();
  private static final double ANY = (double) Long.MAX_VALUE;

  public static final Key K = integer("k", "6", 2, 9, "Inputs of a LUT.");
  public static final Key OBJECTIVE =
      word(
          "objective",
          "depth: least depth, then fewest LUTs. area: fewest LUTs. power: as depth, then least estimated power.",
          "depth",
          "area",
          "power");
  public static final Key DEPTH =
      add(
          new Key(
              "depth",
              Key.Kind.DECIMAL,
              "none",
              List.of("none"),
              0,
              100_000_000,
              "Fewest LUTs within this depth, whatever the objective. Under a lutLibrary a delay, to four decimals."));
  public static final Key PERIOD =
      add(
          new Key(
              "period",
              Key.Kind.DECIMAL,
              "none",
              List.of("none"),
              0,
              100_000_000,
              "As depth, but if it cannot be met the fastest netlist is written, with a warning."));
  public static final Key ALGORITHM =
      word(
          "algorithm",
          "The mapper. All but mcts and exact make a fixed number of passes; daomap and plamap are reimplementations.",
          "mcts",
          "greedy",
          "areaflow",
          "daomap",
          "flowmap",
          "dagmap",
          "tree",
          "tiling",
          "exact",
          "plamap");
  public static final Key BLOCK =
      text("block", "The logic block: xc4000, xc3000, lut6_2, cascade4, pla, or a YAML file.");
  public static final Key LIBRARY =
      text(
          "lutLibrary", "A file of LUT sizes, areas and delays, in ABC's read_lut format or YAML.");
  public static final Key DEVICE =
      word(
          "device",
          "The FPGA whose routing and logic cells to plan for. auto: iCE40 if Yosys's JSON or abc9 shows it and K is 4, and ECP5 if abc9 does.",
          "auto",
          "none",
          "ice40hx",
          "ice40lp",
          "ice40up");
  public static final Key RESTRUCTURE =
      word(
          "restructure",
          "Whether the logic's structure may change. auto: for mcts.",
          "auto",
          "true",
          "false");
  public static final Key RETIME =
      word(
          "retime",
          "Moves flip-flops, for the least period and then the fewest LUTs and flip-flops.",
          "false",
          "true");
  public static final Key SEED = integer("seed", "1", -ANY, ANY, "Seed of all random choices.");
  public static final Key THREADS =
      integer(
          "threads", "auto", 1, 1024, "Workers. auto: the cores available to the process.", "auto");

  public static final Key TIME =
      duration("stop.time", "auto", "Wall time of the whole run. auto: none.", "auto", "none");
  public static final Key EFFORT =
      add(
          new Key(
              "stop.effort",
              Key.Kind.REAL,
              "auto",
              List.of("auto", "none"),
              0,
              1e6,
              "Counted work, in seconds of two cores. auto: by the design's size, if no time or rollouts are set."));
  public static final Key ROLLOUTS =
      integer(
          "stop.rollouts",
          "none",
          0,
          ANY,
          "Rollouts of all workers together. 0 gives the starting cover.",
          "none");
  public static final Key STALL =
      integer(
          "stop.stall",
          "auto",
          1,
          ANY,
          "Rollouts without a gain. auto: 200 a gate if no time, effort or rollouts are set, else none.",
          "auto",
          "none");
  public static final Key TARGET =
      integer(
          "stop.target", "none", 0, Integer.MAX_VALUE, "A LUT count that is good enough.", "none");

  public static final Key TIE_UNDRIVEN =
      word(
          "input.tieUndriven",
          "Ties nets without a driver to 0 instead of refusing them.",
          "false",
          "true");
  public static final Key DECOMPOSITION =
      word(
          "input.decomposition",
          "How wide gates are split. guided: as a trial mapping over many splits prefers.",
          "guided",
          "balanced",
          "dmig",
          "dogma");
  public static final Key REGISTERED_CELLS =
      text(
          "input.registeredCells",
          "Cell models with no path from an input to an output, with commas between. * matches any text.");
  public static final Key OUTSIDE_PATHS =
      word(
          "input.outsidePaths",
          "Whether outputs may reach inputs outside the file. No output then gains a path from an input.",
          "false",
          "true");
  public static final Key SYNCHRONOUS_PORTS =
      word(
          "input.synchronousPorts",
          "Whether all ports are in time with their clocks, so that the flip-flops at them may move.",
          "false",
          "true");
  public static final Key FROM =
      text(
          "input.from",
          "An earlier result for this design, whose LUTs are reused where they still fit.");
  public static final Key LATCH_CLOCK =
      text(
          "output.latchClock",
          "The rising-edge clock for latches that have none; added as an input if new.");
  public static final Key SAVE_INTERVAL =
      duration(
          "output.interval", "2s", "Least time between rewrites of the output and the checkpoint.");

  public static final Key VERIFY =
      word(
          "output.verify",
          "Proves the written file against the input, after the run's own time.",
          "false",
          "true");
  public static final Key PROOF =
      text(
          "output.proof",
          "A folder for a proof of the result that needs only ABC and Python to check.");
  public static final Key VERIFY_TIME =
      duration(
          "output.verifyTime", "5m", "When that proof gives up and answers undecided.", "none");

  public static final Key CUT_METHOD =
      word(
          "cuts.method",
          "pruned: merged from the fanins' kept cuts. all: Matsunaga's top-down enumeration. partial: Takata's.",
          "pruned",
          "all",
          "partial");
  public static final Key CUT_LIMIT =
      integer(
          "cuts.limit",
          "auto",
          1,
          CutOptions.LARGEST_LIMIT,
          "Cuts kept per gate. auto: 16 to 250, as budget and memory allow.",
          "auto");
  public static final Key CUT_MEMORY =
      integer(
          "cuts.megabytes",
          "1200",
          16,
          1_000_000,
          "Memory that cuts.limit auto may plan for; under stop.time, never more than half the heap.");
  public static final Key FAST_SHARE =
      real(
          "cuts.fastShare",
          "0.25",
          0,
          1,
          "Under a depth limit, the part of the cuts set aside for those of least depth.");
  public static final Key LEAF_CHARGE =
      real(
          "cuts.leafCharge",
          "0.05",
          0,
          10,
          "What each leaf adds to a cut's area flow when cuts are ranked.");

  public static final Key FLOW_PASSES =
      integer(
          "start.flowPasses", "2", 0, 100, "Further passes of area flow for the starting cover.");
  public static final Key EXACT_PASSES =
      integer("start.exactPasses", "2", 0, 100, "Passes of exact area for the starting cover.");

  public static final Key METHOD =
      word(
          "search.method",
          "local: flips in regions, evaluated incrementally. paper: the published method.",
          "local",
          "paper");
  public static final Key POLICY =
      word(
          "search.policy",
          "How the tree chooses. uniform is the control for experiments.",
          "uct",
          "uniform");
  public static final Key EXPLORATION =
      real("search.exploration", "0.15", 0, 100, "UCT's Cp among boundary decisions.");
  public static final Key REGION_EXPLORATION =
      real("search.regionExploration", "0.6", 0, 100, "UCT's Cp among regions.");
  public static final Key MEMORY =
      integer(
          "search.memory",
          "4",
          2,
          65_536,
          "Visits per gate at which a region halves its statistics.");
  public static final Key REGION_SIZE =
      integer("search.regionSize", "64", 2, 4096, "Gates in a region.");
  public static final Key VISIT_LENGTH =
      integer(
          "search.visitLength",
          "32",
          1,
          100_000,
          "Rollouts in a region before a worker publishes and moves on.");
  public static final Key REACH =
      integer("search.reach", "10", 0, 200, "LUTs that one flip may create or speed up.");
  public static final Key TIE_REWARD =
      real(
          "search.tieReward",
          "0.8",
          0,
          1,
          "Reward of a tie that was not seen before. A gain earns 1.");
  public static final Key SHARED_REWARD =
      real(
          "search.sharedReward",
          "0.1",
          0,
          1,
          "What a rewarded flip credits to each gate around the LUTs that it changed.");
  public static final Key HEAT =
      real(
          "search.heat",
          "0.4",
          0,
          1,
          "In a stalled search, the highest chance that a loss of one LUT is kept for a while.");
  public static final Key PATIENCE =
      integer(
          "search.patience",
          "3",
          0,
          1_000_000,
          "Rollouts per gate without a gain after which the search counts as stalled.");
  public static final Key BOUNDARY_CHANCE =
      real(
          "search.boundaryChance",
          "0.01",
          0,
          1,
          "Method paper: chance that a rollout makes an undecided fanout point a boundary.");
  public static final Key TREE_MEMORY =
      integer(
          "search.treeMegabytes",
          "64",
          1,
          16_000,
          "Memory limit of the tree. Beyond it the least visited nodes are recycled.");
  public static final Key CHECK =
      word(
          "search.check",
          "Compares incremental state with a fresh computation after every rollout and undo. Slow.",
          "false",
          "true");

  public static final Key LEVEL_PRICE =
      real(
          "logic.levelPrice",
          "0.7",
          0,
          1000,
          "Objective depth: the percent of LUTs that one percent less depth may cost.");
  public static final Key SPEED_PRICE =
      real(
          "logic.speedPrice",
          "1.0",
          0,
          20,
          "optimize without constraints: what speed is worth. At 1, one percent more speed may cost one percent of the slots on ECP5, and half as much on iCE40.");
  public static final Key RETIMED_SPEED_PRICE =
      real(
          "logic.retimedSpeedPrice",
          "3.5",
          0,
          20,
          "The same with retiming, which is for those who need speed.");
  public static final Key SELL_LEVELS =
      word(
          "logic.sellLevels",
          "Objective depth: whether a small design may become slower, where the area saved is worth more.",
          "false",
          "true");
  public static final Key TACTIC_EXPLORATION =
      real("logic.exploration", "0.1", 0, 100, "UCT's Cp among the kinds of work and the tactics.");
  public static final Key STRUCTURAL_SHARE =
      real(
          "logic.structuralShare",
          "0.4",
          0,
          0.9,
          "The most of the budget spent on the given structure before changing it; for control logic, times plan.controlReach.");
  public static final Key CONFLICTS =
      integer(
          "logic.conflicts",
          "300",
          1,
          10_000_000,
          "Conflicts after which a SAT proof gives up, and its change is not made. Resubstitution takes ten times as many while that pays.");
  public static final Key PROOF_CONFLICTS =
      integer(
          "logic.proofConflicts",
          "4000",
          1,
          10_000_000,
          "Conflicts on one output after which a replacement counts as unproved, and is dropped. Steps that were hard to find get more.");
  public static final Key MOST_CHOICES =
      integer("logic.choices", "5", 1, 64, "Structures kept for one function.");
  public static final Key CHOICE_CUTS =
      integer(
          "logic.cuts",
          "32",
          1,
          CutOptions.LARGEST_LIMIT,
          "Cuts kept per gate of a graph with choices.");
  public static final Key SWEEPS =
      integer(
          "logic.sweeps",
          "4",
          1,
          100_000,
          "The least rollouts per gate in each search of a graph with choices.");
  public static final Key WINDOW =
      integer(
          "logic.window",
          "24",
          0,
          1000,
          "Resubstitution: the most LUTs above a changed one that may absorb the change.");
  public static final Key TEMPERATURE =
      real(
          "logic.temperature",
          "0.2",
          0,
          100,
          "Resubstitution: how readily steps that lead away from a removal are taken.");
  public static final Key PLAIN_CEC =
      word(
          "logic.plainCec",
          "Leaves out the moves that ABC's cec cannot follow in one step: rebuilt arithmetic, new sums in dividers and roots, and whole truth tables.",
          "false",
          "true");
  public static final Key WITHOUT =
      word(
          "logic.without",
          "A move of restructuring to leave out, which shows what it is worth.",
          Stream.concat(Stream.of("none"), Stream.of(Technique.values()).map(Technique::word))
              .toArray(String[]::new));

  public static final Key ACTIVITY =
      text(
          "power.activity",
          "A VCD file of the design at work, or a YAML file of its inputs' probabilities.");
  public static final Key PROBABILITY =
      real(
          "power.probability",
          "0.5",
          0,
          1,
          "Without a VCD file: how likely an input is 1, unless the YAML file says.");
  public static final Key WIRE_LOAD =
      real("power.wireLoad", "1.0", 0, 1000, "The load of a net's wire, in pins.");
  public static final Key DUMP_SCOPE =
      text("power.scope", "The design's scope in the VCD file. none: that with most of its nets.");
  public static final Key DUMP_CLOCK =
      text(
          "power.clock",
          "The net whose edges are the VCD file's cycles. none: the clock of most flip-flops.");
  public static final Key PACKING =
      word(
          "dagmap.packing",
          "LUT merging after DAG-Map: Quick-Map's predecessor packing, its Spack, or both.",
          "none",
          "predecessor",
          "spack",
          "both");
  public static final Key DAOMAP_PASSES =
      integer("daomap.passes", "6", 1, 100, "Passes of cut selection.");

  public static final Key EXACT_RULE =
      word("exact.rule", "tmap: every LUT must be at its least depth.", "free", "tmap");

  static {
    PlanKeys.all().forEach(Keys::add);
    SlurmKeys.ALL.forEach(Keys::add);
  }

  private Keys() {}

  public static Collection<Key> all() {
    return Collections.unmodifiableCollection(TABLE.values());
  }

  /** Throws, with the nearest key, if there is none of this name. */
  public static Key named(String name) {
    Key key = TABLE.get(name);
    if (key != null) {
      return key;
    }
    String last = name.substring(name.lastIndexOf('.') + 1);
    String nearest =
        TABLE.keySet().stream()
            .filter(known -> known.substring(known.lastIndexOf('.') + 1).equalsIgnoreCase(last))
            .findFirst()
            .orElseGet(() -> BadInput.nearest(name, TABLE.keySet()));
    throw new BadInput(
        "unknown key " + BadInput.quote(name) + "; the nearest is '" + nearest + "'");
  }

  private static Key integer(
      String name, String value, double least, double most, String help, String... words) {
    return add(new Key(name, Key.Kind.INTEGER, value, List.of(words), least, most, help));
  }

  private static Key real(String name, String value, double least, double most, String help) {
    return add(new Key(name, Key.Kind.REAL, value, List.of(), least, most, help));
  }

  private static Key duration(String name, String value, String help, String... words) {
    return add(new Key(name, Key.Kind.DURATION, value, List.of(words), 0, 1e9, help));
  }

  /** The first word is the default. */
  private static Key word(String name, String help, String... words) {
    return add(new Key(name, Key.Kind.WORD, words[0], List.of(words), 0, 0, help));
  }

  private static Key text(String name, String help) {
    return add(new Key(name, Key.Kind.TEXT, "none", List.of("none"), 0, 0, help));
  }

  private static Key add(Key key) {
    TABLE.put(key.name(), key);
    return key;
  }
}
