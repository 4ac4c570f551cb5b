# ECP5 with 12k or 25k LUTs. Times are in picoseconds, as nextpnr 0.7 has them. Those of the cells are the family's.
version: 1
family: ecp5
types: [lfe5u_12f, lfe5u_25f, lfe5um_25f, lfe5um5g_25f]   # nextpnr's names for it
grade: "6"   # At another speed grade, the wires scale as a LUT does.
ring: 2      # tiles around the logic
columns: 69
rows: 47
memoryRows: [13, 25, 37]   # with those of the multipliers
blockRamRows: [25, 37]
blockRamColumns: [4, 13, 22, 33, 42, 51, 60]   # the first of each four
times:
  toOwnFlipFlop: 127
  # What a wire takes beyond the table's time.
  toEnable: -167
  toReset: -463
  toOther: -51
  perTile: 60           # beyond the table
# Fitted by bench/wires. On 13,825 wires of another seed, which take 1161 ps in the mean,
# the root of the mean squared error is 239 ps.
wires:   # to a LUT; a row for each distance in rows, from 0
  - [ 530,  729,  775,  963, 1025, 1105, 1166, 1159, 1115, 1299, 1363, 1329, 1410]
  - [ 769,  961, 1029, 1135, 1236, 1333, 1154, 1372, 1393, 1463, 1558, 1622, 1453]
  - [ 865, 1028, 1105, 1216, 1283, 1407, 1179, 1419, 1438, 1571, 1562, 1539, 1469]
  - [1056, 1203, 1211, 1328, 1394, 1496, 1370, 1553, 1554, 1787, 1619, 1852, 1830]
  - [1183, 1348, 1384, 1464, 1568, 1548, 1449, 1714, 1736, 1833, 1866, 1895, 1712]
  - [1172, 1350, 1416, 1448, 1654, 1636, 1412, 1557, 1604, 1699, 1797, 1863, 1938]
  - [1287, 1308, 1242, 1500, 1386, 1484, 1618, 1597, 1542, 1644, 1684, 1814, 1936]
  - [1218, 1434, 1485, 1554, 1662, 1639, 1553, 1692, 1621, 1799, 1905, 1958, 1907]
  - [1250, 1486, 1469, 1508, 1688, 1738, 1644, 1642, 1760, 1856, 1926, 2025, 2039]
  - [1451, 1450, 1584, 1566, 1760, 1721, 1811, 1917, 1923, 1979, 1932, 2085, 2120]
  - [1451, 1631, 1661, 1739, 1792, 1798, 1774, 1874, 1924, 1959, 2011, 2140, 2105]
  - [1591, 1800, 1777, 1823, 1904, 1914, 1807, 1961, 2010, 2047, 2169, 2184, 2246]
  - [1671, 1681, 1643, 1790, 1826, 1812, 1894, 1869, 2028, 2060, 2091, 2246, 2306]
