version: 1

# Inputs of a LUT.
# Default: 6. Range: 2 to 9
k: 6

# depth: least depth, then fewest LUTs. area: fewest LUTs. power: as depth, then least estimated power.
# Default: depth. Range: depth | area | power
objective: depth

# Fewest LUTs within this depth, whatever the objective. Under a lutLibrary a delay, to four decimals.
# Default: none. Range: 0 to 100000000 | none
depth: none

# As depth, but if it cannot be met the fastest netlist is written, with a warning.
# Default: none. Range: 0 to 100000000 | none
period: none

# The mapper. All but mcts and exact make a fixed number of passes; daomap and plamap are reimplementations.
# Default: mcts. Range: mcts | greedy | areaflow | daomap | flowmap | dagmap | tree | tiling | exact | plamap
algorithm: mcts

# The logic block: xc4000, xc3000, lut6_2, cascade4, pla, or a YAML file.
# Default: none. Range: text | none
block: none

# A file of LUT sizes, areas and delays, in ABC's read_lut format or YAML.
# Default: none. Range: text | none
lutLibrary: none

# The FPGA whose routing and logic cells to plan for. auto: iCE40 if Yosys's JSON or abc9 shows it and K is 4, and ECP5 if abc9 does.
# Default: auto. Range: auto | none | ice40hx | ice40lp | ice40up
device: auto

# Whether the logic's structure may change. auto: for mcts.
# Default: auto. Range: auto | true | false
restructure: auto

# Moves flip-flops, for the least period and then the fewest LUTs and flip-flops.
# Default: false. Range: false | true
retime: false

# Seed of all random choices.
# Default: 1. Range: any integer
seed: 1

# Workers. auto: the cores available to the process.
# Default: auto. Range: 1 to 1024 | auto
threads: auto

stop:
  # Wall time of the whole run. auto: none.
  # Default: auto. Range: a duration such as 90s, 5m or 1h30m | auto | none
  time: auto

  # Counted work, in seconds of two cores. auto: by the design's size, if no time or rollouts are set.
  # Default: auto. Range: 0.0 to 1000000.0 | auto | none
  effort: auto

  # Rollouts of all workers together. 0 gives the starting cover.
  # Default: none. Range: an integer from 0 | none
  rollouts: none

  # Rollouts without a gain. auto: 200 a gate if no time, effort or rollouts are set, else none.
  # Default: auto. Range: an integer from 1 | auto | none
  stall: auto

  # A LUT count that is good enough.
  # Default: none. Range: 0 to 2147483647 | none
  target: none

input:
  # Ties nets without a driver to 0 instead of refusing them.
  # Default: false. Range: false | true
  tieUndriven: false

  # How wide gates are split. guided: as a trial mapping over many splits prefers.
  # Default: guided. Range: guided | balanced | dmig | dogma
  decomposition: guided

  # Cell models with no path from an input to an output, with commas between. * matches any text.
  # Default: none. Range: text | none
  registeredCells: none

  # Whether outputs may reach inputs outside the file. No output then gains a path from an input.
  # Default: false. Range: false | true
  outsidePaths: false

  # Whether all ports are in time with their clocks, so that the flip-flops at them may move.
  # Default: false. Range: false | true
  synchronousPorts: false

  # An earlier result for this design, whose LUTs are reused where they still fit.
  # Default: none. Range: text | none
  from: none

output:
  # The rising-edge clock for latches that have none; added as an input if new.
  # Default: none. Range: text | none
  latchClock: none

  # Least time between rewrites of the output and the checkpoint.
  # Default: 2s. Range: a duration such as 90s, 5m or 1h30m
  interval: 2s

  # Proves the written file against the input, after the run's own time.
  # Default: false. Range: false | true
  verify: false

  # A folder for a proof of the result that needs only ABC and Python to check.
  # Default: none. Range: text | none
  proof: none

  # When that proof gives up and answers undecided.
  # Default: 5m. Range: a duration such as 90s, 5m or 1h30m | none
  verifyTime: 5m

