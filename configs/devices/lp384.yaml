# iCE40 LP384.
version: 1
like: lp8k
types: [lp384]
columns: 6
rows: 8
memoryColumns: []
