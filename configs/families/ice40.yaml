# iCE40 as nextpnr times it. Each list has a value for each grade.
grades: [hx, lp, up]

devices:   # the grade and the logic cells
  hx1k: [hx, 1280]
  hx4k: [hx, 7680]
  hx8k: [hx, 7680]
  lp384: [lp, 384]
  lp1k: [lp, 1280]
  lp4k: [lp, 7680]
  lp8k: [lp, 7680]
  up3k: [up, 5280]
  up5k: [up, 5280]
  u1k: [up, 3520]
  u2k: [up, 3520]
  u4k: [up, 3520]

prices:   # in cells
  controlSet: 0.5   # It splits tiles, and so lengthens wires.
  flipFlop: 0       # Beyond the cell that holds it.
  speed: 0.5        # The per cent of them that one per cent of speed is worth. These parts are small, and often full.

cells:   # picoseconds, as Project IceStorm measured them
  lut: [360, 530, 1100]   # A mean over the pins of late signals.
  pin0: [316, 465, 874]   # From the fastest pin, I3, to the slowest.
  pin1: [379, 558, 1205]
  pin2: [400, 589, 1232]
  pin3: [449, 662, 1285]
  firstOperand: [259, 382, 675]
  secondOperand: [231, 341, 609]
  carry: [126, 186, 278]
  carryToTile: [196, 289, 556]
  carryToLut: [259, 382, 662]
  clockToOut: [540, 796, 1391]
  dataSetup: [21, 31, 0]
  controlSetup: [100, 100, 100]
  buffer: [617, 909, 1589]
  memoryOut: [2146, 3163, 1179]
  largeMemoryOut: [1821, 1821, 1821]
  yosysResetSetup: [203, 299, 530]   # By this one abc9 shows that a pin is a reset.

wires:   # picoseconds to one reader, by bench/delays
  perDoubling: [52, 80, 100]
  lut: [700, 960, 1950]
  enable: [1400, 1700, 3100]
  reset: [1050, 1550, 2600]
  toBlock: [1400, 1700, 3800]
  fromBlock: [1200, 1600, 2900]
  toBuffer: [1850, 2750, 4800]
  fromBuffer: [603, 800, 1500]

estimate:
  softness: [200, 280, 480]   # A path that is so much shorter counts e times less.
  perCent: [98, 96, 100]      # A routed period over the soft one, for a clock with a thousand ends of paths.
  perTenfold: [107, 107, 107] # The same for ten times as many, over that.

placement:
  crowding: 0.25   # What each pair of pins in a tile costs, in tiles of one wire's length. Full tiles make the router slow, and its wires long.
  softness: 1.5   # Over that of the estimate. The more the router's delays scatter, the more paths must count.