cuts:
  # pruned: merged from the fanins' kept cuts. all: Matsunaga's top-down enumeration. partial: Takata's.
  # Default: pruned. Range: pruned | all | partial
  method: pruned

  # Cuts kept per gate. auto: 16 to 250, as budget and memory allow.
  # Default: auto. Range: 1 to 1000 | auto
  limit: auto

  # Memory that cuts.limit auto may plan for; under stop.time, never more than half the heap.
  # Default: 1200. Range: 16 to 1000000
  megabytes: 1200

  # Under a depth limit, the part of the cuts set aside for those of least depth.
  # Default: 0.25. Range: 0.0 to 1.0
  fastShare: 0.25

  # What each leaf adds to a cut's area flow when cuts are ranked.
  # Default: 0.05. Range: 0.0 to 10.0
  leafCharge: 0.05

start:
  # Further passes of area flow for the starting cover.
  # Default: 2. Range: 0 to 100
  flowPasses: 2

  # Passes of exact area for the starting cover.
  # Default: 2. Range: 0 to 100
  exactPasses: 2

search:
  # local: flips in regions, evaluated incrementally. paper: the published method.
  # Default: local. Range: local | paper
  method: local

  # How the tree chooses. uniform is the control for experiments.
  # Default: uct. Range: uct | uniform
  policy: uct

  # UCT's Cp among boundary decisions.
  # Default: 0.15. Range: 0.0 to 100.0
  exploration: 0.15

  # UCT's Cp among regions.
  # Default: 0.6. Range: 0.0 to 100.0
  regionExploration: 0.6

  # Visits per gate at which a region halves its statistics.
  # Default: 4. Range: 2 to 65536
  memory: 4

  # Gates in a region.
  # Default: 64. Range: 2 to 4096
  regionSize: 64

  # Rollouts in a region before a worker publishes and moves on.
  # Default: 32. Range: 1 to 100000
  visitLength: 32

  # LUTs that one flip may create or speed up.
  # Default: 10. Range: 0 to 200
  reach: 10

  # Reward of a tie that was not seen before. A gain earns 1.
  # Default: 0.8. Range: 0.0 to 1.0
  tieReward: 0.8

  # What a rewarded flip credits to each gate around the LUTs that it changed.
  # Default: 0.1. Range: 0.0 to 1.0
  sharedReward: 0.1

  # In a stalled search, the highest chance that a loss of one LUT is kept for a while.
  # Default: 0.4. Range: 0.0 to 1.0
  heat: 0.4

  # Rollouts per gate without a gain after which the search counts as stalled.
  # Default: 3. Range: 0 to 1000000
  patience: 3

  # Method paper: chance that a rollout makes an undecided fanout point a boundary.
  # Default: 0.01. Range: 0.0 to 1.0
  boundaryChance: 0.01

  # Memory limit of the tree. Beyond it the least visited nodes are recycled.
  # Default: 64. Range: 1 to 16000
  treeMegabytes: 64

  # Compares incremental state with a fresh computation after every rollout and undo. Slow.
  # Default: false. Range: false | true
  check: false

