# iCE40 HX1K.
version: 1
like: hx8k   # for all that is not given here
types: [hx1k]
columns: 12
rows: 16
memoryColumns: [3, 10]
