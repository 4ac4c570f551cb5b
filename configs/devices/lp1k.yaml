# iCE40 LP1K.
version: 1
like: lp8k
types: [lp1k]
columns: 12
rows: 16
memoryColumns: [3, 10]