logic:
  # Objective depth: the percent of LUTs that one percent less depth may cost.
  # Default: 0.7. Range: 0.0 to 1000.0
  levelPrice: 0.7

  # optimize without constraints: what speed is worth. At 1, one percent more speed may cost one percent of the slots on ECP5, and half as much on iCE40.
  # Default: 1.0. Range: 0.0 to 20.0
  speedPrice: 1.0

  # The same with retiming, which is for those who need speed.
  # Default: 3.5. Range: 0.0 to 20.0
  retimedSpeedPrice: 3.5

  # Objective depth: whether a small design may become slower, where the area saved is worth more.
  # Default: false. Range: false | true
  sellLevels: false

  # UCT's Cp among the kinds of work and the tactics.
  # Default: 0.1. Range: 0.0 to 100.0
  exploration: 0.1

  # The most of the budget spent on the given structure before changing it; for control logic, times plan.controlReach.
  # Default: 0.4. Range: 0.0 to 0.9
  structuralShare: 0.4

  # Conflicts after which a SAT proof gives up, and its change is not made. Resubstitution takes ten times as many while that pays.
  # Default: 300. Range: 1 to 10000000
  conflicts: 300

  # Conflicts on one output after which a replacement counts as unproved, and is dropped. Steps that were hard to find get more.
  # Default: 4000. Range: 1 to 10000000
  proofConflicts: 4000

  # Structures kept for one function.
  # Default: 5. Range: 1 to 64
  choices: 5

  # Cuts kept per gate of a graph with choices.
  # Default: 32. Range: 1 to 1000
  cuts: 32

  # The least rollouts per gate in each search of a graph with choices.
  # Default: 4. Range: 1 to 100000
  sweeps: 4

  # Resubstitution: the most LUTs above a changed one that may absorb the change.
  # Default: 24. Range: 0 to 1000
  window: 24

  # Resubstitution: how readily steps that lead away from a removal are taken.
  # Default: 0.2. Range: 0.0 to 100.0
  temperature: 0.2

  # Leaves out the moves that ABC's cec cannot follow in one step: rebuilt arithmetic, new sums in dividers and roots, and whole truth tables.
  # Default: false. Range: false | true
  plainCec: false

  # A move of restructuring to leave out, which shows what it is worth.
  # Default: none. Range: none | whole | helpers | persist | sums | arithmetic | arrays | collapse | tables | shortcuts | speculation | blocks | together
  without: none

power:
  # A VCD file of the design at work, or a YAML file of its inputs' probabilities.
  # Default: none. Range: text | none
  activity: none

  # Without a VCD file: how likely an input is 1, unless the YAML file says.
  # Default: 0.5. Range: 0.0 to 1.0
  probability: 0.5

  # The load of a net's wire, in pins.
  # Default: 1.0. Range: 0.0 to 1000.0
  wireLoad: 1.0

  # The design's scope in the VCD file. none: that with most of its nets.
  # Default: none. Range: text | none
  scope: none

  # The net whose edges are the VCD file's cycles. none: the clock of most flip-flops.
  # Default: none. Range: text | none
  clock: none

dagmap:
  # LUT merging after DAG-Map: Quick-Map's predecessor packing, its Spack, or both.
  # Default: none. Range: none | predecessor | spack | both
  packing: none

daomap:
  # Passes of cut selection.
  # Default: 6. Range: 1 to 100
  passes: 6

exact:
  # tmap: every LUT must be at its least depth.
  # Default: free. Range: free | tmap
  rule: free

