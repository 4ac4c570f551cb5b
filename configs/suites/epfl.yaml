# canopy bench configs/suites/epfl.yaml --circuits DIR, where DIR holds the EPFL .aig files
version: 1
circuits: ["**.aig"]
k: 6
objective: depth
budgets: [10s]
seeds: [1]
baseline: daomap
keepNetlists: true

contenders:
  - name: canopy
    algorithm: mcts
  - name: smallest
    objective: area
  - name: shallowest
    set: {logic.levelPrice: 1000}
  - name: structural
    algorithm: mcts
    set: {restructure: false}
  # The published method stops after its own 10,000 rollouts.
  - name: paper
    config: ../paper.yaml
  - daomap
  # Debian's name for ABC. Where it is missing, its runs fail and the others go on.
  - name: abc
    command: [berkeley-abc, -q, "read {input}; strash; if -K {k}; write_blif {output}"]
  - name: abc-flow
    command: [berkeley-abc, -q, "read {input}; strash; dch; if -K {k}; mfs2; write_blif {output}"]

# [LUTs, depth] from the EPFL table of 2026 (github.com/lsils/benchmarks), by any method and in any time.
records:
  adder: {size: [129, 126], depth: [339, 5]}
  arbiter: {size: [259, 93], depth: [369, 5]}
  bar: {size: [512, 4], depth: [512, 4]}
  cavlc: {size: [46, 6], depth: [54, 3]}
  ctrl: {size: [25, 2], depth: [25, 2]}
  dec: {size: [264, 2], depth: [264, 2]}
  div: {size: [3082, 1528], depth: [30849, 170]}
  i2c: {size: [173, 8], depth: [192, 3]}
  int2float: {size: [17, 4], depth: [23, 2]}
  log2: {size: [5986, 300], depth: [9391, 51]}
  max: {size: [511, 134], depth: [1006, 6]}
  mem_ctrl: {size: [1669, 27], depth: [1716, 5]}
  multiplier: {size: [4282, 229], depth: [6381, 25]}
  priority: {size: [86, 40], depth: [119, 4]}
  router: {size: [18, 8], depth: [25, 3]}
  sin: {size: [994, 115], depth: [666529, 10]}
  sqrt: {size: [2958, 1440], depth: [45934, 150]}
  square: {size: [2894, 192], depth: [3690, 10]}
  voter: {size: [1145, 33], depth: [1325, 11]}
