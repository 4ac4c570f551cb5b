# iCE40 HX1K, with the wires of the HX8K. Times are in picoseconds, as nextpnr 0.4 has them.
version: 1
types: [hx1k]   # nextpnr's names for it
grade: hx
columns: 12
rows: 16
memoryColumns: [3, 10]
lut: [448, 399, 378, 315]   # from I0 to I3
times:
  setup: 20            # of a flip-flop, after its LUT
  controlSetup: 100    # of an enable, a reset or a memory
  clockToOut: 540
  memoryOut: 2146
  firstOperand: 259    # to a carry
  secondOperand: 231
  carry: 126
  buffer: 617          # through a global buffer
  # Wires that are not in the table.
  global: 555
  carryToTile: 196
  carryToLut: 259
  # What a wire takes beyond the table's time.
  toEnable: 513
  toReset: 602
  toOther: 25
  perTile: 80           # beyond the table
# Fitted by bench/wires. On 12,943 wires of another seed, which take 1154 ps in the mean,
# the root of the mean squared error is 136 ps.
wires:   # to a LUT; a row for each distance in rows, from 0
  - [ 591,  598,  949, 1012, 1217, 1222, 1227, 1317, 1408, 1466, 1559, 1684, 1816]
  - [ 599,  598, 1286, 1290, 1352, 1612, 1594, 1606, 1701, 1876, 1885, 1975, 2071]
  - [ 985, 1018, 1321, 1298, 1411, 1606, 1603, 1613, 1685, 1889, 1887, 1933, 1984]
  - [1078, 1094, 1283, 1313, 1434, 1618, 1596, 1636, 1703, 1896, 1871, 1945, 2044]
  - [1256, 1320, 1348, 1363, 1461, 1624, 1663, 1703, 1799, 1895, 2018, 1952, 2064]
  - [1285, 1377, 1639, 1638, 1659, 1731, 1907, 1945, 2008, 1998, 2107, 2218, 2259]
  - [1292, 1404, 1645, 1689, 1658, 1707, 1933, 1932, 1987, 2100, 2091, 2259, 2296]
  - [1279, 1531, 1646, 1667, 1728, 1806, 1953, 1978, 2008, 2053, 2262, 2357, 2409]
  - [1549, 1692, 1682, 1759, 1842, 1926, 1987, 2103, 2174, 2424, 2330, 2388, 2453]
  - [1491, 1725, 1945, 1935, 1991, 1900, 2010, 2217, 2257, 2305, 2433, 2354, 2511]
  - [1590, 1672, 1960, 1967, 1992, 1969, 2268, 2252, 2276, 2295, 2517, 2571, 2542]
  - [1664, 1884, 2052, 2019, 2099, 2031, 2175, 2333, 2100, 2266, 2627, 2641, 2576]
  - [1847, 2001, 2041, 2114, 2169, 2303, 2279, 2227, 2409, 2408, 2577, 2693, 2712]
