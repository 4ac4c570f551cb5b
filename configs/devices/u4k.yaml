# iCE40 Ultra, with 1k, 2k or 4k cells.
version: 1
like: up5k
types: [u4k, u2k, u1k]
columns: 24
rows: 20
