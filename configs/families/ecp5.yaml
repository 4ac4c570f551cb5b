# ECP5 as nextpnr times it. Each list has a value for each speed grade.
grades: ["6", "7", "8", 5g]

devices:   # the grade that nextpnr takes by default, and the LUT4 slots
  12k: ["6", 24288]
  25k: ["6", 24288]
  45k: ["6", 43848]
  85k: ["6", 83640]
  um-25k: ["6", 24288]
  um-45k: ["6", 43848]
  um-85k: ["6", 83640]
  um5g-25k: [5g, 24288]
  um5g-45k: [5g, 43848]
  um5g-85k: [5g, 83640]

prices:   # in slots
  controlSet: 0.5   # It splits slices, and so lengthens wires.
  flipFlop: 0.2     # It has a place beside each slot.
  speed: 1          # The per cent of them that one per cent of speed is worth.

cells:   # picoseconds, as Project Trellis measured them
  lut: [236, 208, 180, 141]
  firstMux: [165, 146, 126, 98]
  laterMux: [240, 210, 180, 140]
  select: [256, 225, 193, 151]
  operand: [447, 401, 355, 278]
  carry: [36, 32, 28, 22]   # Half of a CCU2C.
  carryToSum: [423, 367, 310, 244]
  clockToOut: [525, 460, 395, 309]
  resetSetup: [424, 356, 288, 225]
  memoryOut: [5720, 4950, 4180, 1390]
  registeredOut: [973, 856, 738, 245]
  memorySetup: [230, 210, 190, 60]
  multiplier: [3927, 3497, 3066, 2538]

wires:   # picoseconds to one reader. Those of grade 6 are by bench/delays, and the others scale as their LUTs do.
  perDoubling: [70, 62, 53, 40]
  lut: [720, 635, 550, 420]
  select: [560, 495, 425, 340]
  enable: [600, 530, 460, 320]
  reset: [380, 335, 290, 200]
  toBlock: [1150, 1015, 880, 690]
  fromBlock: [1350, 1190, 1030, 810]

estimate:
  softness: [200, 180, 160, 130]   # A path that is so much shorter counts e times less.
  perCent: [98, 98, 98, 98]        # A routed period over the soft one, for a clock with a thousand ends of paths.
  perTenfold: [107, 107, 107, 107] # The same for ten times as many, over that.

placement:
  crowding: 0.6   # What each pair of pins in a tile costs, in tiles of one wire's length. Full tiles make the router slow, and its wires long.
  softness: 2.5   # Over that of the estimate. The more the router's delays scatter, the more paths must count.
