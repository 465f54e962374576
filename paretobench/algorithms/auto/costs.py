"""Nanoseconds for each unit of work, by which `auto` compares its methods.

Only their ratios matter, and only for the time: every route gives the same sum.
`scripts/measure_costs.py` measures them again.
"""

COSTS: dict[str, float] = {
    "simd: row and cell": 0.02,
    "bnb on arrays: cell": 500,
    "a start": 100_000,
    "envelopes: cell": 18,
    "envelopes: tested cell": 0.6,
    "envelopes: row and cell": 0.028,
    "band: cell": 50,
    "diagonals: cell": 0.1,
    "convex: cell": 2,
    "residues: cell": 4,
    "bitsets: cell": 10,
    "bitsets: cell of a layer": 0.2,
    "bitsets: shift": 1,
    "band: pair": 1.5,
    "band: corner": 60,
    "band: FFT cell": 45,
    "band: probe": 2,
    "bnb on points: point": 700,
    "bnb on points: pair of blocks": 100,
    "bnb on points: tested sum": 6,
    "bnb on points: merged sum": 25,
    "grid: point": 350,
    "grid: pair": 25,
    "repeats: point": 100,
    "sites: point": 200,
    "sites: tested sum": 0.3,
    "sites: new sum": 25,
    "tiles: pair of tiles": 400,
    "lattice: point": 50,
    "sc: pair": 2,
}
