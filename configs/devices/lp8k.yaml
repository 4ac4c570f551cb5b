# iCE40 LP8K and LP4K. Times are in picoseconds, as nextpnr 0.7 has them.
version: 1
types: [lp8k, lp4k]   # nextpnr's names for it
grade: lp
columns: 32
rows: 32
memoryColumns: [8, 25]
lut: [661, 589, 558, 465]   # from I0 to I3
times:
  setup: 30            # of a flip-flop, after its LUT
  controlSetup: 100    # of an enable, a reset or a memory
  clockToOut: 795
  memoryOut: 3163
  firstOperand: 382    # to a carry
  secondOperand: 341
  carry: 186
  buffer: 909          # through a global buffer
  # Wires that are not in the table.
  global: 750
  carryToTile: 289
  carryToLut: 382
  # What a wire takes beyond the table's time.
  toEnable: 778
  toReset: 742
  toOther: 29
  perTile: 111           # beyond the table
# Fitted by bench/wires. On 18,784 wires of another seed, which take 1716 ps in the mean,
# the root of the mean squared error is 233 ps.
wires:   # to a LUT; a row for each distance in rows, from 0
  - [ 869,  878, 1379, 1510, 1786, 1802, 1811, 1887, 2111, 2213, 2228, 2469, 2607]
  - [ 877,  878, 1906, 1906, 1984, 2347, 2339, 2351, 2401, 2785, 2774, 2782, 2883]
  - [1446, 1467, 1904, 1887, 1976, 2361, 2341, 2346, 2401, 2814, 2770, 2781, 2895]
  - [1590, 1586, 1881, 1885, 1982, 2353, 2357, 2409, 2466, 2788, 2820, 2825, 2903]
  - [1860, 1942, 1934, 2043, 2181, 2388, 2425, 2392, 2593, 2784, 2812, 2914, 3064]
  - [1880, 1984, 2403, 2435, 2436, 2486, 2716, 2832, 2813, 2984, 2997, 3201, 3219]
  - [1885, 2031, 2432, 2414, 2437, 2588, 2857, 2781, 2874, 3081, 3337, 3270, 3392]
  - [1960, 2165, 2419, 2428, 2541, 2718, 2747, 2860, 2974, 3041, 3240, 3337, 3426]
  - [2179, 2459, 2532, 2635, 2796, 2931, 2875, 2913, 3058, 3268, 3319, 3003, 3364]
  - [2215, 2485, 2881, 2851, 2978, 3023, 3292, 3163, 3122, 3455, 3424, 3495, 3460]
  - [2412, 2554, 2870, 2838, 2917, 3107, 3355, 3264, 3281, 3499, 3700, 3613, 3640]
  - [2455, 2659, 2931, 2951, 2987, 3239, 3307, 3402, 3418, 3445, 3493, 3866, 3602]
  - [2684, 3000, 2998, 3077, 3074, 3394, 3402, 3317, 3476, 3661, 3685, 3886, 3847]
