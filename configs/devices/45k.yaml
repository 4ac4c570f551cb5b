# ECP5 with 45k LUTs.
version: 1
like: 25k
types: [lfe5u_45f, lfe5um_45f, lfe5um5g_45f]
columns: 87
rows: 68
memoryRows: [10, 22, 34, 46, 58]
blockRamRows: [10, 34, 58]
blockRamColumns: [4, 13, 22, 31, 42, 51, 60, 69, 78]
