# ECP5 with 85k LUTs.
version: 1
like: 25k
types: [lfe5u_85f, lfe5um_85f, lfe5um5g_85f]
columns: 123
rows: 92
memoryRows: [10, 22, 34, 46, 58, 70, 82]
blockRamRows: [22, 46, 70, 82]
blockRamColumns: [4, 13, 22, 31, 40, 49, 58, 69, 78, 87, 96, 105, 114]
