"""Branch and bound, and the paper's method. Nothing here draws or reads files.

Read `search` (the loop) and `paper` (the flow chart) first. Their formulas are in `transport`,
`reductions`, `bounds` and `rules`, and `lemmas` says why those can be trusted.

The rest can wait: `out_of_kilter` is the engine under `transport`, and `kilter_steps` narrates it;
`workings` saves solving the same problem twice; `rounding` guards against floating point; and `run`
holds the limits and the verdict.
"""

from functools import partial
from typing import TYPE_CHECKING

from ..moved import attribute

if not TYPE_CHECKING:
    __getattr__ = partial(attribute, __name__)
