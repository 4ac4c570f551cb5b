# canopy bench configs/suites/abc.yaml --circuits DIR, where DIR holds .aig files
# ABC's strongest flows at equal time. They need the ABC of Yosys 0.67 or later, and use one core, so Canopy gets one too.
version: 1
circuits: ["**.aig"]
k: 6
objective: area
threads: 1
budgets: [60s]
baseline: deepsyn

contenders:
  - name: canopy
    algorithm: mcts
  - name: shallowest
    objective: depth
    set: {logic.levelPrice: 1000}
  - name: deepsyn
    command: [yosys-abc, -q, "read {input}; strash; &get -n; &deepsyn -T {seconds}; &put; dch; if -a -K {k}; mfs2; write_blif {output}"]
  # Exact resynthesis of a few LUTs at a time
  - name: elslim
    command: [yosys-abc, -q, "read {input}; strash; dch; if -a -K {k}; mfs2; elslim -G {k} -T {seconds}; write_blif {output}"]
  # Decomposition with the late inputs free, for depth. It takes no budget.
  - name: late-inputs
    command: [yosys-abc, -q, "read {input}; strash; dch; if -Z {k} -K 8; mfs2; write_blif {output}"]
