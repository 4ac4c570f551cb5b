# The space in which the scheduler's defaults are tuned, on the whole search:
#   canopy tune configs/tuning/search.yaml --circuits DIR
# DIR has the folders epfl and itc99. An effort, unlike seconds, gives the same result on any machine.
version: 1
circuits:
  tuning: [epfl/sin.aig, epfl/voter.aig, itc99/b15.bench, itc99/b20_opt.bench]
  validation: [epfl/square.aig, itc99/b14.bench, itc99/b17_opt.bench, itc99/b21.bench]
k: 5
objective: area
threads: 2
budget: effort 5
seeds: [1]

strategy: halving
samples: 9
parameters:
  logic.exploration: {from: 0.03, to: 0.5, scale: log}
  plan.reach: {from: 0.15, to: 0.7}
  plan.wholeReach: {from: 0.2, to: 0.8}
  plan.controlReach: {from: 0.05, to: 1, scale: log}
  plan.stayingRate: {from: 0.3, to: 1.5, scale: log}
  plan.wholePrior: {from: 0.5, to: 4, scale: log}
  plan.smallPrior: {from: 0.1, to: 1, scale: log}
  plan.largePrior: {from: 0.3, to: 1.5, scale: log}

slurm:
  cores: 2
  memory: 2G
  time: 10m
