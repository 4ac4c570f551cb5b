# iCE40 UP5K and UP3K. Times are in picoseconds, as nextpnr 0.7 has them.
version: 1
types: [up5k, up3k]   # nextpnr's names for it
grade: up
columns: 24
rows: 30
memoryColumns: [6, 19]
lut: [1284, 1231, 1205, 874]   # from I0 to I3
times:
  setup: -50            # of a flip-flop, after its LUT
  controlSetup: 100    # of an enable, a reset or a memory
  clockToOut: 1390
  memoryOut: 1178
  firstOperand: 675    # to a carry
  secondOperand: 609
  carry: 278
  buffer: 1589          # through a global buffer
  # Wires that are not in the table.
  global: 653
  carryToTile: 556
  carryToLut: 662
  # What a wire takes beyond the table's time.
  toEnable: 436
  toReset: 325
  toOther: -18
  perTile: 143           # beyond the table
# Fitted by bench/wires. On 12,598 wires of another seed, which take 2996 ps in the mean,
# the root of the mean squared error is 243 ps.
wires:   # to a LUT; a row for each distance in rows, from 0
  - [1763, 1786, 2403, 2574, 2872, 2882, 2890, 3056, 3347, 3370, 3328, 3865, 3978]
  - [1778, 1794, 2958, 2954, 3047, 3488, 3468, 3485, 3575, 3958, 3983, 4022, 4117]
  - [2455, 2498, 2958, 2956, 3060, 3503, 3484, 3527, 3652, 4017, 4013, 4095, 4111]
  - [2614, 2622, 2974, 2975, 3087, 3522, 3502, 3588, 3688, 4037, 4073, 4088, 4176]
  - [2994, 3011, 3032, 3105, 3151, 3511, 3626, 3701, 3782, 4070, 4129, 4176, 4502]
  - [3037, 3074, 3594, 3578, 3592, 3770, 4087, 4135, 4136, 4190, 4490, 4569, 4650]
  - [3087, 3106, 3593, 3594, 3655, 3786, 4136, 4163, 4252, 4324, 4596, 4632, 4775]
  - [3104, 3228, 3605, 3705, 3664, 4056, 4132, 4175, 4219, 4548, 4650, 4749, 4966]
  - [3537, 3705, 3704, 3803, 3867, 4181, 4277, 4272, 4331, 4722, 4775, 4836, 4883]
  - [3499, 3742, 4190, 4174, 4181, 4343, 4539, 4667, 4663, 4748, 4846, 4993, 4993]
  - [3678, 3834, 4227, 4212, 4308, 4365, 4626, 4739, 4777, 4881, 4964, 5291, 5338]
  - [3767, 3887, 4244, 4300, 4357, 4490, 4793, 4822, 5010, 5033, 5269, 5341, 5523]
  - [4205, 4304, 4251, 4406, 4514, 4773, 4808, 5023, 5114, 5084, 5398, 5450, 5645]
