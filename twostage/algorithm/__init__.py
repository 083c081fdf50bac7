"""The solvers. Nothing here draws or reads files.

To read the paper's method, go in this order: `node`, `transport`, `reductions`, `bounds`, `rules`,
`paper`, `search`, and last `out_of_kilter`, the engine under `transport`.
"""
