# UCT against the uniform control at equal work:
#   canopy bench configs/suites/policy.yaml --circuits DIR
# DIR has the folders epfl and itc99.
version: 1
circuits:
  - epfl/{max,sin,square,voter}.aig
  - itc99/{b14,b15,b20_opt,b21}.bench
k: 5
objective: area
threads: 1
seeds: [1, 2, 3, 4, 5]
settings: {stop.effort: 5.5, plan.lanes: 1}
baseline: uniform

contenders:
  - {name: uct, set: {search.policy: uct}}
  - {name: uniform, set: {search.policy: uniform}}