plan:
  # Under stop.effort, the cores that the work is divided among. It changes the result, as threads do not.
  # Default: 2. Range: 1 to 1024
  lanes: 2

  # The most of the remaining work that one job is planned for. More finishes large jobs; less leaves turns for the rest.
  # Default: 0.4. Range: 0.01 to 0.9
  reach: 0.4

  # The same for resubstitution over all the logic, which starts slowly. The rest must hold its proof.
  # Default: 0.65. Range: 0.01 to 0.8
  wholeReach: 0.65

  # The part of their reach that jobs on the given graph get in control logic, where regions gain more.
  # Default: 0.15. Range: 0.0 to 1.0
  controlReach: 0.15

  # The part of a run that is kept for annealing, wide functions or selling levels, since other work undoes those.
  # Default: 0.6. Range: 0.05 to 1.0
  closingShare: 0.6

  # Seconds after which such a closing first comes, so that a long run has a result early. Each cycle is twice the last.
  # Default: 60.0. Range: 1.0 to 1000000.0
  firstCycle: 60.0

  # Core seconds that a job is planned for at most, or as many as the search has had. Its result counts only when it ends.
  # Default: 80.0. Range: 1.0 to 1000000.0
  firstJob: 80.0

  # Depth optimisation and retiming rest until the work has grown by this factor, since they need changed logic.
  # Default: 2.0. Range: 1.1 to 100.0
  spacing: 2.0

  # They rest less where that takes under this part of the work, since each try draws other structures.
  # Default: 0.04. Range: 0.001 to 1.0
  retryShare: 0.04

  # Resubstitution goes on while its gain for work is this part of the run's. Leaving has its own cost.
  # Default: 0.7. Range: 0.0 to 10.0
  stayingRate: 0.7

  # The part of the work for descents, at a high price of delay. They gain too seldom for UCT to learn their worth.
  # Default: 0.7. Range: 0.0 to 1.0
  descentShare: 0.7

  # The part of the work on a small, stalled netlist that goes to a shaken copy, for the same reason.
  # Default: 0.5. Range: 0.0 to 0.95
  excursionShare: 0.5

  # The gain for work to expect of all control logic at once, where a region of 1,200 LUTs has 1. It sees every divisor.
  # Default: 2.0. Range: 0.01 to 4.0
  wholePrior: 2.0

  # The same for a region of 100 LUTs, which has few divisors.
  # Default: 0.4. Range: 0.01 to 4.0
  smallPrior: 0.4

  # The same for one of 400 LUTs.
  # Default: 0.7. Range: 0.01 to 4.0
  mediumPrior: 0.7

  # The same for one of 3,000 LUTs, whose proofs are dear.
  # Default: 0.6. Range: 0.01 to 4.0
  largePrior: 0.6

  # The same for a cone, which costs little and may gain much.
  # Default: 3.0. Range: 0.01 to 4.0
  conePrior: 3.0

  # optimize: the part of the remaining work for carry chains and flip-flops before each of the first two searches of the logic.
  # Default: 0.12. Range: 0.01 to 0.5
  firstMoves: 0.12

  # optimize: the times its price that speed is worth to those moves, since the logic has yet to catch up with them.
  # Default: 2.0. Range: 1.0 to 10.0
  firstKeenness: 2.0

  # optimize: the part of the remaining work for each of those two searches.
  # Default: 0.28. Range: 0.05 to 0.9
  firstLogic: 0.28

  # optimize: the part of the work after them for one more search. Each must learn the logic again.
  # Default: 0.4. Range: 0.02 to 1.0
  laterLogic: 0.4

  # optimize: the part of such a search that is left for mapping by price, which undoes its ties between paths.
  # Default: 0.15. Range: 0.01 to 0.9
  polish: 0.15

  # optimize: the part of a cycle for wide LUTs and copies, which would hinder the other work.
  # Default: 0.06. Range: 0.01 to 0.5
  lastMoves: 0.06

slurm:
  # Workers of map --executor slurm.
  # Default: 4. Range: 1 to 1024
  tasks: 4

  # Where tasks run. none: the cluster's default.
  # Default: none. Range: text | none
  partition: none

  # Who pays for them. none: the user's default.
  # Default: none. Range: text | none
  account: none

  # Cores of one task.
  # Default: 1. Range: 1 to 4096
  cores: 1

  # Memory of one task, of which the heap takes three quarters. none: the cluster's default.
  # Default: none. Range: a whole number with K, M, G or T, such as 4G | none
  memory: none

  # Time limit of one task. A worker that reaches it is replaced. none: as long as the run.
  # Default: none. Range: a duration such as 90s, 5m or 1h30m | none
  time: none

  # How often a task that ends without a result is submitted again.
  # Default: 2. Range: 0 to 100
  retries: 2

  # Time between two looks at the queue.
  # Default: 10s. Range: a duration such as 90s, 5m or 1h30m
  poll: 10s

  # Silence after which the driver gives a worker up, and a worker the driver.
  # Default: 20s. Range: a duration such as 90s, 5m or 1h30m
  patience: 20s

  # Cores for which the length of attempts is planned, to try what a driver could feed. auto: those that are up.
  # Default: auto. Range: 1 to 4096 | auto
  planFor: auto

  # A folder that the nodes share with the driver. none: that of the output.
  # Default: none. Range: text | none
  folder: none
